#pragma once

// What scgen keeps in a model's metadata_props; docs/models.md lists the keys.

#include "scgen/network/network.h"
#include "scgen/network/onnx/graph.h"

namespace scgen::onnx_io {

[[nodiscard]] Metadata metadata_of(const Network& network);

/// Whether scgen wrote the file. Refuses a format newer than kWeightsFormatVersion.
[[nodiscard]] bool is_ours(const Metadata& metadata);

void apply_metadata(const Metadata& metadata, Network& network);

}  // namespace scgen::onnx_io
