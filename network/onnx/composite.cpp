#include "scgen/network/onnx/composite.h"

#include <utility>

#include "scgen/support/error.h"

namespace scgen::onnx_io {
namespace {

using Attributes = std::map<std::string, Tensor>;

Attributes along(std::int64_t axis) { return {{"axis", integer_scalar(axis)}}; }

/// Appends the parts of one node. Each adder returns the name of its result.
class Expansion {
 public:
  Expansion(const Node& whole, std::vector<Node>& nodes) : whole_(whole), nodes_(nodes) {}

  [[nodiscard]] const Node& whole() const { return whole_; }
  [[nodiscard]] std::string input(std::size_t i) const {
    return i < whole_.inputs.size() ? whole_.inputs[i] : "";
  }

  std::string add(const std::string& op, std::vector<std::string> inputs, Attributes numbers = {}) {
    std::string result = fmt::format("{}#{}", whole_.outputs[0], nodes_.size());
    nodes_.push_back({op,
                      whole_.name.empty() ? whole_.outputs[0] : whole_.name,
                      std::move(inputs),
                      {result},
                      std::move(numbers)});
    return result;
  }
  /// The part that takes the node's attributes.
  std::string add_core(const std::string& op, std::vector<std::string> inputs) {
    std::string result = add(op, std::move(inputs), whole_.numbers);
    nodes_.back().texts = whole_.texts;
    return result;
  }
  std::string constant(Tensor value) { return add("Constant", {}, {{"value", std::move(value)}}); }

  /// Input `first`, whose scale and zero point are the two inputs after it.
  std::string dequantised(std::size_t first, std::int64_t axis = 1) {
    return add("DequantizeLinear", {input(first), input(first + 1), input(first + 2)}, along(axis));
  }
  /// The bias of a product of inputs 0 and 3, which is in steps of both their scales.
  std::string bias(std::size_t index) {
    if (input(index).empty()) return "";
    return add("DequantizeLinear", {input(index), add("Mul", {input(1), input(4)})}, along(-1));
  }
  /// Gives `value` as codes, by the scale at input `first` and the zero point after it.
  void give_quantised(const std::string& value, std::size_t first) {
    if (input(first + 1).empty()) refuse("it has no zero point for its output");
    give(add("QuantizeLinear", {value, input(first), input(first + 1)}));
  }
  void give(const std::string& value, std::size_t output = 0) {
    if (output >= whole_.outputs.size()) return;
    nodes_.push_back({"Identity", whole_.name, {value}, {whole_.outputs[output]}});
  }

