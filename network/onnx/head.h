#pragma once

// The head of a graph: the Softmax, ArgMax, label tables and the like at its end. They cannot
// change which output is the largest, but they may say which class each output stands for.

#include <optional>
#include <string>
#include <vector>

#include "scgen/network/onnx/chain.h"

namespace scgen::onnx_io {

/// Something computed from the image.
struct Computed {
  /// `outputs` are the chain's; `scores` and `probabilities` rank the classes as those do. A `peak`
  /// (the largest score) and a `total` (of the probabilities) are steps of a Softmax that is spelt
  /// out; a `complement` is 1 - p for a lone logistic p.
  enum class Kind { features, outputs, scores, probabilities, label, peak, total, complement };

  Dims dims;  // for a batch of 1
  Kind kind = Kind::features;
  std::optional<Tensor> labels;  // of the chain's outputs, if this value names them
  bool logistic = false;         // the sigmoid of the chain's outputs themselves

  [[nodiscard]] bool is_scores() const { return kind == Kind::outputs || kind == Kind::scores; }
  [[nodiscard]] bool names_class() const {
    return is_scores() || kind == Kind::probabilities || kind == Kind::label;
  }
};

[[nodiscard]] bool is_ranking(const std::string& op);

/// The result of a node in the head, other than one that only reshapes.
[[nodiscard]] Computed extend_head(const Call& call, const Computed& in, std::int64_t outputs,
                                   std::int64_t batch);
/// The result of a node with two computed inputs; nothing unless it belongs in a head.
[[nodiscard]] std::optional<Computed> join_in_head(const Node& node, const Computed& first,
                                                   const Computed& second, Chain& chain);

/// Makes output i of the chain that of class i. Refuses labels that allow no such order.
void sort_classes(const std::vector<Computed>& results, Chain& chain);

}  // namespace scgen::onnx_io
