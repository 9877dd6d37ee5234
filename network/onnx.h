#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "scgen/network/network.h"
#include "scgen/support/files.h"

namespace scgen {

/// The version of the metadata that scgen adds to the ONNX files it writes. A file that needs
/// nothing of version 2, a fractional K or paced weights, is written as version 1.
inline constexpr int kWeightsFormatVersion = 2;

/// Reads a chain-shaped CNN or MLP. Refuses, by name, any node it cannot represent. Only
/// read_onnx follows external data, and only to files in the model's folder.
[[nodiscard]] Network read_onnx(const Path& file);
[[nodiscard]] Network parse_onnx(std::string_view bytes);
/// `input` is the scaling that pixels will have, which tells whether a quantiser can clip them.
[[nodiscard]] Network read_onnx(const Path& file, const InputScaling& input,
                                std::vector<std::string>& warnings);

/// A hash of all that read_onnx reads, the model and its external data, wherever they are kept.
[[nodiscard]] std::string onnx_digest(const Path& file);

/// A standard ONNX model that computes `network`; parse_onnx gives it back, metadata included.
/// A layer whose weights are whole multiples of one step from -128 to 127 is stored in bytes.
[[nodiscard]] std::string serialize_onnx(const Network& network);

}  // namespace scgen
