#pragma once

#include <string>

#include "scgen/report/report.h"

namespace scgen {

enum class PlotFormat { svg, pdf };

/// The bytes of a figure 3.4 inches wide, drawn by gnuplot. Points that the axes cannot show
/// (not finite, or not positive on a log axis) are left out; with none left, it is refused.
[[nodiscard]] std::string draw(const Plot& plot, PlotFormat format);

/// Whether the axes can show any point, bar or region.
[[nodiscard]] bool has_data(const Plot& plot);

}  // namespace scgen
