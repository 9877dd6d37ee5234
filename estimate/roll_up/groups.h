#pragma once

// A large design, sorted so that little has to be synthesised, timed and simulated.
//
//   variant  a module with the constants on a unit's inputs folded in, and without the outputs
//            that are unused or only repeat another net. Each is synthesised once.
//   group    the units of one variant in one layer, equally far from the inputs. Each is timed
//            and simulated once, and comes after the groups that feed it.

#include <string>
#include <vector>

#include "scgen/estimate/synthesis/logic.h"
#include "scgen/netlist/elaborate.h"

namespace scgen::estimator {

struct Variant {
  const Module* module = nullptr;
  Logic logic;                    // with all the module's inputs
  std::vector<Net> kept_outputs;  // which of the module's output bits its own are
};

struct Group {
  int variant = 0;
  std::string layer;
  std::vector<std::size_t> units;
};

struct Grouping {
  std::vector<Variant> variants;
  std::vector<Group> groups;
  std::vector<int> group_of;  // by unit; -1 for an SRAM
  Bus source_of;              // by design net: itself, or the net or constant that it repeats
};

[[nodiscard]] Grouping group_units(const Elaboration& design, const Library& library);

}  // namespace scgen::estimator
