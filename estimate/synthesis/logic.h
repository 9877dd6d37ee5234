#pragma once

#include <vector>

#include "scgen/estimate/cells/cell_netlist.h"

namespace scgen::estimator {

/// A flip-flop or latch that has no library cell yet.
struct Register {
  Net q = 0;
  Net data = 0;
  Net clock = 0;
  Net clear = kZero;  // asynchronous and active high, like preset
  Net preset = kZero;
  bool latch = false;
  bool falling = false;  // or transparent while the clock is low
  bool starts_high = false;
  int origin = -1;           // as in CellUse
  bool gates_clock = false;  // q is the clock, passed if the latched data is 1
  bool guards_hold = false;  // data that comes straight from a port gets a buffer
};

/// A flat design on its way to a library. The three parts share their nets.
struct Logic {
  CellNetlist netlist;      // the ports, and the cells chosen so far
  std::vector<Gate> gates;  // combinational
  std::vector<Register> registers;

  static auto fields(auto& self) { return std::tie(self.netlist, self.gates, self.registers); }

  /// Adds a gate with one output, and returns that.
  Net add(Op op, Net a, Net b = kZero);
  Net invert_if(bool invert, Net net) { return invert ? add(Op::inv, net) : net; }
  /// Makes `net`, which nothing drives, a copy of `source` or of its complement.
  void drive(Net net, Net source, bool inverted = false);
};

/// With `clk` as the first input if the module is clocked.
[[nodiscard]] Logic logic_of(const Module& module);

/// Folds constants, shares equal gates, drops gates and registers that reach nothing, and puts the
/// gates in evaluation order. Refuses a combinational loop.
[[nodiscard]] Logic tidy(Logic logic, const Library& library);

}  // namespace scgen::estimator
