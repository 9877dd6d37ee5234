#include "scgen/report/figure.h"

#include <fmt/core.h>

#include "scgen/report/unicode.h"
#include "scgen/support/text.h"

namespace scgen::figure {
namespace {

constexpr double kLetter = 0.6 * kFontSize;  // on the wide side of the average

void set_ticks(Gnuplot& script, char name, const Axis& axis) {
  Lines ticks;
  for (const Tick& tick : axis.ticks()) {
    ticks.push_back(fmt::format("'' {:.5f}", axis.position(tick.value)));
  }
  script.add(fmt::format("set {}tics out nomirror scale 0.4 ({})", name, join(ticks, ", ")));
}

Lines x_title(const Plot& plot) { return fit(plot.x_label, 0.75 * kFigureWidth); }

Lines y_title(const Plot& plot) { return fit(plot.y_label, kFrameHeight + kLine); }

}  // namespace

double text_width(std::string_view text) {
  return kLetter * static_cast<double>(terminal_width(text));
}

double width(const Lines& lines) {
  return lines.empty() ? 0 : text_width(std::ranges::max(lines, {}, text_width));
}

double height(const Lines& lines) { return kLine * static_cast<double>(lines.size()); }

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

void write(Gnuplot& script, const Lines& lines, double x, double y, std::string_view options) {
  for (const std::string& line : lines) {
    script.label(line, x, y, options);
    y -= kLine;
  }
}

void set_frame(Gnuplot& script, const Box& frame, double figure_height) {
  script.add(fmt::format("set margins at screen {}, at screen {}, at screen {}, at screen {}",
                         frame.left / kFigureWidth, frame.right / kFigureWidth,
                         frame.bottom / figure_height, frame.top / figure_height));
  script.add(
      "set xrange [0:1]\nset yrange [0:1]\nunset key\nunset tics\nset border 3 back lw 0.6\n"
      "set grid back lt 1 lw 0.4 lc rgb '#dddddd'");
}

double x_axis_height(const Plot& plot) { return kLine + 2 * kGap + height(x_title(plot)); }

void draw_x_axis(Gnuplot& script, const Plot& plot, const Axis& axis, const Box& frame) {
  set_ticks(script, 'x', axis);
  label_x_axis(script, plot, axis, frame);
}

void label_x_axis(Gnuplot& script, const Plot& plot, const Axis& axis, const Box& frame) {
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

double y_axis_width(const Plot& plot, const Axis& axis) {
  Lines labels;
  for (const Tick& tick : axis.ticks()) labels.push_back(tick.label);
  return height(y_title(plot)) + width(labels) + 3 * kGap;
}

void draw_y_axis(Gnuplot& script, const Plot& plot, const Axis& axis, const Box& frame) {
  set_ticks(script, 'y', axis);
  double taken = 0;
  for (const Tick& tick : axis.ticks()) {
    const double y = frame.y(axis.position(tick.value));
    if (y < taken) continue;
    script.label(tick.label, frame.left - kGap, y, "right");
    taken = y + kFontSize;
  }
  double x = frame.left - y_axis_width(plot, axis) + kGap / 2 - kLine / 2;
  for (const std::string& line : y_title(plot)) {
    script.label(line, x += kLine, frame.y(0.5), "center rotate by 90");
  }
}

}  // namespace scgen::figure
