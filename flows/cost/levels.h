#pragma once

// The levels of an estimate, as users meet them.

#include <string>

#include "scgen/estimate/estimate.h"
#include "scgen/report/report.h"
#include "scgen/support/parameters.h"

namespace scgen {

/// `level`, and the wires that a layout needs.
[[nodiscard]] Parameters level_parameters();
/// Warns of wire options at a level that has no wires.
void set_level(Conditions& conditions, const Settings& settings,
               std::vector<std::string>& warnings);

[[nodiscard]] const std::string& name_of(Level level);
/// A note on what `level` leaves out, which names the levels that take it in.
[[nodiscard]] std::string left_out_at(Level level, bool is_network);

/// The core, shaded by power, with the outlines of its layers.
[[nodiscard]] Plot floorplan_plot(const LayoutFigures& layout);

}  // namespace scgen
