#pragma once

// Builds an ONNX graph and, beside it, computes what the graph means for one image: plain loops in
// doubles over NCHW tensors, after the ONNX operator specification and with no code of the
// importer.

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numeric>

#include "scgen/network/evaluate.h"
#include "scgen/network/onnx.h"
#include "scgen/network/onnx/graph.h"
#include "scgen/support/random.h"
#include "tests/testing.h"

namespace scgen::onnx_io {

inline Tensor real(double value) { return {{}, {value}}; }

class Model {
 public:
  using Attributes = std::map<std::string, Tensor>;
  using Index = std::array<std::int64_t, 4>;

  /// `dims` start with the batch size; `stored` is how they hold an image of `shape`.
  enum class Stored { nchw, nhwc };
  Model(const Shape& shape, const Dims& dims, Stored stored, std::uint64_t seed)
      : random(seed), image{shape, {}, {0}} {
    graph.inputs = {{tip, dims}};
    x = {{1, shape.height, shape.width, shape.channels}};
    for (int i = 0; i < shape.size(); ++i) {
      image.pixels.push_back(random.below(256));
      x.values.push_back(image.pixels.back() / 255.0);
    }
    if (stored == Stored::nchw) permute({0, 3, 1, 2});
    x.dims = dims;
    x.dims[0] = 1;
  }
  explicit Model(const Shape& s = {8, 7, 2}, std::uint64_t seed = 1)
      : Model(s, {-1, s.channels, s.height, s.width}, Stored::nchw, seed) {}

  Tensor noise(const Dims& dims, double low = -1, double high = 1) {
    Tensor tensor{dims, std::vector<double>(count(dims))};
    for (double& value : tensor.values) value = static_cast<float>(random.uniform(low, high));
    return tensor;
  }
  std::string constant(Tensor tensor) {
    std::string name = "c" + std::to_string(graph.constants.size());
    graph.constants[name] = std::move(tensor);
    return name;
  }
  /// A node off the chain; returns its output.
  std::string side(const std::string& op, std::vector<std::string> inputs,
                   Attributes numbers = {}) {
    std::string name = "n" + std::to_string(graph.nodes.size());
    graph.nodes.push_back({op, name, std::move(inputs), {name}, std::move(numbers)});
    return name;
  }
  /// A node on the chain, whose meaning the caller computes.
  Model& node(const std::string& op, std::vector<std::string> operands = {},
              Attributes numbers = {}) {
    operands.insert(operands.begin(), tip);
    tip = side(op, std::move(operands), std::move(numbers));
    return *this;
  }
  Model& each(const std::function<double(double)>& function) {
    for (double& value : x.values) value = function(value);
    return *this;
  }

  Model& tanh() {
    return node("Tanh").each([](double v) { return std::tanh(v); });
  }
  Model& relu() {
    return node("Relu").each([](double v) { return std::max(v, 0.0); });
  }
  Model& sigmoid() {
    return node("Sigmoid").each([](double v) { return 1 / (1 + std::exp(-v)); });
  }
  Model& clip(double low, double high) {
    node("Clip", {constant(real(low)), constant(real(high))});
    return each([&](double v) { return std::clamp(v, low, high); });
  }
  Model& flatten() {
    x.dims = {1, count(x.dims)};
    return node("Flatten");
  }
  Model& transpose(const Dims& order) {
    permute(order);
    return node("Transpose", {}, {{"perm", integer_list(order)}});
  }

  /// With a constant for each channel.
  Model& arithmetic(const std::string& op) {
    const Tensor c = noise(x.dims.size() == 4 ? Dims{x.dims[1], 1, 1} : Dims{x.dims[1]}, 0.5, 2);
    per_channel([&](double v, std::size_t i) {
      const double k = c.values[i];
      return op == "Add" ? v + k : op == "Sub" ? v - k : op == "Mul" ? v * k : v / k;
    });
    return node(op, {constant(c)});
  }

  Model& batch_norm(double least_gain = -1) {
    const Dims d{x.dims[1]};
    const Tensor gain = noise(d, least_gain), bias = noise(d), mean = noise(d);
    const Tensor variance = noise(d, 0.5, 2);
    per_channel([&](double v, std::size_t c) {
      return gain.values[c] * (v - mean.values[c]) / std::sqrt(variance.values[c] + 0.125) +
             bias.values[c];
    });
    return node("BatchNormalization",
                {constant(gain), constant(bias), constant(mean), constant(variance)},
                {{"epsilon", real(0.125)}});
  }

  Model& pad(int top, int left, int bottom, int right) {
    fill({1, x.dims[1], x.dims[2] + top + bottom, x.dims[3] + left + right},
         [&](const Index& i) { return at(i[1], i[2] - top, i[3] - left, 0); });
    return node("Pad", {constant(integer_list({0, 0, top, left, 0, 0, bottom, right}))});
  }

  Model& conv(int filters, const Window& w, int groups = 1, int gap = 1) {
    const std::int64_t depth = x.dims[1] / groups;
    const Tensor weights = noise({filters, depth, w.height, w.width}, -0.5, 0.5);
    const Tensor bias = noise({filters});
    fill(slid(filters, w, gap), [&](const Index& i) {
      double sum = bias.values[i[1]];
      auto weight = weights.values.begin() + i[1] * depth * w.size();
      for (int c = 0; c < depth; ++c) {
        for (const double v : under(i[1] / (filters / groups) * depth + c, i, w, gap, 0)) {
          sum += v * *weight++;
        }
      }
      return sum;
    });
    Attributes numbers = attributes(w);
    numbers["group"] = integer_scalar(groups);
    numbers["dilations"] = integer_list({gap, gap});
    return node("Conv", {constant(weights), constant(bias)}, numbers);
  }

