#pragma once

#include "scgen/generators/plan.h"
#include "scgen/network/dataset.h"

namespace scgen {

/// Gives each layer a Scaling: a gain that makes its weights fill [-1, 1], and the K that undoes
/// that gain over the range of values it meets on `images`.
void calibrate(Network& network, const InputScaling& input, const CircuitOptions& options,
               const Dataset& images);

}  // namespace scgen
