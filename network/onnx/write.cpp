// A network as a plain NCHW graph of opset 13.

#include <algorithm>
#include <cmath>
#include <optional>

#include "scgen/network/onnx.h"
#include "scgen/network/onnx/graph.h"
#include "scgen/network/onnx/metadata.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

using namespace onnx_io;

/// The largest relative error of storing `weights` as bytes times `step`; 1 or more if they do not
/// fit at all.
double grid_error(const std::vector<double>& weights, float step) {
  constexpr double kTolerance = 0x1p-21;  // a few roundings to float
  double worst = 0;
  for (const double weight : weights) {
    if (weight == 0) continue;
    const double code = std::round(weight / step);
    worst = std::max(worst, std::abs(static_cast<float>(code * step) / weight - 1));
    if (code < -128 || code > 127 || worst > kTolerance) return 1;
  }
  return worst;
}

/// Tries each code that the largest weight might have, and the floats next to the step it implies.
std::optional<float> grid_step(const std::vector<double>& weights) {
  double largest = 0;
  for (const double weight : weights) largest = std::max(largest, std::abs(weight));
  if (largest == 0) return 1.0F;
  std::optional<float> best;
  double least = 1;
  for (int code = 1; code <= 128 && least > 0; ++code) {
    const auto near = static_cast<float>(largest / code);
    for (const float step : {near, std::nextafter(near, 0.0F), std::nextafter(near, INFINITY)}) {
      if (const double error = std::isnormal(step) ? grid_error(weights, step) : 1; error < least) {
        least = error;
        best = step;
      }
    }
  }
  return best;
}

/// [filter][channel][y][x], which is also what Gemm needs after Flatten.
std::vector<double> channel_first(const Layer& layer) {
  std::vector<double> weights;
  weights.reserve(layer.weights.size());
  const int channels = layer.input.channels;
  for (int f = 0; f < layer.filters; ++f) {
    for (int c = 0; c < channels; ++c) {
      for (int tap = 0; tap < layer.kernel.size(); ++tap) {
        weights.push_back(layer.weights[f * layer.fan_in() + tap * channels + c]);
      }
    }
  }
  return weights;
}

void set_window(Node& node, const Window& w) {
  node.numbers["kernel_shape"] = integer_list({w.height, w.width});
  node.numbers["strides"] = integer_list({w.stride_y, w.stride_x});
  node.numbers["pads"] = integer_list({w.pad_top, w.pad_left, w.pad_bottom, w.pad_right});
}

class Writer {
 public:
  explicit Writer(const Network& network) {
    const Shape& in = network.input_shape();
    graph_.inputs = {{value_, {-1, in.channels, in.height, in.width}}};
    graph_.metadata = metadata_of(network);
    for (std::size_t i = 0; i < network.layers.size(); ++i) {
      prefix_ = fmt::format("layer{}.", i);
      add_layer(network.layers[i]);
    }
    prefix_ = "output.";
    if (!flat_) {  // outputs are numbered channel-last
      add("Transpose").numbers["perm"] = integer_list({0, 2, 3, 1});
      add("Flatten");
    }
    graph_.nodes.back().outputs = {"output"};
    graph_.outputs = {{"output", {-1, network.classes()}}};
  }

  [[nodiscard]] const Graph& graph() const { return graph_; }

 private:
  Node& add(const std::string& op, std::vector<std::string> operands = {}) {
    operands.insert(operands.begin(), value_);
    value_ = prefix_ + op;
    return graph_.nodes.emplace_back(Node{op, value_, std::move(operands), {value_}});
  }

  std::string constant(const char* name, Tensor tensor) {
    graph_.constants[prefix_ + name] = std::move(tensor);
    return prefix_ + name;
  }

  std::string add_weights(Tensor weights) {
    const std::optional<float> step = grid_step(weights.values);
    if (!step) return constant("weights", std::move(weights));
    for (double& weight : weights.values) weight = std::round(weight / *step);
    weights.type = Type::i8;
    graph_.nodes.push_back({"DequantizeLinear",
                            prefix_ + "DequantizeLinear",
                            {constant("codes", std::move(weights)), constant("step", {{}, {*step}}),
                             constant("zero", {{}, {0}, Type::i8})},
                            {prefix_ + "weights"}});
    return prefix_ + "weights";
  }

  void add_products(const Layer& layer) {
    const Shape& in = layer.input;
    const Window& kernel = layer.kernel;
    const bool dense = kernel == Window{in.height, in.width} && layer.pool == Pool::none;
    const Dims dims = dense ? Dims{layer.filters, layer.fan_in()}
                            : Dims{layer.filters, in.channels, kernel.height, kernel.width};
    const std::vector<std::string> operands{
        add_weights({dims, channel_first(layer)}),
        constant("bias", {{layer.filters}, {layer.bias.begin(), layer.bias.end()}})};
    if (dense) {
      if (!flat_) add("Flatten");
      add("Gemm", operands).numbers["transB"] = integer_scalar(1);
    } else {
      if (flat_) add("Reshape", {constant("shape", integer_list({-1, in.channels, 1, 1}))});
      set_window(add("Conv", operands), kernel);
    }
    flat_ = dense;
  }

  void add_activation(const Layer& layer) {
    if (layer.activation == Activation::tanh) add("Tanh");
    if (layer.activation != Activation::relu) return;
    if (std::isinf(layer.ceiling)) {
      add("Relu");
    } else {
      add("Clip", {constant("floor", {{}, {0}}), constant("ceiling", {{}, {layer.ceiling}})});
    }
  }

  void add_layer(const Layer& layer) {
    const bool pool_last = layer.pool == Pool::average && layer.pool_after_activation;
    add_products(layer);
    if (pool_last) add_activation(layer);
    if (layer.pool != Pool::none) {
      set_window(add(layer.pool == Pool::max ? "MaxPool" : "AveragePool"), layer.pool_window);
    }
    if (!pool_last) add_activation(layer);
  }

  Graph graph_;
  std::string prefix_;
  std::string value_ = "input";
  bool flat_ = false;
};

}  // namespace

std::string serialize_onnx(const Network& network) {
  check(network);
  return encode(Writer(network).graph());
}

}  // namespace scgen
