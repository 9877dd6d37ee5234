// The layout is worked out here, in points, because gnuplot's own differs between SVG and PDF and
// lets legends and labels collide. gnuplot gets every value as a position from 0 to 1.

#include "scgen/report/draw.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "scgen/report/axis.h"
#include "scgen/report/gnuplot.h"
#include "scgen/report/render.h"
#include "scgen/report/unicode.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

constexpr double kLine = 1.25 * kFontSize;
constexpr double kLetter = 0.6 * kFontSize;  // on the wide side of the average
constexpr double kGap = 4;
constexpr double kFrameHeight = 130;
constexpr double kSample = 26;  // the length of a line in the legend

// The lists differ in length, so that styles stay distinct beyond the first few series.
constexpr std::array kColours = {"#000000", "#0072b2", "#d55e00", "#009e73", "#aa4499", "#777777"};
constexpr std::array kDashes = {"solid", "(6,3)",  "(1.5,2)",      "(8,2,1.5,2)",
                                "(3,3)", "(12,3)", "(6,2,1,2,1,2)"};
constexpr std::array kMarkers = {7, 4, 9, 12, 2, 10, 5, 6};

struct Box {
  double left = 0;
  double bottom = 0;
  double right = 0;
  double top = 0;

  [[nodiscard]] double x(double position) const { return std::lerp(left, right, position); }
  [[nodiscard]] double y(double position) const { return std::lerp(bottom, top, position); }
  [[nodiscard]] double overlap(const Box& other) const {
    return std::max(0.0, std::min(right, other.right) - std::max(left, other.left)) *
           std::max(0.0, std::min(top, other.top) - std::max(bottom, other.bottom));
  }
};

using Lines = std::vector<std::string>;

double text_width(std::string_view text) {
  return kLetter * static_cast<double>(terminal_width(text));
}

double width(const Lines& lines) {
  return lines.empty() ? 0 : text_width(std::ranges::max(lines, {}, text_width));
}

double height(const Lines& lines) { return kLine * static_cast<double>(lines.size()); }

/// Lines no wider than `room`; a word that is wider loses its end.
Lines fit(std::string_view text, double room) {
  const auto letters = static_cast<std::size_t>(room / kLetter);
  Lines lines = wrap(text, letters);
  for (std::string& line : lines) {
    if (terminal_width(line) > letters) {
      line = to_utf8(code_points(line).substr(0, letters - 1)) + "…";
    }
  }
  return lines;
}

/// `y` is the middle of the first line.
void write(Gnuplot& script, const Lines& lines, double x, double y, std::string_view options) {
  for (const std::string& line : lines) {
    script.label(line, x, y, options);
    y -= kLine;
  }
}

/// The plot with only what its axes can show.
Plot visible(Plot plot) {
  for (Series& series : plot.series) {
    std::erase_if(series.points, [&](const Point& p) {
      return !Axis::can_show(p.x, plot.log_x) || !Axis::can_show(p.y, plot.log_y);
    });
  }
  std::erase_if(plot.series, [](const Series& series) { return series.points.empty(); });
  std::erase_if(plot.bars, [&](const Bar& bar) { return !Axis::can_show(bar.value, plot.log_x); });
  return plot;
}

void set_frame(Gnuplot& script, const Box& frame, double figure_height) {
  script.add(fmt::format("set margins at screen {}, at screen {}, at screen {}, at screen {}",
                         frame.left / kFigureWidth, frame.right / kFigureWidth,
                         frame.bottom / figure_height, frame.top / figure_height));
  script.add(
      "set xrange [0:1]\nset yrange [0:1]\nunset key\nunset tics\nset border 3 back lw 0.6\n"
      "set grid back lt 1 lw 0.4 lc rgb '#dddddd'");
}

void set_ticks(Gnuplot& script, char name, const Axis& axis) {
  Lines ticks;
  for (const Tick& tick : axis.ticks()) {
    ticks.push_back(fmt::format("'' {:.5f}", axis.position(tick.value)));
  }
  script.add(fmt::format("set {}tics out nomirror scale 0.4 ({})", name, join(ticks, ", ")));
}

Lines x_title(const Plot& plot) { return fit(plot.x_label, 0.75 * kFigureWidth); }

double x_axis_height(const Plot& plot) { return kLine + 2 * kGap + height(x_title(plot)); }

void draw_x_axis(Gnuplot& script, const Plot& plot, const Axis& axis, const Box& frame) {
  set_ticks(script, 'x', axis);
  const double y = frame.bottom - kGap - kLine / 2;
  double taken = 0;
  for (const Tick& tick : axis.ticks()) {
    const double x = frame.x(axis.position(tick.value));
    const double half = text_width(tick.label) / 2;
    if (x - half < taken || x + half > kFigureWidth) continue;
    script.label(tick.label, x, y, "center");
    taken = x + half + kGap / 2;
  }
  const double centre = std::min(frame.x(0.5), kFigureWidth - width(x_title(plot)) / 2);
  write(script, x_title(plot), centre, y - kLine - kGap / 2, "center");
}

Lines y_title(const Plot& plot) { return fit(plot.y_label, kFrameHeight + kLine); }

