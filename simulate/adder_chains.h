#pragma once

#include "scgen/netlist/module.h"

namespace scgen {

/// Rewires a flat module's trees of full adders as chains that compute the same outputs and state.
/// A tree that is quick in silicon keeps more values waiting than a processor has registers.
void chain_adders(Module& flat);

}  // namespace scgen
