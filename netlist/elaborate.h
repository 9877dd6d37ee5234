#pragma once

// A design as the simulator and the estimator see it: a list of units on design-wide nets.
// A unit is an instance that is compiled, or synthesised, as one piece. Modules that only wire
// instances together, front to back, dissolve; every other module is a unit.

#include <string>
#include <vector>

#include "scgen/netlist/module.h"

namespace scgen {

struct Unit {
  const Module* module = nullptr;  // owned by the top module; may itself hold instances
  std::string path;                // instance names from the top, joined by '.'; "" for the top
  Bus inputs;
  Net first_output = 0;  // its outputs are the `output_count` nets from here
  Net output_count = 0;
  Site site;
  std::string section;  // the top module's instance that holds it: its line in a cost breakdown
};

struct Elaboration {
  std::vector<Port> inputs;  // the top module's, on consecutive nets from 2
  std::vector<Port> outputs;
  std::vector<Unit> units;  // each after those that feed it, so first_output ascends
  Net net_count = 2;
};

/// True for a module with no gates whose instances read only what earlier ones drive.
[[nodiscard]] bool only_wires_instances(const Module& module);

[[nodiscard]] Elaboration elaborate(const Module& top);

}  // namespace scgen
