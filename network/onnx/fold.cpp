// The arithmetic that exporters leave in a graph to compute shapes, paddings and weights.

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "scgen/network/onnx/quantisation.h"
#include "scgen/network/onnx/tensors.h"
#include "scgen/support/error.h"

namespace scgen::onnx_io {
namespace {

Tensor select(const Tensor& tensor, const Selection& selection) {
  return {selection.dims, selection.from(tensor.values), tensor.type};
}

Dims common_dims(Dims a, Dims b) {
  if (a.size() < b.size()) std::swap(a, b);
  b.insert(b.begin(), a.size() - b.size(), 1);
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (a[i] == 1) a[i] = b[i];
  }
  return a;
}

Tensor converted(Tensor tensor, Type type) {
  tensor.type = type;
  if (is_real(type)) return tensor;
  for (double& value : tensor.values)
    value = type == Type::boolean ? value != 0 : std::trunc(value);
  return tensor;
}

Tensor combine(const Tensor& a, const Tensor& b, double (*operation)(double, double)) {
  Tensor result = select(a, broadcast(a.dims, common_dims(a.dims, b.dims)));
  const Selection other = broadcast(b.dims, result.dims);
  for (std::size_t i = 0; i < result.values.size(); ++i) {
    result.values[i] = operation(result.values[i], b.values[other.picks[i]]);
  }
  return converted(std::move(result), a.type);
}

/// Values along `axis`, in the order of `indices`, which take the axis's place as `index_dims`.
Tensor take(const Tensor& data, std::size_t axis, const Dims& indices, const Dims& index_dims) {
  const auto cut = data.dims.begin() + static_cast<std::ptrdiff_t>(axis);
  const std::int64_t outer = count({data.dims.begin(), cut});
  const std::int64_t inner = count({cut + 1, data.dims.end()});
  Tensor result{{data.dims.begin(), cut}, {}, data.type};
  result.dims.insert(result.dims.end(), index_dims.begin(), index_dims.end());
  result.dims.insert(result.dims.end(), cut + 1, data.dims.end());
  if (count(result.dims) == 0) return result;
  for (std::int64_t i = 0; i < outer; ++i) {
    for (const std::int64_t index : indices) {
      if (index < -*cut || index >= *cut) refuse("index {} is outside {}", index, show(data.dims));
      const auto first = data.values.begin() + (i * *cut + (index + *cut) % *cut) * inner;
      result.values.insert(result.values.end(), first, first + inner);
    }
  }
  return result;
}

Tensor gather(const Call& call) {
  const Tensor& data = call.operand(0);
  return take(data, axis_index(call.node.integer("axis", 0), data.dims.size()),
              call.operand(1).integers(), call.operand(1).dims);
}

Dims slice_indices(std::int64_t size, std::int64_t start, std::int64_t end, std::int64_t step) {
  if (step == 0) refuse("its step is 0");
  if (size == 0) return {};
  const std::int64_t last = step > 0 ? size : size - 1;
  start = std::clamp<std::int64_t>(start < 0 ? start + size : start, 0, last);
  end = std::clamp<std::int64_t>(end < 0 ? end + size : end, step > 0 ? 0 : -1, last);
  Dims indices;
  for (std::int64_t i = start; step > 0 ? i < end : i > end; i += step) indices.push_back(i);
  return indices;
}

Tensor slice(const Call& call) {
  Tensor result = call.operand(0);
  const Dims starts = call.list("starts", 1);
  const Dims ends = call.list("ends", 2);
  Dims axes = call.list("axes", 3);
  Dims steps = call.list("steps", 4);
  if (steps.empty()) steps.assign(starts.size(), 1);
  if (axes.empty()) {
    axes.resize(starts.size());
    std::iota(axes.begin(), axes.end(), 0);
  }
  if (const std::size_t n = starts.size();
      n > result.dims.size() || ends.size() != n || axes.size() != n || steps.size() != n) {
    refuse("its starts, ends, axes and steps do not match {}", show(result.dims));
  }
  for (std::size_t i = 0; i < starts.size(); ++i) {
    const std::size_t axis = axis_index(axes[i], result.dims.size());
    const Dims indices = slice_indices(result.dims[axis], starts[i], ends[i], steps[i]);
    result = take(result, axis, indices, {std::ssize(indices)});
  }
  return result;
}

Tensor concat(const Call& call) {
  Tensor result{call.operand(0).dims, {}, call.operand(0).type};
  const std::size_t axis = axis_index(call.node.integer("axis", 0), result.dims.size());
  std::vector<const Tensor*> filled;
  result.dims[axis] = 0;
  for (std::size_t i = 0; i < call.constants.size(); ++i) {
    const Tensor& part = call.operand(i);
    Dims dims = part.dims;
    if (dims.size() == result.dims.size()) dims[axis] = result.dims[axis];
    if (dims != result.dims) refuse("{} does not match the other parts", show(part.dims));
    result.dims[axis] += part.dims[axis];
    if (!part.values.empty()) filled.push_back(&part);
  }
  result.values.reserve(count(result.dims));
  const std::int64_t outer = count({result.dims.begin(), result.dims.begin() + axis});
  for (std::int64_t i = 0; i < outer; ++i) {
    for (const Tensor* part : filled) {
      const std::int64_t run = std::ssize(part->values) / outer;
      std::copy_n(part->values.begin() + i * run, run, std::back_inserter(result.values));
    }
  }
  return result;
}

Tensor constant(const Call& call) {
  for (const char* key :
       {"value", "value_float", "value_floats", "value_int", "value_ints", "value_strings"}) {
    if (call.node.has(key)) return call.node.numbers.at(key);
  }
  refuse("only dense numeric constants are supported");
}

Tensor constant_of_shape(const Call& call) {
  const Dims dims = call.operand(0).integers();
  return {dims, std::vector<double>(count(dims), call.node.real("value", 0)),
          call.node.has("value") ? call.node.numbers.at("value").type : Type::f32};
}

Tensor expand(const Call& call) {
  const Tensor& data = call.operand(0);
  const Dims wanted = call.operand(1).integers();
  (void)count(wanted);
  return select(data, broadcast(data.dims, common_dims(data.dims, wanted)));
}

Tensor transpose(const Call& call) {
  return select(call.operand(0), transposed(call.operand(0).dims, call.node.integers("perm")));
}

Tensor cast(const Call& call) {
  const std::int64_t type = call.node.integer("to", 0);
  if (type < 1 || type > static_cast<int>(Type::bf16)) refuse("type {} is not supported", type);
  return converted(call.operand(0), static_cast<Type>(type));
}

Tensor reduce_prod(const Call& call) {
  const Tensor& data = call.operand(0);
  if (data.dims.size() != 1) refuse("it is supported on shapes only");
  return {call.node.integer("keepdims", 1) != 0 ? Dims{1} : Dims{},
          {std::accumulate(data.values.begin(), data.values.end(), 1.0, std::multiplies())},
          data.type};
}

/// With no constant to be like, it is like the image.
Tensor cast_like(const Call& call) {
  return converted(call.operand(0), call.optional(1) != nullptr ? call.operand(1).type : Type::f32);
}

Tensor clip(const Call& call) {
  Tensor result = call.operand(0);
  const double low = call.number("min", 1, -INFINITY);
  const double high = call.number("max", 2, INFINITY);
  for (double& value : result.values) value = std::min(std::max(value, low), high);
  return result;
}

Tensor range(const Call& call) {
  const double start = call.number("start", 0, 0);
  const double step = call.number("delta", 2, 1);
  const double steps = std::ceil((call.number("limit", 1, 0) - start) / step);
  if (!(steps <= kMaxWeights)) refuse("its length is beyond the limit of {}", kMaxWeights);
  Tensor result{{static_cast<std::int64_t>(std::max(steps, 0.0))}, {}, call.operand(0).type};
  for (int i = 0; i < result.dims[0]; ++i) result.values.push_back(start + i * step);
  return result;
}

Tensor where(const Call& call) {
  const Dims dims =
      common_dims(call.operand(0).dims, common_dims(call.operand(1).dims, call.operand(2).dims));
  const auto whole = [&](std::size_t i) {
    return select(call.operand(i), broadcast(call.operand(i).dims, dims));
  };
  const Tensor condition = whole(0);
  const Tensor chosen = whole(1);
  Tensor result = whole(2);
  for (std::size_t i = 0; i < result.values.size(); ++i) {
    if (condition.values[i] != 0) result.values[i] = chosen.values[i];
  }
  return result;
}

Tensor apply_unary(const Call& call, double (*operation)(double)) {
  Tensor result = call.operand(0);
  for (double& value : result.values) value = operation(value);
  return result;
}

Tensor apply_binary(const Call& call, double (*operation)(double, double)) {
  const Tensor& a = call.operand(0);
  const Tensor& b = call.operand(1);
  if (call.constants.size() > 2) refuse("it is supported with two inputs only");
  if (!call.node.has("axis")) return combine(a, b, operation);
  return combine(a, aligned(b, call.node.integer("axis", 0), a.dims.size()), operation);
}

}  // namespace

