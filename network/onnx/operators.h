#pragma once

#include <string>

#include "scgen/network/onnx/chain.h"

namespace scgen::onnx_io {

/// Applies a node to the image's tensor, which is the one input that is not constant.
using Operator = void (*)(const Call&, Chain&);

/// Null if `op` is not supported there.
[[nodiscard]] Operator find_operator(const std::string& op);

}  // namespace scgen::onnx_io
