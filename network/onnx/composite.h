#pragma once

#include "scgen/network/onnx/graph.h"

namespace scgen::onnx_io {

/// Spells out the operators that ONNX and ONNX Runtime define by simpler ones: QLinearConv is
/// DequantizeLinear, Conv and QuantizeLinear; FusedGemm is Gemm and its activation; and so on.
void expand_composites(Graph& graph);

}  // namespace scgen::onnx_io
