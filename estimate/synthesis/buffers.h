#pragma once

// One rule buffers every net: inside a unit, between units, and the clock.

#include <functional>
#include <span>

#include "scgen/estimate/cells/cell_netlist.h"

namespace scgen::estimator {

inline constexpr int kMaxFanout = 32;

/// What a net's source can still drive.
struct Strength {
  float load_ff = 0;
  int fanout = kMaxFanout;
};

/// That assumed of an input port: the smallest inverter's.
[[nodiscard]] Strength port_strength(const Library& library);

/// Of each net's driver.
[[nodiscard]] std::vector<Strength> strengths(const CellNetlist& netlist, const Library& library);

/// Puts a balanced tree of buffers on every overloaded net but the clocks. `output_loads` has an
/// entry for each output bit, and `strength` one for each net.
void insert_buffers(CellNetlist& netlist, const Library& library,
                    std::span<const Load> output_loads, std::span<const Strength> strength);

/// Drives constants from tie cells, if the library has them, and gives each named output bit a
/// net of its own, so that the netlist needs no `assign`.
void tie_and_separate(CellNetlist& netlist, const Library& library,
                      std::span<const Load> output_loads);

}  // namespace scgen::estimator
