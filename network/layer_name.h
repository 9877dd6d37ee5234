#pragma once

#include <string>

#include "scgen/network/network.h"

namespace scgen {

/// What reports, messages and the Verilog call a layer: "layer0" onward.
[[nodiscard]] inline std::string layer_name(std::size_t index) {
  return "layer" + std::to_string(index);
}

/// For a message: that name, then in brackets the model's own, unless it only numbers the layer.
[[nodiscard]] inline std::string layer_label(std::size_t index, const Layer& layer) {
  const std::string number = std::to_string(index + 1);
  const bool own = !layer.name.empty() && layer.name != layer_name(index) &&
                   layer.name != "conv" + number && layer.name != "fc" + number;
  return layer_name(index) + (own ? " ('" + layer.name + "')" : "");
}

}  // namespace scgen
