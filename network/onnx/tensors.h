#pragma once

// ONNX's rules for shapes and indices, and the nodes that compute only on constants.

#include <optional>
#include <string>
#include <vector>

#include "scgen/network/onnx/graph.h"

namespace scgen::onnx_io {

/// A node with its constant operands looked up.
struct Call {
  const Node& node;
  std::int64_t opset;
  std::vector<const Tensor*> constants;  // by input; null if left out or computed from the image

  [[nodiscard]] const Tensor* optional(std::size_t input) const {
    return input < constants.size() ? constants[input] : nullptr;
  }
  [[nodiscard]] const Tensor& operand(std::size_t input) const;
  /// A list or a number that early opsets give as an attribute and later ones as an input.
  [[nodiscard]] Dims list(const std::string& attribute, std::size_t input) const;
  [[nodiscard]] double number(const std::string& attribute, std::size_t input,
                              double otherwise) const;
};

/// An axis that may count from the end.
[[nodiscard]] std::size_t axis_index(std::int64_t axis, std::size_t rank);

/// Whether the node is a Cast or CastLike to a floating-point type.
[[nodiscard]] bool casts_to_real(const Call& call);

/// Whether `op` changes nothing but the shape, and the shape it gives.
[[nodiscard]] bool is_reshaping(const std::string& op);
[[nodiscard]] Dims reshaped(const Call& call, const Dims& dims);

/// A tensor of `dims` whose i-th value is the picks[i]-th of another.
struct Selection {
  Dims dims;
  std::vector<int> picks;

  template <class T>
  [[nodiscard]] std::vector<T> from(const std::vector<T>& values) const {
    std::vector<T> result;
    result.reserve(picks.size());
    for (const int pick : picks) result.push_back(values[pick]);
    return result;
  }
};

/// An empty `permutation` reverses the axes.
[[nodiscard]] Selection transposed(const Dims& dims, Dims permutation);
[[nodiscard]] Selection broadcast(const Dims& from, const Dims& to);
/// The box of size `box` at `corner`, which must lie within `dims`.
[[nodiscard]] Selection cropped(const Dims& dims, const Dims& corner, const Dims& box);

/// `tensor` with ones appended, so that it broadcasts from `axis` on in a tensor of `rank`.
[[nodiscard]] Tensor aligned(Tensor tensor, std::int64_t axis, std::size_t rank);

/// What a Shape or Size node gives for `dims`.
[[nodiscard]] Tensor measure(const Node& node, const Dims& dims);

/// The result of a node whose inputs are all constant; nothing for an unknown operator.
[[nodiscard]] std::optional<Tensor> fold(const Call& call);

}  // namespace scgen::onnx_io
