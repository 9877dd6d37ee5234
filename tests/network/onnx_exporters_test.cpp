// The habits of particular exporters.

#include "tests/network/model.h"

namespace scgen::onnx_io {
namespace {

constexpr Window k3x3{3, 3};

TEST(OnnxExporters, NodesMayComeInAnyOrder) {
  for (int seed = 0; seed < 20; ++seed) {
    Model m({8, 7, 2}, seed);
    m.conv(3, k3x3).relu().max_pool({2, 2}).flatten().gemm(5).sigmoid().gemm(3).node("Softmax");
    auto& nodes = m.graph.nodes;
    for (std::size_t i = 1; i < nodes.size(); ++i)
      std::swap(nodes[i], nodes[m.random.below(i + 1)]);
    EXPECT_EQ(m.verify(), "conv1 fc2 fc3");
  }
}

TEST(OnnxExporters, CyclesAndValuesDefinedTwiceAreRefused) {
  Model cycle;
  cycle.flatten().gemm(3).relu().graph.nodes[1].inputs[0] = cycle.tip;
  EXPECT_REFUSED(cycle.import(), "form a cycle: 'n2' depends on itself");
  Model twice;
  twice.flatten().gemm(3).relu().graph.nodes.push_back({"Tanh", "other", {"n1"}, {"n2"}});
  EXPECT_REFUSED(twice.import(), "'n2' is already defined");
}

TEST(OnnxExporters, NodesThatLeadNowhereAreIgnored) {
  Model m;
  m.side("Erf", {"image"});
  m.flatten().gemm(3).side("Relu", {m.tip});
  EXPECT_EQ(m.verify(), "fc1");
}

TEST(OnnxExporters, AKernelWithOnePositionIsADenseLayer) {
  for (const Dims& dims : {Dims{1, 90, 1, 1}, {1, 1, 9, 10}, {1, 5, 3, 6}}) {
    Model m;
    m.conv(3, k3x3).relu().node("Reshape", {m.constant(integer_list(dims))}).x.dims = dims;
    m.conv(6, {static_cast<int>(dims[2]) + 1, static_cast<int>(dims[3]), 1, 1, 1}).tanh();
    EXPECT_EQ(m.conv(4, {}, 2).verify(), "conv1 fc2 conv3");
  }
  Model colour({4, 5, 3});
  colour.node("Reshape", {colour.constant(integer_list({1, 60, 1, 1}))}).x.dims = {1, 60, 1, 1};
  EXPECT_EQ(colour.conv(4, {}).verify(), "fc1");
  EXPECT_EQ(colour.import().input_shape(), (Shape{4, 5, 3}));
}

TEST(OnnxExporters, AConvolutionMayHaveOneDimension) {
  Model m({1, 9, 1}, {-1, 1, 9}, Model::Stored::nchw, 1);
  m.x.dims = {1, 1, 1, 9};
  m.conv(2, {1, 3, 1, 2, 0, 1, 0, 0}).last().numbers = {{"strides", integer_list({2})},
                                                        {"pads", integer_list({1, 0})}};
  m.graph.constants[m.last().inputs[1]].dims = {2, 1, 3};
  EXPECT_EQ(m.flatten().gemm(3).verify(), "conv1 fc2");
}

TEST(OnnxExporters, DynamoComputesConstantsFromTheImagesTypeAndShape) {
  Model m;
  const auto list = [&](const Dims& values) { return m.constant(integer_list(values)); };
  m.conv(3, k3x3);
  std::vector<Node> conv = std::exchange(m.graph.nodes, {});
  m.graph.nodes.resize(1);
  const std::string bias = m.side("CastLike", {conv[0].inputs[2], "image"});
  const std::string open = m.side("Equal", {list({-1}), list({-1})});
  conv[0].inputs[2] =
      m.side("Expand", {bias, m.side("Where", {open, m.side("Abs", {list({-3})}), list({7})})});
  m.graph.nodes[0] = conv[0];
  m.node("CastLike", {"image"}).node("Expand", {m.side("Shape", {m.tip})}).node("Concat");
  m.node("Slice", {list({0}), list({INT32_MAX}), list({1})});
  const std::string rows =
      m.side("Range", {m.constant(integer_scalar(0)), m.constant(integer_scalar(6)),
                       m.constant(integer_scalar(1))});
  m.node("Gather", {rows}, {{"axis", integer_scalar(2)}});
  EXPECT_EQ(m.relu().flatten().gemm(3).verify(), "conv1 fc2");
}

TEST(OnnxExporters, OutputsMayBePickedAndReordered) {
  Model m;
  m.flatten().gemm(5).tanh();
  m.node("Gather", {m.constant(integer_list({4, 0, 2}))}, {{"axis", integer_scalar(1)}});
  m.x = {{1, 3}, {m.x.values[4], m.x.values[0], m.x.values[2]}};
  EXPECT_EQ(m.verify(), "fc1");
}

TEST(OnnxExporters, OnnxRuntimeFusesActivations) {
  Model m;
  m.conv(3, k3x3).each([](double v) { return std::clamp(v, 0.0, 0.5); });
  m.last().op = "com.microsoft.FusedConv";
  m.last().texts["activation"] = "Clip";
  m.last().numbers["activation_params"] = {{2}, {0, 0.5}};
  m.flatten().gemm(4).each([](double v) { return std::tanh(v); });
  m.last().op = "com.microsoft.FusedGemm";
  m.last().texts["activation"] = "Tanh";
  EXPECT_EQ(m.verify(), "conv1 fc2");
}

/// Three outputs, and the node that labels them.
Model labelled(const std::string& op, const Tensor& labels) {
  const bool text = labels.type == Type::text;
  Model m;
  m.flatten().gemm(3).node("Softmax");
  if (op == "ai.onnx.ml.ZipMap") {
    return m.node(op, {}, {{text ? "classlabels_strings" : "classlabels_int64s", labels}});
  }
  m.node("ArgMax", {}, {{"axis", integer_scalar(1)}});
  if (op == "ai.onnx.ml.LabelEncoder") {
    return m.node(op, {},
                  {{"keys_int64s", integer_list({0, 1, 2})},
                   {text ? "values_strings" : "values_int64s", labels}});
  }
  m.tip = m.side(op, {m.constant(labels), m.tip});
  return m;
}

TEST(OnnxExporters, ClassLabelsReorderTheOutputsOrAreRefusedByName) {
  for (const char* op : {"ai.onnx.ml.ZipMap", "ai.onnx.ml.ArrayFeatureExtractor",
                         "ai.onnx.ml.LabelEncoder", "Gather"}) {
    SCOPED_TRACE(op);
    for (const Tensor& labels : {integer_list({2, 0, 1}), text_list({"2", "0", "1"})}) {
      Model m = labelled(op, labels);
      m.x.values = {m.x.values[1], m.x.values[2], m.x.values[0]};  // class 0 is the second output
      EXPECT_EQ(m.verify(), "fc1");
    }
    EXPECT_REFUSED(labelled(op, integer_list({1, 2, 7})).import(), "class labels are 1, 2, 7, but");
    EXPECT_REFUSED(labelled(op, integer_list({0, 1, 1})).import(), "class labels are 0, 1, 1, but");
    EXPECT_REFUSED(labelled(op, integer_list({1, 0})).import(), "class labels");
    EXPECT_REFUSED(labelled(op, text_list({"ant", "bee", "0"})).import(), "'ant', 'bee', '0'");
  }
}

TEST(OnnxExporters, OutputsMustAgreeOnTheLabels) {
  Model m = labelled("ai.onnx.ml.ZipMap", integer_list({2, 0, 1}));
  m.graph.outputs = {{m.tip}, {m.side("ArgMax", {"n2"}, {{"axis", integer_scalar(1)}})}};
  EXPECT_REFUSED(m.import(), "labels 2, 0, 1 and another 0, 1, 2");
}

TEST(OnnxExporters, ScikitLearnGivesTwoClassesOneOutput) {
  Model m;
  m.flatten().gemm(1).node("Sigmoid");
  m.tip = m.side("Concat", {m.side("Sub", {m.constant(real(1)), m.tip}), m.tip},
                 {{"axis", integer_scalar(1)}});
  m.x = {{1, 2}, {-m.x.values[0], m.x.values[0]}};
  EXPECT_EQ(m.node("ArgMax", {}, {{"axis", integer_scalar(1)}}).verify(), "fc1");
}

TEST(OnnxExporters, ScikitLearnsLinearClassifierIsOneLayer) {
  Model m({1, 1, 2});
  m.flatten().node("ai.onnx.ml.LinearClassifier", {},
                   {{"coefficients", {{6}, {1, 2, 3, 4, 5, 6}}},
                    {"intercepts", {{3}, {7, 8, 9}}},
                    {"classlabels_ints", integer_list({1, 2, 0})}});
  m.last().texts["post_transform"] = "SOFTMAX";
  m.last().outputs.emplace_back("chances");
  m.graph.outputs = {{m.tip}, {m.side("ai.onnx.ml.Normalizer", {"chances"})}};
  const Network network = m.import();
  ASSERT_EQ(network.layers.size(), 1);
  EXPECT_THAT(network.layers[0].weights, testing::ElementsAre(5, 6, 1, 2, 3, 4));
  EXPECT_THAT(network.layers[0].bias, testing::ElementsAre(9, 7, 8));
}

}  // namespace
}  // namespace scgen::onnx_io
