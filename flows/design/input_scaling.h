#pragma once

#include <optional>
#include <string>

#include "scgen/network/dataset.h"
#include "scgen/network/network.h"

namespace scgen {

/// ONNX does not record how a model's pixels were scaled, or what it was trained on. A warning if
/// the float model does much better on `images` with another usual scaling, or fails with all.
[[nodiscard]] std::optional<std::string> doubt_about_input(const Network& network,
                                                           const InputScaling& input,
                                                           const Dataset& images);

}  // namespace scgen