 private:
  const Node& whole_;
  std::vector<Node>& nodes_;
};

void quantised_conv(Expansion& e, const std::string& op) {
  e.give_quantised(e.add_core(op, {e.dequantised(0), e.dequantised(3, 0), e.bias(8)}), 6);
}

void quantised_gemm(Expansion& e, const std::string& op) {
  Attributes numbers = e.whole().numbers;
  numbers["beta"] = {{}, {e.whole().real("alpha", 1)}};
  const std::int64_t axis = e.whole().integer("transB", 0) != 0 ? 0 : 1;
  const std::string sum = e.add(op, {e.dequantised(0), e.dequantised(3, axis), e.bias(6)}, numbers);
  e.input(7).empty() ? e.give(sum) : e.give_quantised(sum, 7);
}

void quantised_binary(Expansion& e, const std::string& op) {
  e.give_quantised(e.add(op, {e.dequantised(0), e.dequantised(3)}), 6);
}

void quantised_unary(Expansion& e, const std::string& op) {
  if (e.whole().integer("channels_last", 0) != 0) refuse("channels_last is not supported");
  e.give_quantised(e.add_core(op, {e.dequantised(0)}), 3);
}

void integer_product(Expansion& e, const std::string& op) {
  const std::string one = e.constant({{}, {1}});
  const auto centred = [&](std::size_t i, std::int64_t axis) {
    return e.add("DequantizeLinear", {e.input(i), one, e.input(i + 2)}, along(axis));
  };
  e.give(e.add_core(op, {centred(0, 1), centred(1, op == "Conv" ? 0 : 1)}));
}

/// Its range is that of each tensor it sees, so only its rounding could change a value.
void dynamic_quantiser(Expansion& e, const std::string& op) {
  e.give(e.add(op, {e.input(0)}));
  e.give(e.constant({{}, {1}}), 1);
  e.give(e.constant({{}, {0}, Type::u8}), 2);
}

void fused(Expansion& e, const std::string& op) {
  const Node& node = e.whole();
  if (!e.input(3).empty()) refuse("it adds a second map; only chains of layers are supported");
  const std::string sum = e.add_core(op, node.inputs);
  const std::string activation = node.text("activation", "Identity");
  Attributes numbers;
  for (const std::string key : {"alpha", "beta"}) {
    if (node.has("activation_" + key)) numbers[key] = node.numbers.at("activation_" + key);
  }
  if (const auto given = node.numbers.find("activation_params");
      given != node.numbers.end() && given->second.values.size() == 2) {
    numbers[activation == "Clip" ? "min" : "alpha"] = {{}, {given->second.values[0]}};
    numbers[activation == "Clip" ? "max" : "beta"] = {{}, {given->second.values[1]}};
  }
  e.give(e.add(activation, {sum}, numbers));
}

void linear_classifier(Expansion& e, const std::string& op) {
  const Node& node = e.whole();
  const char* key = node.has("classlabels_strings") ? "classlabels_strings" : "classlabels_ints";
  if (!node.has(key) || !node.has("coefficients")) refuse("it lacks its labels or coefficients");
  const Tensor& labels = node.numbers.at(key);
  const std::string weights =
      e.add("Reshape", {e.constant(node.numbers.at("coefficients")),
                        e.constant(integer_list({std::ssize(labels.values), -1}))});
  const std::string bias = node.has("intercepts") ? e.constant(node.numbers.at("intercepts")) : "";
  const std::string scores =
      e.add(op, {e.input(0), weights, bias}, {{"transB", integer_scalar(1)}});
  e.give(e.add("Gather", {e.constant(labels), e.add("ArgMax", {scores}, along(1))}));
  const std::string transform = node.text("post_transform", "NONE");
  if (transform != "NONE" && transform != "SOFTMAX" && transform != "LOGISTIC") {
    refuse("the post_transform {} is not supported", in_quotes(transform));
  }
  const char* last = transform == "SOFTMAX" ? "Softmax" : "Sigmoid";
  e.give(transform == "NONE" ? scores : e.add(last, {scores}, along(1)), 1);
}

void renamed(Expansion& e, const std::string& op) { e.give(e.add_core(op, e.whole().inputs)); }

struct Composite {
  void (*expand)(Expansion&, const std::string& core);
  std::string core;
};

}  // namespace

void expand_composites(Graph& graph) {
  static const std::map<std::string, Composite> composites{
      {"ConvInteger", {integer_product, "Conv"}},
      {"DynamicQuantizeLinear", {dynamic_quantiser, "DynamicQuantizeLinear"}},
      {"MatMulInteger", {integer_product, "MatMul"}},
      {"QLinearConv", {quantised_conv, "Conv"}},
      {"QLinearMatMul", {quantised_binary, "MatMul"}},
      {"ai.onnx.ml.LinearClassifier", {linear_classifier, "Gemm"}},
      {"com.microsoft.DequantizeLinear", {renamed, "DequantizeLinear"}},
      {"com.microsoft.FusedConv", {fused, "Conv"}},
      {"com.microsoft.FusedGemm", {fused, "Gemm"}},
      {"com.microsoft.QGemm", {quantised_gemm, "Gemm"}},
      {"com.microsoft.QLinearAdd", {quantised_binary, "Add"}},
      {"com.microsoft.QLinearAveragePool", {quantised_unary, "AveragePool"}},
      {"com.microsoft.QLinearGlobalAveragePool", {quantised_unary, "GlobalAveragePool"}},
      {"com.microsoft.QLinearMul", {quantised_binary, "Mul"}},
      {"com.microsoft.QLinearSigmoid", {quantised_unary, "Sigmoid"}},
      {"com.microsoft.QLinearSoftmax", {quantised_unary, "Softmax"}},
      {"com.microsoft.QuantizeLinear", {renamed, "QuantizeLinear"}}};
  for (Node& node : std::exchange(graph.nodes, {})) {
    const auto composite = composites.find(node.op);
    if (composite == composites.end() || node.outputs.empty()) {
      graph.nodes.push_back(std::move(node));
      continue;
    }
    try {
      Expansion expansion(node, graph.nodes);
      composite->second.expand(expansion, composite->second.core);
    } catch (const InputError& error) {
      refuse("{}: {}", mention(node), error.what());
    }
  }
}

}  // namespace scgen::onnx_io
