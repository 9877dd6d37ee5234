#pragma once

#include <string>
#include <string_view>

#include "scgen/report/draw.h"

namespace scgen {

// Lengths are in points, and measured from the bottom left corner.
inline constexpr double kFigureWidth = 3.4 * 72;
inline constexpr double kFontSize = 8;

/// A gnuplot script, and the only way for text to get into one.
class Gnuplot {
 public:
  Gnuplot(PlotFormat format, double height) : format_(format), height_(height) {}

  /// Trusted commands.
  void add(std::string_view commands);

  /// A string constant that shows `text` as it is.
  [[nodiscard]] std::string quote(std::string_view text) const;

  /// The coordinates of a place on the figure.
  [[nodiscard]] std::string at(double x, double y) const;

  /// One line of text; `options` are those of "set label", such as "right".
  void label(std::string_view text, double x, double y, std::string_view options);

  /// The drawing, with nothing in it that changes from run to run.
  [[nodiscard]] std::string run(std::string_view title) const;

 private:
  [[nodiscard]] std::string terminal() const;

  PlotFormat format_;
  double height_;
  std::string script_;
};

}  // namespace scgen