double y_axis_width(const Plot& plot, const Axis& axis) {
  Lines labels;
  for (const Tick& tick : axis.ticks()) labels.push_back(tick.label);
  return height(y_title(plot)) + width(labels) + 3 * kGap;
}

void draw_y_axis(Gnuplot& script, const Plot& plot, const Axis& axis, const Box& frame) {
  set_ticks(script, 'y', axis);
  for (const Tick& tick : axis.ticks()) {
    script.label(tick.label, frame.left - kGap, frame.y(axis.position(tick.value)), "right");
  }
  double x = kGap / 2 - kLine / 2;
  for (const std::string& line : y_title(plot)) {
    script.label(line, x += kLine, frame.y(0.5), "center rotate by 90");
  }
}

std::string colour(std::size_t i) {
  return fmt::format("lc rgb '{}'", kColours[i % kColours.size()]);
}

std::string line_style(std::size_t i) {
  return fmt::format("{} lw 1 dt {}", colour(i), kDashes[i % kDashes.size()]);
}

std::string marker_style(std::size_t i) {
  return fmt::format("pt {} ps 0.55 {}", kMarkers[i % kMarkers.size()], colour(i));
}

bool has_line(const Series& s) { return s.style != SeriesStyle::points; }
bool has_markers(const Series& s) { return s.style != SeriesStyle::lines || s.points.size() == 1; }

struct LegendEntry {
  std::size_t series = 0;
  Lines name;
  double left = 0;
  double depth = 0;  // of its top, below the legend's
};

struct Legend {
  std::vector<LegendEntry> entries;
  double height = 0;
};

/// As many columns as fit; the legend lies below the axes, where it covers nothing.
Legend plan_legend(const std::vector<Series>& series) {
  constexpr double kRoom = kFigureWidth - 2 * kGap;
  constexpr double kAroundName = kSample + 2 * kGap;
  Legend legend;
  double pitch = 0;
  for (std::size_t i = 0; i < series.size(); ++i) {
    const Lines name = fit(series[i].name, kRoom - kAroundName);
    if (!name.empty()) legend.entries.push_back({i, name});
    pitch = std::max(pitch, width(name) + kAroundName);
  }
  const std::size_t columns =
      std::min(legend.entries.size(), std::max<std::size_t>(1, std::floor(kRoom / pitch)));
  double depth = 0;
  for (std::size_t i = 0; i < legend.entries.size(); ++i) {
    if (i % columns == 0) depth = legend.height;
    LegendEntry& entry = legend.entries[i];
    entry.left = kFigureWidth / 2 + pitch * (static_cast<double>(i % columns) - 0.5 * columns);
    entry.depth = depth;
    legend.height = std::max(legend.height, depth + height(entry.name));
  }
  return legend;
}

void draw_legend(Gnuplot& script, const Legend& legend, const Plot& plot) {
  for (const auto& [i, name, left, depth] : legend.entries) {
    const double y = kGap / 2 + legend.height - depth - kLine / 2;
    if (has_line(plot.series[i])) {
      script.add(fmt::format("set arrow from {} to {} nohead {}", script.at(left, y),
                             script.at(left + kSample, y), line_style(i)));
    }
    if (has_markers(plot.series[i])) {
      script.label("", left + kSample / 2, y, fmt::format("point {}", marker_style(i)));
    }
    write(script, name, left + kSample + kGap, y, "left");
  }
}

/// The place around (x, y) where a label covers least and stays within the frame.
Box place_label(double x, double y, double length, const Box& frame,
                const std::vector<Box>& taken) {
  std::vector<Box> places;
  for (const double bottom : {y + 2, y - 2 - kFontSize, y - kFontSize / 2}) {
    for (const double left : {x + kGap, x - kGap - length, x - length / 2}) {
      places.push_back({left, bottom, left + length, bottom + kFontSize});
    }
  }
  return std::ranges::min(places, {}, [&](const Box& place) {
    double covered = 2 * (place.overlap(place) - place.overlap(frame));
    for (const Box& box : taken) covered += place.overlap(box);
    return std::round(covered);
  });
}

/// Marks dots along a line as taken.
void take_line(const Point& from, const Point& to, std::vector<Box>& taken) {
  const int dots = static_cast<int>(std::hypot(to.x - from.x, to.y - from.y) / 2);
  for (int i = 1; i < dots; ++i) {
    const double x = std::lerp(from.x, to.x, 1.0 * i / dots);
    const double y = std::lerp(from.y, to.y, 1.0 * i / dots);
    taken.push_back({x - 0.5, y - 0.5, x + 0.5, y + 0.5});
  }
}

