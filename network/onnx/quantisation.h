#pragma once

// QuantizeLinear and DequantizeLinear: real value = (code - zero point) * scale.

#include "scgen/network/onnx/chain.h"

namespace scgen::onnx_io {

[[nodiscard]] Tensor quantise_constant(const Call& call);
[[nodiscard]] Tensor dequantise_constant(const Call& call);

/// The image's values saturate as their codes do, but are not rounded.
void quantise(const Call& call, Chain& chain);
void dequantise(const Call& call, Chain& chain);
/// A Clip of codes, by which exporters get ranges narrower than their type's.
void narrow_codes(double low, double high, Chain& chain);

[[nodiscard]] bool holds_codes(Type type);
/// Whether the node treats all values alike and keeps their order.
[[nodiscard]] bool is_plain_quantiser(const Call& call);

}  // namespace scgen::onnx_io
