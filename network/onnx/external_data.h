#pragma once

#include <cstddef>
#include <string>

#include "scgen/network/onnx/graph.h"

namespace scgen::onnx_io {

/// The bytes of a tensor kept outside `model`, from its `location`, `offset` and `length` entries.
/// A model can name only a file in or below its own folder, and only up to `limit` bytes of it.
[[nodiscard]] std::string read_external_data(const Path& model, Metadata entries,
                                             std::size_t limit);

}  // namespace scgen::onnx_io