void label_points(Gnuplot& script, const Plot& plot, const Axis& x_axis, const Axis& y_axis,
                  const Box& frame) {
  constexpr double kRadius = 3;
  std::vector<Point> points;
  std::vector<Box> taken;
  for (const Series& series : plot.series) {
    std::optional<Point> previous;
    for (const Point& point : series.points) {
      const double x = frame.x(x_axis.position(point.x));
      const double y = frame.y(y_axis.position(point.y));
      taken.push_back({x - kRadius, y - kRadius, x + kRadius, y + kRadius});
      if (previous && has_line(series)) take_line(*previous, {x, y}, taken);
      previous = {x, y};
      if (!point.label.empty()) points.push_back({x, y, point.label});
    }
  }
  for (const auto& [x, y, label] : points) {
    const Box box = place_label(x, y, text_width(label), frame, taken);
    taken.push_back(box);
    // The width is a guess, so the text is anchored at the end nearest its point.
    const double side = box.left > x ? 0 : box.right < x ? 1 : 0.5;
    script.label(label, box.x(side), box.y(0.5),
                 side == 0   ? "left"
                 : side == 1 ? "right"
                             : "center");
  }
}

Axis make_axis(const Plot& plot, double Point::*coordinate, bool logarithmic) {
  std::vector<double> values;
  for (const Series& series : plot.series) {
    for (const Point& point : series.points) values.push_back(point.*coordinate);
  }
  return {values, logarithmic};
}

void plot_series(Gnuplot& script, const Plot& plot, const Axis& x_axis, const Axis& y_axis) {
  Lines curves;
  for (std::size_t i = 0; i < plot.series.size(); ++i) {
    script.add(fmt::format("$series{} << END", i));
    for (const Point& p : plot.series[i].points) {
      script.add(fmt::format("{:.5f} {:.5f}", x_axis.position(p.x), y_axis.position(p.y)));
    }
    script.add("END");
    if (has_line(plot.series[i])) {
      curves.push_back(fmt::format("$series{} with lines {}", i, line_style(i)));
    }
    if (has_markers(plot.series[i])) {
      curves.push_back(fmt::format("$series{} with points {}", i, marker_style(i)));
    }
  }
  script.add("plot " + join(curves, ", "));
}

std::string draw_curves(const Plot& plot, PlotFormat format) {
  const Axis x_axis = make_axis(plot, &Point::x, plot.log_x);
  const Axis y_axis = make_axis(plot, &Point::y, plot.log_y);
  const Legend legend = plan_legend(plot.series);
  const double bottom = legend.height + kGap + x_axis_height(plot);
  const Box frame{y_axis_width(plot, y_axis), bottom, kFigureWidth - 2 * kGap,
                  bottom + kFrameHeight};
  const double figure_height = frame.top + 2 * kGap;

  Gnuplot script(format, figure_height);
  set_frame(script, frame, figure_height);
  draw_x_axis(script, plot, x_axis, frame);
  draw_y_axis(script, plot, y_axis, frame);
  draw_legend(script, legend, plot);
  label_points(script, plot, x_axis, y_axis, frame);
  plot_series(script, plot, x_axis, y_axis);
  return script.run(plot.title);
}

/// Each bar has its name on the left and its value on the right, clear of the bars.
std::string draw_bars(const Plot& plot, PlotFormat format) {
  std::vector<Lines> names;
  Lines figures;
  std::vector<double> values;
  for (const Bar& bar : plot.bars) {
    names.push_back(fit(bar.label, 0.42 * kFigureWidth));
    figures.push_back(display(bar.value));
    values.push_back(bar.value);
  }
  // Bars grow from zero, or on a log axis from the frame, a little below the least of them.
  values.push_back(plot.log_x ? std::ranges::min(values) / 2 : 0);
  const Axis axis(values, plot.log_x);
  const double base = plot.log_x ? 0 : axis.position(0);

  const double pitch = kGap + std::max(kLine, height(std::ranges::max(names, {}, height)));
  const double bottom = x_axis_height(plot);
  const Box frame{width(std::ranges::max(names, {}, width)) + 2 * kGap, bottom,
                  kFigureWidth - width(figures) - kGap,
                  bottom + pitch * static_cast<double>(names.size())};
  Gnuplot script(format, frame.top + kGap);
  set_frame(script, frame, frame.top + kGap);
  draw_x_axis(script, plot, axis, frame);
  for (std::size_t i = 0; i < names.size(); ++i) {
    const double y = frame.top - pitch * (static_cast<double>(i) + 0.5);
    write(script, names[i], frame.left - kGap, y + (height(names[i]) - kLine) / 2, "right");
    script.label(figures[i], kFigureWidth - kGap / 2, y, "right");
    script.add(fmt::format("set object rectangle from {} to {} front fc rgb '{}' fs solid noborder",
                           script.at(frame.x(base), y - kLine / 2),
                           script.at(frame.x(axis.position(values[i])), y + kLine / 2),
                           kColours[1]));
  }
  script.add("plot -1");  // out of range: gnuplot draws objects only along with a curve
  return script.run(plot.title);
}

}  // namespace

bool has_data(const Plot& plot) {
  const Plot shown = visible(plot);
  return !shown.series.empty() || !shown.bars.empty();
}

std::string draw(const Plot& plot, PlotFormat format) {
  const Plot shown = visible(plot);
  if (!shown.bars.empty()) return draw_bars(shown, format);
  if (!shown.series.empty()) return draw_curves(shown, format);
  refuse("the plot '{}' has no point that its axes can show", printable(plot.key));
}

}  // namespace scgen
