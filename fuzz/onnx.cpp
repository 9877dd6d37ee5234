// The ONNX importer. What it accepts must also evaluate, and survive being written and read.

#include "scgen/network/onnx.h"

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

}  // namespace

std::vector<std::string> seeds() {
  Network trained = random_network("5x5,c2k2p2,f2", Pool::average, Activation::relu, 1);
  trained.input.emplace();
  trained.layers[0].scaling.emplace();
  trained.layers[0].weights.assign(8, 0.25);
  return {serialize_onnx(random_network("5x4x2,c2k2p2,f3,f2", Pool::max, Activation::tanh, 1)),
          serialize_onnx(trained), foreign_model()};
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