  Model& max_pool(const Window& w) {
    fill(slid(x.dims[1], w, 1),
         [&](const Index& i) { return std::ranges::max(under(i[1], i, w, 1, -INFINITY)); });
    return node("MaxPool", {}, attributes(w));
  }
  Model& average_pool(const Window& w) {
    fill(slid(x.dims[1], w, 1), [&](const Index& i) {
      const std::vector<double> values = under(i[1], i, w, 1, 0);
      return std::accumulate(values.begin(), values.end(), 0.0) / w.size();
    });
    Attributes numbers = attributes(w);
    numbers["count_include_pad"] = integer_scalar(1);
    return node("AveragePool", {}, numbers);
  }

  /// Multiplies by [inputs, neurons] `weights`, or by their transpose; adds no node.
  void multiply(const Tensor& weights, bool by_rows = false) {
    const std::int64_t inputs = count(x.dims), neurons = weights.dims[by_rows ? 0 : 1];
    Tensor y{{1, neurons}, std::vector<double>(neurons)};
    for (int n = 0; n < neurons; ++n) {
      for (int i = 0; i < inputs; ++i) {
        y.values[n] += x.values[i] * weights.values[by_rows ? n * inputs + i : i * neurons + n];
      }
    }
    x = y;
  }
  Model& mat_mul(int neurons) {
    const Tensor weights = noise({count(x.dims), neurons});
    multiply(weights);
    return node("MatMul", {constant(weights)});
  }
  Model& gemm(int neurons, bool by_rows = true, double alpha = 1, double beta = 1) {
    const Tensor weights = noise(by_rows ? Dims{neurons, x.dims[1]} : Dims{x.dims[1], neurons});
    const Tensor bias = noise({neurons});
    multiply(weights, by_rows);
    per_channel([&](double v, std::size_t n) { return alpha * v + beta * bias.values[n]; });
    return node(
        "Gemm", {constant(weights), constant(bias)},
        {{"transB", integer_scalar(by_rows)}, {"alpha", real(alpha)}, {"beta", real(beta)}});
  }

  /// The last node, for tests that spell it another way.
  Node& last() { return graph.nodes.back(); }

  std::string bytes() {
    if (graph.outputs.empty()) graph.outputs = {{tip, {-1, count(x.dims)}}};
    return encode(graph);
  }
  Network import() { return parse_onnx(bytes()); }

  /// Imports the graph, expects the computed outputs, and returns the layers' names.
  std::string verify() {
    const Network network = import();
    double largest = 1;
    for (const double value : x.values) largest = std::max(largest, std::abs(value));
    for (const Network& version : {network, parse_onnx(serialize_onnx(network))}) {
      const auto got = evaluate(version, {}, fit_to(image, version.input_shape()));
      EXPECT_THAT(std::vector<double>(got.begin(), got.end()),
                  testing::Pointwise(testing::DoubleNear(1e-4 * largest), x.values));
    }
    std::string names;
    for (const Layer& layer : network.layers) names += (names.empty() ? "" : " ") + layer.name;
    return names;
  }

  Random random;
  Dataset image;
  Graph graph;
  std::string tip = "image";
  Tensor x;

 private:
  static Attributes attributes(const Window& w) {
    return {{"kernel_shape", integer_list({w.height, w.width})},
            {"strides", integer_list({w.stride_y, w.stride_x})},
            {"pads", integer_list({w.pad_top, w.pad_left, w.pad_bottom, w.pad_right})}};
  }
  [[nodiscard]] Dims slid(std::int64_t channels, const Window& w, int gap) const {
    return {1, channels,
            (x.dims[2] + w.pad_top + w.pad_bottom - (w.height - 1) * gap - 1) / w.stride_y + 1,
            (x.dims[3] + w.pad_left + w.pad_right - (w.width - 1) * gap - 1) / w.stride_x + 1};
  }
  [[nodiscard]] double at(std::int64_t c, std::int64_t row, std::int64_t column,
                          double outside) const {
    if (row < 0 || row >= x.dims[2] || column < 0 || column >= x.dims[3]) return outside;
    return x.values[(c * x.dims[2] + row) * x.dims[3] + column];
  }
  [[nodiscard]] std::vector<double> under(std::int64_t c, const Index& i, const Window& w, int gap,
                                          double outside) const {
    std::vector<double> values;
    for (int row = 0; row < w.height; ++row) {
      for (int column = 0; column < w.width; ++column) {
        values.push_back(at(c, i[2] * w.stride_y - w.pad_top + row * gap,
                            i[3] * w.stride_x - w.pad_left + column * gap, outside));
      }
    }
    return values;
  }
  void fill(const Dims& d, const std::function<double(const Index&)>& value) {
    Tensor y{d};
    for (std::int64_t i = 0; i < count(d); ++i) {
      y.values.push_back(value({0, i / d[3] / d[2], i / d[3] % d[2], i % d[3]}));
    }
    x = y;
  }
  void permute(const Dims& order) {
    fill({1, x.dims[order[1]], x.dims[order[2]], x.dims[order[3]]}, [&](const Index& i) {
      Index from{};
      for (int axis = 0; axis < 4; ++axis) from[order[axis]] = i[axis];
      return at(from[1], from[2], from[3], NAN);
    });
  }
  void per_channel(const std::function<double(double, std::size_t)>& function) {
    const std::size_t area = x.values.size() / x.dims[1];
    for (std::size_t i = 0; i < x.values.size(); ++i) x.values[i] = function(x.values[i], i / area);
  }
};

}  // namespace scgen::onnx_io
