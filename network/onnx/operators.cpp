// What each ONNX operator does to the image's tensor.

#include "scgen/network/onnx/operators.h"

#include <algorithm>
#include <array>
#include <cfloat>
#include <cmath>
#include <numeric>
#include <utility>

#include "scgen/network/onnx/quantisation.h"
#include "scgen/support/error.h"

namespace scgen::onnx_io {
namespace {

Tensor scalar(double value) { return {{}, {value}}; }

Tensor mapped(Tensor tensor, const std::function<double(double)>& function) {
  for (double& value : tensor.values) value = function(value);
  return tensor;
}

/// `given`, which must hold kSize values of at least `low`; all `low` if it is empty.
template <std::size_t kSize>
std::array<int, kSize> sizes(const char* what, const Dims& given, int low) {
  std::array<int, kSize> result{};
  result.fill(low);
  if (given.empty()) return result;
  if (given.size() != kSize || std::ranges::min(given) < low ||
      std::ranges::max(given) > kMaxMapSize) {
    refuse("its {} {} must be {} numbers from {} to {}", what, show(given), kSize, low,
           kMaxMapSize);
  }
  std::ranges::copy(given, result.begin());
  return result;
}

/// The padding before and after an axis that gives ceil(size / stride) positions.
std::pair<int, int> same_padding(int size, int extent, int stride, bool more_after) {
  const int total = std::max(0, (size - 1) / stride * stride + extent - size);
  const int before = more_after ? total / 2 : total - total / 2;
  return {before, total - before};
}

Window window_of(const Node& node, const Dims& extent, const Shape& map) {
  const auto [height, width] = sizes<2>("kernel", extent, 1);
  const auto [stride_y, stride_x] = sizes<2>("strides", node.integers("strides"), 1);
  const std::string mode = node.text("auto_pad", "NOTSET");
  if (mode == "SAME_UPPER" || mode == "SAME_LOWER") {
    const auto [top, bottom] = same_padding(map.height, height, stride_y, mode == "SAME_UPPER");
    const auto [left, right] = same_padding(map.width, width, stride_x, mode == "SAME_UPPER");
    return {height, width, stride_y, stride_x, top, left, bottom, right};
  }
  if (mode == "VALID") return {height, width, stride_y, stride_x};
  if (mode != "NOTSET" && !mode.empty()) refuse("auto_pad {} is unknown", in_quotes(mode));
  const auto [top, left, bottom, right] = sizes<4>("pads", node.integers("pads"), 0);
  return {height, width, stride_y, stride_x, top, left, bottom, right};
}

/// Groups and dilations become zeros in a dense kernel.
void conv_2d(const Call& call, Chain& chain) {
  const Shape map = chain.nchw();
  const Tensor& weights = call.operand(1);
  const Dims& d = weights.dims;
  const std::int64_t groups = call.node.integer("group", 1);
  if (d.size() != 4 || weights.values.empty() || groups < 1 || d[0] % groups != 0 ||
      d[1] * groups != map.channels ||
      call.node.integers("kernel_shape", {d[2], d[3]}) != Dims{d[2], d[3]}) {
    refuse("its weights {} in {} group(s) do not fit its kernel or its input {}", show(d), groups,
           show(chain.dims()));
  }
  const auto gaps = sizes<2>("dilations", call.node.integers("dilations"), 1);
  const Dims extent{(d[2] - 1) * gaps[0] + 1, (d[3] - 1) * gaps[1] + 1};
  chain.convolve(static_cast<int>(d[0]), window_of(call.node, extent, map),
                 [&](int f, int y, int x, int c) {
                   if (y % gaps[0] != 0 || x % gaps[1] != 0) return 0.0;
                   if (c / d[1] != f / (d[0] / groups)) return 0.0;
                   const std::int64_t plane = f * d[1] + c % d[1];
                   return weights.values[(plane * d[2] + y / gaps[0]) * d[3] + x / gaps[1]];
                 });
  if (const Tensor* bias = call.optional(2)) {
    if (count(bias->dims) != d[0]) refuse("its bias {} is not one per filter", show(bias->dims));
    chain.transform(scalar(1), {{d[0], 1, 1}, bias->values});
  }
}

/// A one-dimensional convolution is that of a map one row high.
void conv(const Call& call, Chain& chain) {
  const Dims dims = chain.dims();
  if (dims.size() != 3 || call.operand(1).dims.size() != 3) return conv_2d(call, chain);
  Node node = call.node;
  for (const char* key : {"kernel_shape", "strides", "dilations"}) {
    if (const Dims given = node.integers(key); given.size() == 1) {
      node.numbers[key] = integer_list({1, given[0]});
    }
  }
  if (const Dims pads = node.integers("pads"); pads.size() == 2) {
    node.numbers["pads"] = integer_list({0, pads[0], 0, pads[1]});
  }
  Tensor weights = call.operand(1);
  weights.dims.insert(weights.dims.begin() + 2, 1);
  chain.reshape({dims[0], dims[1], 1, dims[2]});
  conv_2d({node, call.opset, {nullptr, &weights, call.optional(2)}}, chain);
  chain.reshape({1, chain.dims()[1], chain.dims()[3]});
}

void multiply(Chain& chain, const Tensor& matrix, bool by_rows, double factor) {
  const Dims& d = matrix.dims;
  if (d.size() != 2 || matrix.values.empty() || d[by_rows ? 1 : 0] != count(chain.dims())) {
    refuse("its weights {} do not fit its input {}", show(d), show(chain.dims()));
  }
  chain.connect(static_cast<int>(d[by_rows ? 0 : 1]), [&](int neuron, int input) {
    return factor * matrix.values[by_rows ? neuron * d[1] + input : input * d[1] + neuron];
  });
}

/// Early exporters leave the Flatten out.
void gemm(const Call& call, Chain& chain) {
  const Dims& dims = chain.dims();
  if (dims.size() < 2 || dims[call.node.integer("transA", 0) != 0 ? 1 : 0] != 1) {
    refuse("its input {} is not one row an image", show(dims));
  }
  multiply(chain, call.operand(1), call.node.integer("transB", 0) != 0, call.node.real("alpha", 1));
  if (const Tensor* bias = call.optional(2)) {
    const double beta = call.node.real("beta", 1);
    chain.transform(scalar(1), mapped(*bias, [&](double value) { return beta * value; }));
  }
}

void mat_mul(const Call& call, Chain& chain) {
  Dims dims = chain.dims();
  if (dims.empty() || dims.back() != count(dims)) {
    refuse("its input {} is not one row an image", show(dims));
  }
  multiply(chain, call.operand(1), false, 1);
  dims.back() = chain.dims().back();
  chain.reshape(dims);
}

/// What ceil_mode adds after an axis. Its last window must start before the trailing padding.
int overhang(int size, int extent, int stride, int before, int after) {
  const int span = size + before + after - extent;
  if (span % stride == 0) return 0;
  const int last_start = span < 0 ? 0 : (span / stride + 1) * stride;
  return last_start < size + before && -span < stride ? last_start - span : 0;
}

void pool(const Call& call, Chain& chain) {
  const Node& node = call.node;
  const Shape map = chain.nchw();
  if (node.integers("kernel_shape").empty()) refuse("it has no kernel_shape");
  if (sizes<2>("dilations", node.integers("dilations"), 1) != std::array{1, 1}) {
    refuse("dilated pooling is not supported");
  }
  const Window given = window_of(node, node.integers("kernel_shape"), map);
  Window w = given;
  if (node.integer("ceil_mode", 0) != 0) {
    w.pad_bottom += overhang(map.height, w.height, w.stride_y, w.pad_top, w.pad_bottom);
    w.pad_right += overhang(map.width, w.width, w.stride_x, w.pad_left, w.pad_right);
  }
  if (node.op == "MaxPool") return chain.pool(Pool::max, w);
  const bool counts_padding = node.integer("count_include_pad", 0) != 0;
  if (w != (counts_padding ? given : Window{w.height, w.width, w.stride_y, w.stride_x})) {
    refuse(
        "its windows at the edge average fewer values than the others; pool without padding "
        "or ceil_mode, or set count_include_pad");
  }
  chain.pool(Pool::average, w);
}

void global_pool(const Call& call, Chain& chain) {
  const bool max = call.node.op == "GlobalMaxPool" || call.node.op == "ReduceMax";
  chain.pool(max ? Pool::max : Pool::average, {chain.nchw().height, chain.nchw().width});
}

void reduce(const Call& call, Chain& chain) {
  Dims axes = call.list("axes", 1);
  for (std::int64_t& axis : axes) axis = static_cast<std::int64_t>(axis_index(axis, 4));
  std::ranges::sort(axes);
  const bool channel_last = axes == Dims{1, 2};
  if (chain.dims().size() != 4 || (!channel_last && axes != Dims{2, 3})) {
    refuse("it is supported only over the height and the width together");
  }
  if (channel_last) chain.transpose({0, 3, 1, 2});
  global_pool(call, chain);
  if (channel_last) chain.transpose({0, 2, 3, 1});
  if (call.node.integer("keepdims", 1) == 0) chain.reshape({1, count(chain.dims())});
}

void pad(const Call& call, Chain& chain) {
  const std::size_t rank = chain.dims().size();
  Dims pads = call.list("pads", 1);
  const Dims axes = call.list("axes", 3);
  if (pads.empty() || pads.size() != 2 * (axes.empty() ? rank : axes.size())) {
    refuse("its pads {} do not fit its input {}", show(pads), show(chain.dims()));
  }
  if (!axes.empty()) {
    const Dims given = std::exchange(pads, Dims(2 * rank));
    for (std::size_t i = 0; i < given.size(); ++i) {
      pads[i / axes.size() * rank + axis_index(axes[i % axes.size()], rank)] = given[i];
    }
  }
  if (pads == Dims(2 * rank)) return;
  if (const std::string mode = call.node.text("mode", "constant"); mode != "constant") {
    refuse("the mode {} is not supported; pad with zeros", in_quotes(mode));
  }
  if (std::ranges::min(pads) < 0) refuse("negative pads, which crop, are not supported");
  if (pads[0] + pads[rank] > 0) refuse("it pads the batch");
  chain.pad(pads, call.number("value", 2, 0));
}

void batch_normalization(const Call& call, Chain& chain) {
  const auto& outputs = call.node.outputs;  // before opset 14, training shows in having more
  const auto given = std::ssize(outputs) - std::ranges::count(outputs, "");
  if (call.node.integer("training_mode", 0) != 0 || (call.opset < 14 && given > 1)) {
    refuse("it is in training mode; export the model in evaluation mode");
  }
  const std::size_t rank = chain.dims().size();
  Tensor scale = call.operand(1);
  Tensor offset = call.operand(2);
  const Tensor& mean = call.operand(3);
  const Tensor& variance = call.operand(4);
  if (offset.dims != scale.dims || mean.dims != scale.dims || variance.dims != scale.dims ||
      rank < 2 || scale.dims.empty() || scale.dims[0] != chain.dims()[1]) {
    refuse("its parameters do not all fit the channels of its input {}", show(chain.dims()));
  }
  const double epsilon = call.node.real("epsilon", 1e-5);
  for (std::size_t i = 0; i < scale.values.size(); ++i) {
    scale.values[i] /= std::sqrt(variance.values[i] + epsilon);
    offset.values[i] -= mean.values[i] * scale.values[i];
  }
  chain.transform(aligned(scale, 1, rank), aligned(offset, 1, rank));
}

/// The constant of a two-input node, on whichever side it is.
const Tensor& other_operand(const Call& call) {
  if (call.constants.size() != 2) refuse("it is supported with two inputs only");
  return call.operand(call.optional(0) != nullptr ? 0 : 1);
}

void arithmetic(const Call& call, Chain& chain) {
  const std::string& op = call.node.op;
  const bool constant_first = call.optional(0) != nullptr;
  Tensor constant = other_operand(call);
  if (call.node.has("axis")) {  // opset 6 says where the second input's axes start
    constant = aligned(constant, call.node.integer("axis", 0), chain.dims().size());
  }
  if (op == "Add" || op == "Sum") return chain.transform(scalar(1), constant);
  if (op == "Mul") return chain.transform(constant, scalar(0));
  if (op == "Sub" && constant_first) return chain.transform(scalar(-1), constant);
  if (op == "Sub") return chain.transform(scalar(1), mapped(constant, std::negate()));
  if (constant_first) refuse("dividing by the image's values is not supported");
  chain.transform(mapped(constant, [](double value) { return 1 / value; }), scalar(0));
}

void scaler(const Call& call, Chain& chain) {
  const auto list = [&](const char* key, double otherwise) {
    return call.node.has(key) ? call.node.numbers.at(key) : scalar(otherwise);
  };
  chain.transform(scalar(1), mapped(list("offset", 0), std::negate()));
  chain.transform(list("scale", 1), scalar(0));
}

void image_scaler(const Call& call, Chain& chain) {
  const Tensor bias = call.node.has("bias") ? call.node.numbers.at("bias") : scalar(0);
  chain.transform(scalar(call.node.real("scale", 1)), aligned(bias, 1, chain.dims().size()));
}

/// Exporters write the largest float for "no bound".
double bound(double value) { return std::abs(value) >= FLT_MAX ? value * INFINITY : value; }

void clip(const Call& call, Chain& chain) {
  const double low = bound(call.number("min", 1, -INFINITY));
  const double high = bound(call.number("max", 2, INFINITY));
  const Tensor* given = call.optional(call.optional(1) != nullptr ? 1 : 2);
  if (given != nullptr && holds_codes(given->type)) return narrow_codes(low, high, chain);
  chain.clip(low, high);
}

void min_or_max(const Call& call, Chain& chain) {
  const Tensor& constant = other_operand(call);
  if (constant.values.size() != 1 || constant.dims.size() > chain.dims().size()) {
    refuse("it is supported with a single number only");
  }
  if (call.node.op == "Max") return chain.clip(bound(constant.values[0]), INFINITY);
  chain.clip(-INFINITY, bound(constant.values[0]));
}

/// sigmoid x = (1 + tanh(x / 2)) / 2
void sigmoid(const Call& /*call*/, Chain& chain) {
  chain.transform(scalar(0.5), scalar(0));
  chain.tanh();
  chain.transform(scalar(0.5), scalar(0.5));
}

void hard_sigmoid(const Call& call, Chain& chain) {
  chain.transform(scalar(call.node.real("alpha", 0.2)), scalar(call.node.real("beta", 0.5)));
  chain.clip(0, 1);
}

void dropout(const Call& call, Chain& /*chain*/) {
  if (call.number("training_mode", 2, 0) != 0) {
    refuse("it is in training mode; export the model in evaluation mode");
  }
}

void cast(const Call& call, Chain& /*chain*/) {
  if (!casts_to_real(call)) {
    refuse("the image's values can be cast only to a floating-point type");
  }
}

/// Runs the node on the positions of the values, to see which it picks.
void pick(const Call& call, Chain& chain) {
  Tensor positions{chain.dims(), std::vector<double>(count(chain.dims()))};
  std::iota(positions.values.begin(), positions.values.end(), 0);
  Call on_positions = call;
  on_positions.constants[0] = &positions;
  const Tensor picked = fold(on_positions).value_or(Tensor{});
  if (picked.values.empty() || picked.values.size() > positions.values.size()) {
    refuse("it must keep some or all of the image's values, and add none");
  }
  chain.select({picked.dims, {picked.values.begin(), picked.values.end()}});
}

void concat(const Call& call, Chain& /*chain*/) {
  if (call.constants.size() > 1) refuse("it is supported on constants only");
}

}  // namespace

Operator find_operator(const std::string& op) {
  static const std::map<std::string, Operator> operators{
      {"Add", arithmetic},
      {"AveragePool", pool},
      {"BatchNormalization", batch_normalization},
      {"Cast", cast},
      {"CastLike", cast},
      {"Clip", clip},
      {"Concat", concat},
      {"Conv", conv},
      {"DequantizeLinear", dequantise},
      {"Div", arithmetic},
      {"Dropout", dropout},
      {"DynamicQuantizeLinear", [](const Call&, Chain&) {}},  // see composite.cpp
      {"Expand", pick},
      {"Gather", pick},
      {"Gemm", gemm},
      {"GlobalAveragePool", global_pool},
      {"GlobalMaxPool", global_pool},
      {"HardSigmoid", hard_sigmoid},
      {"ImageScaler", image_scaler},
      {"MatMul", mat_mul},
      {"Max", min_or_max},
      {"MaxPool", pool},
      {"Min", min_or_max},
      {"Mul", arithmetic},
      {"Neg", [](const Call&, Chain& chain) { chain.transform(scalar(-1), scalar(0)); }},
      {"Pad", pad},
      {"QuantizeLinear", quantise},
      {"ReduceMax", reduce},
      {"ReduceMean", reduce},
      {"Relu", [](const Call&, Chain& chain) { chain.clip(0, INFINITY); }},
      {"Sigmoid", sigmoid},
      {"Slice", pick},
      {"Sub", arithmetic},
      {"Sum", arithmetic},
      {"Tanh", [](const Call&, Chain& chain) { chain.tanh(); }},
      {"Transpose", [](const Call& c, Chain& chain) { chain.transpose(c.node.integers("perm")); }},
      {"ai.onnx.ml.Scaler", scaler}};
  const auto found = operators.find(op);
  return found == operators.end() ? nullptr : found->second;
}

}  // namespace scgen::onnx_io
