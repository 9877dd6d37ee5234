#pragma once

#include <string>

#include "scgen/report/draw.h"

namespace scgen {

/// The plot's regions, on axes of one scale. There is at least one, and each has an area.
[[nodiscard]] std::string draw_floorplan(const Plot& plot, PlotFormat format);

}  // namespace scgen
