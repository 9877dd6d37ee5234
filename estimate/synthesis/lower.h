#pragma once

// ABC maps only combinational cells with one output. Flip-flops, adders and XORs are
// mapped here.

#include "scgen/estimate/synthesis/logic.h"

namespace scgen::estimator {

/// Gives every register and clock gate the smallest cell that can do its job. Refuses if there is
/// none.
void lower_registers(Logic& logic, const Library& library);

/// Gives every XOR and XNOR of tidy logic a cell of its own, if the library has one. Otherwise ABC
/// builds rows of multipliers from AOI gates on both polarities of every operand, which is smaller
/// only while the second set of wires is free.
void lower_xors(Logic& logic, const Library& library);

struct AdderPlan {
  bool full_cells = false;
  bool half_cells = false;
  /// A full adder is self-dual, so a tree behind ANDs and ORs can count their complements, which
  /// smaller gates give.
  bool complement = false;
};

/// Replaces every adder of tidy logic, by a cell where the plan and the library allow, else by
/// gates.
void lower_adders(Logic& logic, const Library& library, AdderPlan plan);

}  // namespace scgen::estimator
