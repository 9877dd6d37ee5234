#pragma once

// Self-checking testbenches. What they expect is what our simulator gives on the same netlist.

#include "scgen/flows/design/design.h"
#include "scgen/flows/export/bundle.h"
#include "scgen/network/dataset.h"

namespace scgen {

/// Seeded random inputs from reset, and every output in every cycle.
void add_block_testbench(Bundle& bundle, const ModulePtr& top, std::uint64_t seed);

/// The weight image, `images`, and the scores and class of each.
void add_network_testbench(Bundle& bundle, const ModulePtr& top, const Plan& plan,
                           const Dataset& images);

/// The SRAMs' simulation models, which can also read the weight image themselves, and their black
/// boxes.
void add_srams(Bundle& bundle, const Module& top, const Plan& plan, const VerilogOptions& names);

}  // namespace scgen