std::optional<Tensor> fold(const Call& call) {
  static const std::map<std::string, Tensor (*)(const Call&)> general{
      {"Cast", cast},
      {"CastLike", cast_like},
      {"Clip", clip},
      {"Concat", concat},
      {"Constant", constant},
      {"ConstantOfShape", constant_of_shape},
      {"DequantizeLinear", dequantise_constant},
      {"Expand", expand},
      {"Gather", gather},
      {"QuantizeLinear", quantise_constant},
      {"Range", range},
      {"ReduceProd", reduce_prod},
      {"Slice", slice},
      {"Transpose", transpose},
      {"Where", where}};
  static const std::map<std::string, double (*)(double)> unary{
      {"Abs", [](double x) { return std::abs(x); }},
      {"Ceil", [](double x) { return std::ceil(x); }},
      {"Floor", [](double x) { return std::floor(x); }},
      {"Neg", [](double x) { return -x; }},
      {"Not", [](double x) { return x == 0 ? 1.0 : 0.0; }},
      {"Reciprocal", [](double x) { return 1 / x; }},
      {"Round", [](double x) { return std::nearbyint(x); }},
      {"Sqrt", [](double x) { return std::sqrt(x); }}};
  static const std::map<std::string, double (*)(double, double)> binary{
      {"Add", [](double x, double y) { return x + y; }},
      {"Div", [](double x, double y) { return x / y; }},
      {"Equal", [](double x, double y) { return x == y ? 1.0 : 0.0; }},
      {"Greater", [](double x, double y) { return x > y ? 1.0 : 0.0; }},
      {"Less", [](double x, double y) { return x < y ? 1.0 : 0.0; }},
      {"Max", [](double x, double y) { return std::max(x, y); }},
      {"Min", [](double x, double y) { return std::min(x, y); }},
      {"Mul", [](double x, double y) { return x * y; }},
      {"Pow", [](double x, double y) { return std::pow(x, y); }},
      {"Sub", [](double x, double y) { return x - y; }}};
  const std::string& op = call.node.op;
  if (general.contains(op)) return general.at(op)(call);
  if (unary.contains(op)) return apply_unary(call, unary.at(op));
  if (binary.contains(op)) return apply_binary(call, binary.at(op));
  if (op == "Shape" || op == "Size") return measure(call.node, call.operand(0).dims);
  if (!is_reshaping(op)) return std::nullopt;
  Tensor result = call.operand(0);
  result.dims = reshaped(call, result.dims);
  (void)count(result.dims);
  return result;
}

}  // namespace scgen::onnx_io
