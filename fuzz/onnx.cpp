// The ONNX importer. What it accepts must also evaluate, and survive being written and read.

#include "scgen/network/onnx.h"

#include <algorithm>

#include "fuzz/harness.h"
#include "scgen/network/evaluate.h"
#include "scgen/network/onnx/graph.h"
#include "scgen/support/error.h"

namespace scgen::fuzz {
namespace {

using namespace onnx_io;

Tensor halves(const Dims& dims) { return {dims, std::vector<double>(count(dims), 0.5)}; }

/// The habits of other exporters, which scgen's own files lack.
std::string foreign_model() {
  Graph graph{.inputs = {{"x", {2, 5, 5, 2}}}, .outputs = {{"y", {2}}}};
  graph.constants = {{"c", halves({2})},       {"w", halves({2, 1, 2, 2})},
                     {"m", halves({3, 2})},    {"h", halves({})},
                     {"0", integer_list({0})}, {"1", integer_list({1})},
                     {"4", integer_list({4})}, {"p", integer_list({0, 0, 1, 1})}};
  const Tensor zero = integer_scalar(0);
  const Tensor one = integer_scalar(1);
  const Tensor twos = integer_list({2, 2});
  graph.nodes = {{"Sub", "", {"x", "c"}, {"a"}},
                 {"Transpose", "", {"a"}, {"b"}, {{"perm", integer_list({0, 3, 1, 2})}}},
                 {"ConstantOfShape", "", {"4"}, {"z"}, {{"value", integer_list({0})}}},
                 {"Concat", "", {"p", "z"}, {"q"}, {{"axis", zero}}},
                 {"Pad", "", {"b", "q"}, {"d"}},
                 {"Conv",
                  "",
                  {"d", "w", "c"},
                  {"e"},
                  {{"group", integer_scalar(2)}, {"dilations", twos}},
                  {{"auto_pad", "SAME_UPPER"}}},
                 {"Clip", "", {"e", "", "h"}, {"f"}},
                 {"BatchNormalization", "", {"f", "c", "c", "c", "c"}, {"g"}},
                 {"MaxPool",
                  "",
                  {"g"},
                  {"i"},
                  {{"kernel_shape", twos}, {"strides", twos}, {"ceil_mode", one}}},
                 {"Sigmoid", "", {"i"}, {"j"}},
                 {"ReduceMean", "", {"j"}, {"k"}, {{"axes", integer_list({2, 3})}}},
                 {"Shape", "", {"k"}, {"s"}},
                 {"Slice", "", {"s", "0", "1", "0", "1"}, {"n"}},
                 {"Gather", "", {"s", "1"}, {"o"}},
                 {"Concat", "", {"n", "o"}, {"r"}, {{"axis", zero}}},
                 {"Reshape", "", {"k", "r"}, {"l"}},
                 {"Transpose", "", {"m"}, {"t"}},
                 {"MatMul", "", {"l", "t"}, {"u"}},
                 {"Softmax", "", {"u"}, {"v"}},
                 {"ArgMax", "", {"v"}, {"y"}, {{"axis", one}}}};
  return encode(graph);
}

/// Quantised in each of the usual ways, with its nodes in reverse.
std::string quantised_model() {
  Graph graph{.inputs = {{"x", {-1, 1, 3, 3}}}, .outputs = {{"y", {-1, 2}}}};
  graph.constants = {{"s", {{}, {0.004}}},
                     {"z", {{}, {0}, Type::u8}},
                     {"t", {{}, {127}, Type::u8}},
                     {"S", {{2}, {0.01, 0.02}}},
                     {"Z", {{2}, {0, 3}, Type::i8}},
                     {"w", {{2, 1, 2, 2}, {1, -90, 3, 4, 50, 6, -7, 80}, Type::i8}},
                     {"b", {{2}, {9, -9}, Type::i32}},
                     {"m", halves({2, 2})},
                     {"r", integer_list({1, 1, 1, 2})},
                     {"k", halves({2, 1, 1, 2})}};
  graph.nodes = {{"QuantizeLinear", "", {"x", "s", "z"}, {"a"}},
                 {"QLinearConv", "", {"a", "s", "z", "w", "S", "Z", "s", "z", "b"}, {"c"}},
                 {"Clip", "", {"c", "z", "t"}, {"d"}},
                 {"GlobalMaxPool", "", {"d"}, {"e"}},
                 {"DequantizeLinear", "", {"e", "s", "z"}, {"f"}},
                 {"Reshape", "", {"f", "r"}, {"g"}},
                 {"com.microsoft.FusedConv", "", {"g", "k"}, {"h"}, {}, {{"activation", "Tanh"}}},
                 {"Flatten", "", {"h"}, {"i"}},
                 {"QuantizeLinear", "", {"m", "S", "Z"}, {"j"}},
                 {"DynamicQuantizeLinear", "", {"i"}, {"l", "n", "o"}},
                 {"MatMulInteger", "", {"l", "j", "o", "Z"}, {"p"}},
                 {"CastLike", "", {"p", "x"}, {"q"}},
                 {"QuantizeLinear", "", {"q", "S", "Z"}, {"u"}},
                 {"DequantizeLinear", "", {"u", "S", "Z"}, {"y"}}};
  std::ranges::reverse(graph.nodes);
  return encode(graph);
}

/// scikit-learn's heads, with labels out of order.
std::string labelled_model(bool linear) {
  Graph graph{.inputs = {{"x", {-1, 3}}}, .outputs = {{"y"}, {"p"}}};
  const Tensor labels = text_list({"1", "0"});
  const Tensor one = integer_scalar(1);
  graph.constants = {
      {"w", halves({2, 1})}, {"1", {{}, {1}}}, {"l", labels}, {"i", integer_list({2, 0})}};
  graph.nodes = {{"Gather", "", {"x", "i"}, {"a"}, {{"axis", one}}},
                 {"MatMul", "", {"a", "w"}, {"b"}},
                 {"Sigmoid", "", {"b"}, {"c"}},
                 {"Sub", "", {"1", "c"}, {"d"}},
                 {"Concat", "", {"d", "c"}, {"e"}, {{"axis", one}}},
                 {"ArgMax", "", {"e"}, {"f"}, {{"axis", one}}},
                 {"ai.onnx.ml.ArrayFeatureExtractor", "", {"l", "f"}, {"y"}}};
  if (linear) {
    graph.nodes = {{"ai.onnx.ml.LinearClassifier",
                    "",
                    {"x"},
                    {"y", "e"},
                    {{"coefficients", halves({6})}, {"classlabels_strings", labels}}}};
  }
  graph.nodes.push_back({"ai.onnx.ml.ZipMap", "", {"e"}, {"p"}, {{"classlabels_strings", labels}}});
  return encode(graph);
}

}  // namespace

std::vector<std::string> seeds() {
  Network trained = random_network("5x5,c2k2p2,f2", Pool::average, Activation::relu, 1);
  trained.input.emplace();
  trained.layers[0].scaling.emplace();
  trained.layers[0].weights.assign(8, 0.25);
  return {serialize_onnx(random_network("5x4x2,c2k2p2,f3,f2", Pool::max, Activation::tanh, 1)),
          serialize_onnx(trained),
          foreign_model(),
          quantised_model(),
          labelled_model(false),
          labelled_model(true)};
}

void consume(std::string_view bytes) {
  const Network network = parse_onnx(bytes);
  try {
    const Shape& shape = network.input_shape();
    (void)evaluate(network, {}, {shape, std::vector<std::uint8_t>(shape.size(), 1), {0}});
    if (parse_onnx(serialize_onnx(network)).layers.size() != network.layers.size()) {
      fail("writing and reading changed the number of layers");
    }
  } catch (const InputError& error) {
    fail("an accepted model is refused later: {}", error.what());
  }
}

}  // namespace scgen::fuzz
