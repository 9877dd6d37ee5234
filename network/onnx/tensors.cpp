#include "scgen/network/onnx/tensors.h"

#include <algorithm>
#include <numeric>
#include <span>

#include "scgen/support/error.h"

namespace scgen::onnx_io {
namespace {

/// Unlike count(), it allows for a whole batch.
std::int64_t product(std::span<const std::int64_t> dims) {
  double result = 1;
  for (const std::int64_t size : dims) result *= static_cast<double>(size);
  if (result > 0x1p50) refuse("its shape is beyond every limit");
  return static_cast<std::int64_t>(result);
}

Dims reshape(const Call& call, const Dims& dims) {
  const Dims wanted = call.list("shape", 1);
  const auto reject = [&] { refuse("{} cannot be reshaped to {}", show(dims), show(wanted)); };
  if (wanted.size() > kMaxRank) reject();
  Dims result = wanted;
  for (std::size_t i = 0; i < result.size(); ++i) {
    if (result[i] == 0 && i < dims.size() && call.node.integer("allowzero", 0) == 0) {
      result[i] = dims[i];
    }
  }
  const auto open = std::ranges::find(result, -1);
  if (open != result.end()) *open = 1;
  if (std::ranges::any_of(result, [](std::int64_t size) { return size < 0; })) reject();
  if (open != result.end() && product(result) > 0) *open = product(dims) / product(result);
  if (product(result) != product(dims)) reject();
  return result;
}

Dims flatten(const Node& node, const Dims& dims) {
  const std::int64_t axis = node.integer("axis", 1);
  const std::size_t cut = axis == std::ssize(dims) ? dims.size() : axis_index(axis, dims.size());
  return {product(std::span(dims).first(cut)), product(std::span(dims).subspan(cut))};
}

std::vector<bool> axis_mask(const Dims& axes, std::size_t rank) {
  if (rank > kMaxRank) refuse("it gives {} dimensions; the limit is {}", rank, kMaxRank);
  std::vector<bool> mask(rank);
  for (const std::int64_t axis : axes) {
    if (mask[axis_index(axis, rank)]) refuse("it names an axis twice in {}", show(axes));
    mask[axis_index(axis, rank)] = true;
  }
  return mask;
}

Dims squeeze(const Dims& dims, const Dims& axes) {
  const std::vector<bool> named = axis_mask(axes, dims.size());
  Dims result;
  for (std::size_t i = 0; i < dims.size(); ++i) {
    if (named[i] && dims[i] != 1) refuse("axis {} of {} cannot be squeezed", i, show(dims));
    if (axes.empty() ? dims[i] != 1 : !named[i]) result.push_back(dims[i]);
  }
  return result;
}

Dims unsqueeze(const Dims& dims, const Dims& axes) {
  Dims result;
  auto next = dims.begin();
  for (const bool added : axis_mask(axes, dims.size() + axes.size())) {
    result.push_back(added ? 1 : *next++);
  }
  return result;
}

Dims strides_of(const Dims& dims) {
  Dims strides(dims.size(), 1);
  for (std::size_t i = dims.size(); i > 1; --i) strides[i - 2] = strides[i - 1] * dims[i - 1];
  return strides;
}

Selection walk(const Dims& dims, const Dims& strides, std::int64_t start) {
  Selection selection{dims, std::vector<int>(count(dims))};
  Dims at(dims.size());
  for (int& pick : selection.picks) {
    pick = static_cast<int>(start);
    for (std::size_t axis = dims.size(); axis-- > 0;) {
      start += strides[axis];
      if (++at[axis] < dims[axis]) break;
      start -= strides[axis] * dims[axis];
      at[axis] = 0;
    }
  }
  return selection;
}

}  // namespace

const Tensor& Call::operand(std::size_t input) const {
  if (optional(input) == nullptr) refuse("its input {} must be a constant", input + 1);
  return *constants[input];
}

Dims Call::list(const std::string& attribute, std::size_t input) const {
  return optional(input) != nullptr ? operand(input).integers() : node.integers(attribute);
}

double Call::number(const std::string& attribute, std::size_t input, double otherwise) const {
  if (optional(input) == nullptr) return node.real(attribute, otherwise);
  if (operand(input).values.size() != 1) refuse("its {} must be one number", attribute);
  return operand(input).values[0];
}

std::size_t axis_index(std::int64_t axis, std::size_t rank) {
  const auto axes = static_cast<std::int64_t>(rank);
  if (axis < -axes || axis >= axes) refuse("there is no axis {} in {} dimensions", axis, rank);
  return axis < 0 ? axis + axes : axis;
}

bool casts_to_real(const Call& call) {
  if (call.node.op == "Cast") return is_real(static_cast<Type>(call.node.integer("to", 0)));
  return call.node.op == "CastLike" &&
         (call.optional(1) == nullptr || is_real(call.operand(1).type));
}

bool is_reshaping(const std::string& op) {
  return op == "Identity" || op == "Reshape" || op == "Flatten" || op == "Squeeze" ||
         op == "Unsqueeze";
}

Dims reshaped(const Call& call, const Dims& dims) {
  const std::string& op = call.node.op;
  if (op == "Reshape") return reshape(call, dims);
  if (op == "Flatten") return flatten(call.node, dims);
  if (op == "Squeeze") return squeeze(dims, call.list("axes", 1));
  if (op == "Unsqueeze") return unsqueeze(dims, call.list("axes", 1));
  return dims;
}

Selection transposed(const Dims& dims, Dims permutation) {
  Dims reversed(dims.size());
  std::iota(reversed.rbegin(), reversed.rend(), 0);
  if (permutation.empty()) permutation = reversed;
  if (permutation.size() != dims.size() || !std::ranges::is_permutation(permutation, reversed)) {
    refuse("{} does not permute the axes of {}", show(permutation), show(dims));
  }
  const Selection axes{{}, {permutation.begin(), permutation.end()}};
  return walk(axes.from(dims), axes.from(strides_of(dims)), 0);
}

Selection broadcast(const Dims& from, const Dims& to) {
  const auto reject = [&] { refuse("{} does not broadcast to {}", show(from), show(to)); };
  if (from.size() > to.size()) reject();
  Dims padded = from;
  padded.insert(padded.begin(), to.size() - from.size(), 1);
  Dims strides = strides_of(padded);
  for (std::size_t i = 0; i < to.size(); ++i) {
    if (padded[i] == to[i]) continue;
    if (padded[i] != 1) reject();
    strides[i] = 0;
  }
  return walk(to, strides, 0);
}

Selection cropped(const Dims& dims, const Dims& corner, const Dims& box) {
  const Dims strides = strides_of(dims);
  return walk(box, strides,
              std::inner_product(corner.begin(), corner.end(), strides.begin(), std::int64_t{0}));
}

Tensor aligned(Tensor tensor, std::int64_t axis, std::size_t rank) {
  const std::size_t trailing = rank - axis_index(axis, rank);
  if (tensor.dims.size() < trailing) tensor.dims.resize(trailing, 1);
  return tensor;
}

Tensor measure(const Node& node, const Dims& dims) {
  if (node.op == "Size") return integer_scalar(product(dims));
  const std::int64_t rank = std::ssize(dims);
  const auto bound = [&](std::int64_t i) {
    return std::clamp<std::int64_t>(i < 0 ? i + rank : i, 0, rank);
  };
  const std::int64_t start = bound(node.integer("start", 0));
  const std::int64_t end = std::max(start, bound(node.integer("end", rank)));
  return integer_list({dims.begin() + start, dims.begin() + end});
}

}  // namespace scgen::onnx_io
