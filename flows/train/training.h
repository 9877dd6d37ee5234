#pragma once

#include "scgen/flows/design/design.h"
#include "scgen/report/report.h"

namespace scgen {

[[nodiscard]] Parameters training_parameters();

/// Trains a network's weights for its circuit and writes them as ONNX. PyTorch does the learning,
/// in flows/train; this side runs the netlist for it.
[[nodiscard]] Report train(const DesignSpec& spec, const Settings& settings);

}  // namespace scgen
