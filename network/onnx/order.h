#pragma once

#include "scgen/network/onnx/graph.h"

namespace scgen::onnx_io {

/// Keeps the nodes that the outputs depend on, other than Identity, and puts each after those
/// whose results it takes. Refuses a cycle, and a value that is defined twice.
void order_nodes(Graph& graph);

}  // namespace scgen::onnx_io
