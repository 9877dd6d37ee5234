#pragma once

// What every kind of plot is made of: text, a frame and axes.
//
// The layout is worked out here, in points, because gnuplot's own differs between SVG and PDF and
// lets legends and labels collide. gnuplot gets every value as a position from 0 to 1.

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>
#include <vector>

#include "scgen/report/axis.h"
#include "scgen/report/gnuplot.h"

namespace scgen::figure {

inline constexpr double kLine = 1.25 * kFontSize;
inline constexpr double kGap = 4;
inline constexpr double kFrameHeight = 130;

struct Box {
  double left = 0;
  double bottom = 0;
  double right = 0;
  double top = 0;

  [[nodiscard]] double x(double position) const { return std::lerp(left, right, position); }
  [[nodiscard]] double y(double position) const { return std::lerp(bottom, top, position); }
  [[nodiscard]] bool touches(const std::vector<Box>& others) const {
    return std::ranges::any_of(others, [&](const Box& other) {
      return left < other.right && other.left < right && bottom < other.top && other.bottom < top;
    });
  }
};

using Lines = std::vector<std::string>;

[[nodiscard]] double text_width(std::string_view text);
[[nodiscard]] double width(const Lines& lines);
[[nodiscard]] double height(const Lines& lines);
/// Lines no wider than `room`; a word that is wider loses its end.
[[nodiscard]] Lines fit(std::string_view text, double room);
/// `y` is the middle of the first line.
void write(Gnuplot& script, const Lines& lines, double x, double y, std::string_view options);

void set_frame(Gnuplot& script, const Box& frame, double figure_height);

/// The room that an axis needs outside the frame.
[[nodiscard]] double x_axis_height(const Plot& plot);
[[nodiscard]] double y_axis_width(const Plot& plot, const Axis& axis);

/// The numbers and the title, without the tick marks.
void label_x_axis(Gnuplot& script, const Plot& plot, const Axis& axis, const Box& frame);
void draw_x_axis(Gnuplot& script, const Plot& plot, const Axis& axis, const Box& frame);
void draw_y_axis(Gnuplot& script, const Plot& plot, const Axis& axis, const Box& frame);

}  // namespace scgen::figure
