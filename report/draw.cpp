#include "scgen/report/draw.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "scgen/report/figure.h"
#include "scgen/report/floorplan.h"
#include "scgen/report/notation.h"
#include "scgen/report/unicode.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

using namespace figure;

constexpr double kSample = 26;  // the length of a line in the legend

// The lists differ in length, so that styles stay distinct beyond the first few series.
constexpr std::array kColours = {"#000000", "#0072b2", "#d55e00", "#009e73", "#aa4499", "#777777"};
constexpr std::array kDashes = {"solid", "(6,3)",  "(1.5,2)",      "(8,2,1.5,2)",
                                "(3,3)", "(12,3)", "(6,2,1,2,1,2)"};
constexpr std::array kMarkers = {7, 4, 9, 12, 2, 10, 5, 6};

/// The plot with only what its axes can show.
Plot visible(Plot plot) {
  for (Series& series : plot.series) {
    std::erase_if(series.points, [&](const Point& p) {
      return !Axis::can_show(p.x, plot.log_x) || !Axis::can_show(p.y, plot.log_y);
    });
  }
  std::erase_if(plot.series, [](const Series& series) { return series.points.empty(); });
  std::erase_if(plot.bars, [&](const Bar& bar) { return !Axis::can_show(bar.value, plot.log_x); });
  std::erase_if(plot.regions, [](const Region& r) {
    return !Axis::can_show(r.x_um, false) || !Axis::can_show(r.y_um, false) ||
           !Axis::can_show(r.width_um, true) || !Axis::can_show(r.height_um, true);
  });
  return plot;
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

Axis make_axis(const Plot& plot, double Point::*coordinate, bool logarithmic) {
  std::vector<double> values;
  for (const Series& series : plot.series) {
    for (const Point& point : series.points) values.push_back(point.*coordinate);
  }
  return {values, logarithmic};
}

void plot_series(Gnuplot& script, const Plot& plot, const Axis& x_axis, const Axis& y_axis,
                 const Box& frame) {
  Lines curves;
  for (std::size_t i = 0; i < plot.series.size(); ++i) {
    script.add(fmt::format("$series{} << END", i));
    for (const Point& p : plot.series[i].points) {
      script.add(fmt::format("{:.5f} {:.5f}", x_axis.position(p.x), y_axis.position(p.y)));
    }
    script.add("END");
    for (const Point& p : plot.series[i].points) {
      if (p.label.empty()) continue;
      const double x = x_axis.position(p.x);
      script.label(p.label, frame.x(x), frame.y(y_axis.position(p.y)) + kLine / 2 + 1,
                   x < 0.5 ? "left" : "right");
    }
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
  plot_series(script, plot, x_axis, y_axis, frame);
  return script.run(plot.title);
}

/// Puts the bars and their title, such as "Area (mm²)", in a unit that suits them; returns their
/// figures.
Lines scale_bars(Plot& plot) {
  std::string& title = plot.x_label;
  const std::size_t open = title.ends_with(')') ? title.rfind('(') : std::string::npos;
  const std::string unit =
      open == std::string::npos ? "" : title.substr(open + 1, title.size() - open - 2);
  std::vector<double> values;
  for (const Bar& bar : plot.bars) values.push_back(bar.value);
  const Notation notation =
      notation_for(unit, values, plot.log_x ? Rounding::separate : Rounding::parts_of_whole);
  if (!unit.empty()) title.replace(open + 1, unit.size(), notation.unit);
  for (Bar& bar : plot.bars) bar.value /= notation.factor;
  return notation.write({values.begin(), values.end()});
}

/// Each bar has its name on the left and its value on the right, clear of the bars.
std::string draw_bars(Plot plot, PlotFormat format) {
  const Lines figures = scale_bars(plot);
  std::vector<Lines> names;
  std::vector<double> values;
  for (const Bar& bar : plot.bars) {
    names.push_back(fit(bar.label, 0.42 * kFigureWidth));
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
  return !shown.series.empty() || !shown.bars.empty() || !shown.regions.empty();
}

std::string draw(const Plot& plot, PlotFormat format) {
  const Plot shown = visible(plot);
  if (!shown.regions.empty()) return draw_floorplan(shown, format);
  if (!shown.bars.empty()) return draw_bars(shown, format);
  if (!shown.series.empty()) return draw_curves(shown, format);
  refuse("the plot '{}' has no point that its axes can show", printable(plot.key));
}

}  // namespace scgen
