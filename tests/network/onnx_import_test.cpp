#include <cfloat>

#include "tests/network/model.h"

namespace scgen::onnx_io {
namespace {

constexpr Window k3x3{3, 3};
constexpr Window kSame3x3{3, 3, 1, 1, 1, 1, 1, 1};
constexpr Window kHalving{2, 2, 2, 2};

double accuracy_percent(const Path& model, const InputScaling& input) {
  Dataset images = read_dataset(data_file("mnist"), Split::test);
  images.truncate(1000);
  const Network network = read_onnx(model);
  return 100 - float_error_percent(network, input, fit_to(images, network.input_shape()));
}

// The accuracies are those published with the data, in its SOURCES.md.
TEST(OnnxImport, ExportedModelsReachTheirPublishedAccuracy) {
  REQUIRE_FILE(data_file("mnist"));
  REQUIRE_FILE(data_file("onnx"));
  const InputScaling normalised{1 / 255.0 / 0.3081, -0.1307 / 0.3081};
  const Path folder = data_file("onnx");
  EXPECT_NEAR(accuracy_percent(folder / "pytorch20_lenet_tanh_avgpool_opset10.onnx", normalised),
              98.3, 1e-9);
  EXPECT_NEAR(accuracy_percent(folder / "pytorch19_lenet5_opset11.onnx", normalised), 97.9, 1e-9);
  EXPECT_NEAR(accuracy_percent(folder / "cntk_mnist_opset8.onnx", {1, 0}), 98.7, 1e-9);
}

Window random_window(Model& m, int gap) {
  const auto pick = [&](std::int64_t bound) { return static_cast<int>(m.random.below(bound)); };
  const auto side = [&](std::int64_t size) {
    return 1 + pick(std::min<std::int64_t>(3, (size - 1) / gap + 1));
  };
  Window w{side(m.x.dims[2]), side(m.x.dims[3]), 1 + pick(2), 1 + pick(2)};
  if (pick(2) == 0) return w;
  return {w.height,       w.width,       w.stride_y,     w.stride_x,
          pick(w.height), pick(w.width), pick(w.height), pick(w.width)};
}

void add_pointwise_node(Model& m) {
  switch (m.random.below(7)) {
    case 0:
      m.tanh();
      break;
    case 1:
      m.relu();
      break;
    case 2:
      m.sigmoid();
      break;
    case 3:
      m.clip(-0.25 * static_cast<double>(m.random.below(2)), 0.75);
      break;
    case 4:
      m.batch_norm();
      break;
    default:
      m.arithmetic(std::array{"Add", "Sub", "Mul", "Div"}[m.random.below(4)]);
  }
}

void add_window_node(Model& m) {
  if (m.random.below(4) == 0) m.pad(1, 0, 2, 1);
  const int gap = 1 + static_cast<int>(m.random.below(2));
  const int groups = m.random.below(3) == 0 ? static_cast<int>(m.x.dims[1]) : 1;
  switch (m.random.below(4)) {
    case 0:
      m.max_pool(random_window(m, 1));
      break;
    case 1:
      m.average_pool(random_window(m, 1));
      break;
    default:
      m.conv(groups > 1 ? groups : 2 + gap, random_window(m, gap), groups, gap);
  }
}

TEST(OnnxImport, RandomChainsComputeWhatTheirGraphsMean) {
  for (int seed = 0; seed < 600 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Model m({9, 8, 1 + seed % 3}, seed);
    for (int i = 0; i < seed % 9; ++i) {
      m.random.below(2) == 0 ? add_pointwise_node(m) : add_window_node(m);
    }
    if (seed % 4 == 0) m.transpose({0, 2, 3, 1});
    m.flatten();
    for (int i = 0; i < seed % 5; ++i) add_pointwise_node(seed % 2 == 0 ? m.mat_mul(5) : m.gemm(6));
    m.gemm(4, seed % 2 == 0, 0.5, -2).verify();
  }
}

TEST(OnnxImport, PoolingOnEitherSideOfTheActivationStaysInItsLayer) {
  EXPECT_EQ(Model().conv(3, k3x3).relu().max_pool(kHalving).flatten().gemm(4).verify(),
            "conv1 fc2");
  EXPECT_EQ(Model().conv(3, k3x3).max_pool(kHalving).tanh().flatten().gemm(4).verify(),
            "conv1 fc2");
  EXPECT_EQ(
      Model().conv(3, k3x3).tanh().average_pool(kHalving).conv(2, {2, 2}).verify().substr(0, 11),
      "conv1 conv2");
  EXPECT_EQ(
      Model().conv(3, k3x3).relu().pad(0, 0, 1, 1).max_pool(kHalving).flatten().gemm(4).verify(),
      "conv1 fc2");
}

TEST(OnnxImport, NormalisationFoldsIntoANeighbourWhereThatIsExact) {
  const auto finish = [](Model& m) { return m.flatten().gemm(4).verify(); };
  EXPECT_EQ(finish(Model().conv(3, k3x3).batch_norm().relu()), "conv1 fc2");
  EXPECT_EQ(finish(Model().conv(3, k3x3).relu().batch_norm(0.1).max_pool(kHalving)), "conv1 fc2");
  EXPECT_EQ(finish(Model().conv(3, k3x3).relu().batch_norm().conv(2, k3x3)), "conv1 conv2 fc3");
  EXPECT_EQ(finish(Model().arithmetic("Sub").arithmetic("Div").conv(3, k3x3)), "conv1 fc2");
  EXPECT_EQ(finish(Model().arithmetic("Div").conv(3, kSame3x3)), "conv1 fc2");
  EXPECT_EQ(finish(Model().pad(1, 1, 1, 1).arithmetic("Sub").conv(3, k3x3)), "conv1 fc2");
  EXPECT_EQ(finish(Model().arithmetic("Sub").conv(3, kSame3x3)), "relay1 conv2 fc3");
}

TEST(OnnxImport, ConstantsMayComeFirst) {
  Model m;
  m.flatten().gemm(3);
  m.tip = m.side("Sub", {m.constant(real(2)), m.tip});
  EXPECT_EQ(m.each([](double v) { return 2 - v; }).verify(), "fc1");
}

TEST(OnnxImport, ChannelLastModelsKeepTheirPixelOrder) {
  Model cnn({6, 5, 3}, {-1, 6, 5, 3}, Model::Stored::nhwc, 1);
  cnn.transpose({0, 3, 1, 2}).conv(4, k3x3).transpose({0, 2, 3, 1}).relu().transpose({0, 3, 1, 2});
  cnn.conv(2, {2, 2}).transpose({0, 2, 3, 1}).flatten().mat_mul(4).arithmetic("Add");
  EXPECT_EQ(cnn.verify(), "conv1 conv2 fc3");
  Model mlp({6, 5, 3}, {-1, 6, 5, 3}, Model::Stored::nhwc, 1);
  mlp.flatten().mat_mul(4).verify();
  EXPECT_EQ(mlp.import().input_shape(), (Shape{6, 5, 3}));
}

TEST(OnnxImport, AFlatInputTakesTheShapeItsFirstConvolutionSees) {
  Model m({6, 5, 3}, {-1, 90}, Model::Stored::nchw, 1);
  m.node("Reshape", {m.constant(integer_list({0, 3, 6, -1}))}).x.dims = {1, 3, 6, 5};
  m.conv(2, k3x3).flatten().gemm(3).verify();
  EXPECT_EQ(m.import().input_shape(), (Shape{6, 5, 3}));
}

TEST(OnnxImport, ReshapeFollowsAShapeChainAtAnyBatchSize) {
  for (const std::int64_t batch : {-1, 1, 64, 100'000}) {
    Model m({8, 7, 2}, {batch, 2, 8, 7}, Model::Stored::nchw, 1);
    m.conv(3, k3x3);
    const std::string size =
        m.side("Gather", {m.side("Shape", {m.tip}), m.constant(integer_scalar(0))});
    const std::string shape = m.side("Concat",
                                     {m.side("Unsqueeze", {size, m.constant(integer_list({0}))}),
                                      m.side("Constant", {}, {{"value", integer_list({-1})}})},
                                     {{"axis", integer_scalar(0)}});
    m.node("Reshape", {shape}).x.dims = {1, 90};
    EXPECT_EQ(m.gemm(4).node("Dropout").node("Identity").node("Softmax").verify(), "conv1 fc2");
  }
}

TEST(OnnxImport, PadsComputedTheWayPyTorchDoesAreFolded) {
  Model m;
  const auto list = [&](const Dims& values) { return m.constant(integer_list(values)); };
  const std::string zeros = m.side("ConstantOfShape", {list({4})}, {{"value", integer_list({0})}});
  std::string pads = m.side("Concat", {list({1, 2, 0, 3}), zeros}, {{"axis", integer_scalar(0)}});
  pads = m.side("Reshape", {pads, list({-1, 2})});
  pads = m.side("Slice", {pads, list({-1}), list({-1000}), list({0}), list({-1})});
  pads = m.side("Reshape", {m.side("Transpose", {pads}), list({-1})});
  pads = m.side("Cast", {pads}, {{"to", integer_scalar(7)}});
  m.pad(0, 1, 3, 2).last().inputs[1] = pads;
  EXPECT_EQ(m.conv(2, k3x3).flatten().gemm(3).verify(), "conv1 fc2");
}

TEST(OnnxImport, AutoPadPutsTheOddPixelOnTheNamedSide) {
  for (const auto& [mode, window] : {std::pair{"SAME_UPPER", Window{3, 2, 2, 1, 0, 0, 1, 1}},
                                     {"SAME_LOWER", {3, 2, 2, 1, 1, 1, 0, 0}},
                                     {"VALID", {3, 2, 2, 1}}}) {
    Model m;
    m.conv(2, window).last().numbers.erase("pads");
    m.last().texts["auto_pad"] = mode;
    m.flatten().gemm(3).verify();
  }
}

TEST(OnnxImport, CeilModeKeepsAPartialWindowThatStartsOnTheMap) {
  Model partial;  // 6 x 5 after the convolution
  partial.conv(2, k3x3).max_pool({2, 2, 2, 2, 0, 0, 0, 1}).last().numbers.erase("pads");
  partial.last().numbers["ceil_mode"] = integer_scalar(1);
  partial.flatten().gemm(3).verify();
  Model outside;
  outside.conv(2, k3x3).max_pool({2, 2, 2, 2, 1, 1, 1, 1}).last().numbers["ceil_mode"] =
      integer_scalar(1);
  outside.flatten().gemm(3).verify();
}

TEST(OnnxImport, GlobalPoolingHasSeveralSpellings) {
  for (const std::string op : {"GlobalAveragePool", "ReduceMean", "GlobalMaxPool", "ReduceMax"}) {
    Model m;
    m.conv(4, k3x3).relu();
    (op.find("Max") != std::string::npos ? m.max_pool({6, 5}) : m.average_pool({6, 5})).last().op =
        op;
    m.last().numbers = {{"axes", integer_list({-1, 2})}};
    EXPECT_EQ(m.node("Squeeze", {m.constant(integer_list({2, 3}))}).verify(), "conv1");
  }
  Model keras;
  keras.conv(4, k3x3).average_pool({6, 5}).last().op = "Transpose";
  keras.last().numbers = {{"perm", integer_list({0, 2, 3, 1})}};
  keras.node("ReduceMean", {}, {{"axes", integer_list({1, 2})}, {"keepdims", integer_scalar(0)}});
  keras.x.dims = {1, 4};
  EXPECT_EQ(keras.gemm(3).verify(), "conv1 fc2");
}

TEST(OnnxImport, ClipsBecomeReluCeilings) {
  Model relu6;
  EXPECT_EQ(relu6.flatten().gemm(9).clip(0, 6).gemm(3).import().layers[0].ceiling, 6);
  Model pair;
  pair.flatten()
      .gemm(9)
      .node("Max", {pair.constant(real(0))})
      .node("Min", {pair.constant(real(1))});
  EXPECT_EQ(pair.each([](double v) { return std::clamp(v, 0.0, 1.0); }).gemm(3).verify(),
            "fc1 fc2");
  EXPECT_EQ(Model().flatten().gemm(9).clip(-FLT_MAX, 1).gemm(3).verify(), "fc1 fc2");
  EXPECT_REFUSED(Model().flatten().gemm(9).clip(-1e9, 1).import(), "remove the bound");
}

TEST(OnnxImport, Opset6BroadcastsFromTheAxisItNames) {
  Model m;
  m.graph.opset = 6;
  m.conv(5, k3x3).arithmetic("Add").last().numbers = {{"axis", integer_scalar(1)}};
  m.graph.constants[m.last().inputs[1]].dims = {5};  // the map is 5 wide too
  m.relu().flatten().gemm(3).node("Softmax").verify();
}

TEST(OnnxImport, WeightsMayBeDequantisedPerChannel) {
  Model m({1, 1, 2});
  m.flatten().multiply({{2, 2}, {(5 - 1) * 0.5, (-7 - 2) * 0.25, (127 - 1) * 0.5, (0 - 2) * 0.25}});
  const std::string weights = m.side(
      "DequantizeLinear", {m.constant({{2, 2}, {5, -7, 127, 0}, Type::i8}),
                           m.constant({{2}, {0.5, 0.25}}), m.constant({{2}, {1, 2}, Type::i8})});
  m.node("MatMul", {weights}).verify();
}

TEST(OnnxImport, ScikitLearnClassifiersEndInLabelsAndProbabilities) {
  const auto classifier = [](const Dims& classes) {
    Model m({4, 4, 1}, {-1, 16}, Model::Stored::nchw, 1);
    m.node("Cast", {}, {{"to", integer_scalar(1)}});
    m.node("ai.onnx.ml.Scaler", {}, {{"offset", real(0.5)}, {"scale", real(3)}});
    m.each([](double v) { return (v - 0.5) * 3; }).mat_mul(5).arithmetic("Add").relu().mat_mul(3);
    m.node("Softmax").node("Identity").side("ai.onnx.ml.ZipMap", {m.tip});
    m.node("ArgMax", {}, {{"axis", integer_scalar(1)}});
    m.tip = m.side("ai.onnx.ml.ArrayFeatureExtractor", {m.constant(integer_list(classes)), m.tip});
    return m.node("Reshape", {m.constant(integer_list({-1}))})
        .node("Cast", {}, {{"to", integer_scalar(7)}});
  };
  EXPECT_EQ(classifier({0, 1, 2}).verify(), "fc1 fc2");
  EXPECT_REFUSED(classifier({1, 2, 7}).import(), "labels are 1, 2, 7");
}

TEST(OnnxImport, ASoftmaxMayBeSpeltOut) {
  const auto spelt = [](const char* join) {
    const Model::Attributes classes{{"axes", integer_list({-1})}};
    Model m;
    m.flatten().gemm(3);
    m.node("Sub", {m.side("ReduceMax", {m.tip}, classes)}).node("Exp");
    return m.node(join, {m.side("ReduceSum", {m.tip}, classes)}).node("Log");
  };
  EXPECT_EQ(spelt("Div").verify(), "fc1");
  EXPECT_REFUSED(spelt("Sub").import(), "it joins");
}

TEST(OnnxImport, SpatialOutputsKeepTheGraphsNumbering) {
  EXPECT_EQ(Model().conv(2, k3x3).flatten().verify(), "conv1 relay2");
}

TEST(OnnxImport, AnUnsupportedNodeIsNamed) {
  EXPECT_REFUSED(Model().conv(2, k3x3).node("LeakyRelu").import(),
                 "'LeakyRelu' node 'n1': the operator is not supported");
  Model constants;
  constants.node("Add", {constants.side("RandomNormal", {})});
  EXPECT_REFUSED(constants.flatten().gemm(3).import(), "'RandomNormal' node 'n0'");
}

TEST(OnnxImport, GraphsThatAreNotChainsAreRefused) {
  Model residual;
  EXPECT_REFUSED(residual.conv(2, kSame3x3).node("Add", {"image"}).import(),
                 "joins 'n0' and 'image'");
  Model fork;
  fork.conv(2, k3x3);
  fork.graph.outputs = {{fork.tip}, {fork.side("Relu", {"image"})}};
  EXPECT_REFUSED(fork.import(), "branches at 'image'");
  Model dangling;
  dangling.graph.outputs = {{"absent", {-1, 3}}};
  EXPECT_REFUSED(dangling.flatten().gemm(3).import(), "none of its outputs holds scores");
  EXPECT_REFUSED(Model().flatten().import(), "no Conv, Gemm or MatMul");
}

TEST(OnnxImport, WhatCannotBeExactIsRefused) {
  EXPECT_REFUSED(Model().transpose({0, 1, 3, 2}).conv(2, k3x3).import(), "rearrangement");
  EXPECT_REFUSED(Model().pad(1, 1, 1, 1).arithmetic("Sub").conv(2, kSame3x3).import(),
                 "padded with a value other than zero");
  EXPECT_REFUSED(Model().flatten().gemm(3).node("Softmax").gemm(3).import(),
                 "must end the network");
  EXPECT_REFUSED(
      Model().flatten().gemm(3).node("Softmax", {}, {{"axis", integer_scalar(0)}}).import(),
      "must span all");
  EXPECT_REFUSED(Model().node("Cast", {}, {{"to", integer_scalar(6)}}).import(), "floating-point");
  Model edge;
  edge.conv(2, k3x3).average_pool(kSame3x3).last().numbers.erase("count_include_pad");
  EXPECT_REFUSED(edge.import(), "average fewer values");
  Model mirrored;
  mirrored.pad(1, 1, 1, 1).last().texts["mode"] = "reflect";
  EXPECT_REFUSED(mirrored.import(), "'reflect' is not supported");
  Model mean_image;
  mean_image.node("Sub", {mean_image.constant(mean_image.noise({8, 7}))});
  EXPECT_REFUSED(mean_image.conv(2, k3x3).import(), "from pixel to pixel");
  Model batch({8, 7, 2}, {4, 2, 8, 7}, Model::Stored::nchw, 1);
  EXPECT_REFUSED(batch.node("Reshape", {batch.constant(integer_list({1, -1}))}).import(),
                 "mixes the images");
}

TEST(OnnxImport, WeightsOfTheWrongShapeOrWithNanAreRefused) {
  Model m;
  m.conv(2, k3x3).flatten().gemm(3);
  const auto altered = [&](const char* name, const std::function<void(Tensor&)>& alter) {
    Model copy = m;
    alter(copy.graph.constants.at(name));
    return copy.import();
  };
  const std::string kernel = m.graph.nodes[0].inputs[1];
  const std::string matrix = m.last().inputs[1];
  EXPECT_REFUSED(altered(kernel.c_str(), [](Tensor& t) { t.values[5] = NAN; }), "NaN");
  EXPECT_REFUSED(altered(matrix.c_str(), [](Tensor& t) { t.values[0] = INFINITY; }), "NaN or inf");
  EXPECT_REFUSED(altered(kernel.c_str(), [](Tensor& t) { t.dims = {4, 1, 3, 3}; }), "do not fit");
  EXPECT_REFUSED(altered(matrix.c_str(), [](Tensor& t) { t.dims = {6, 30}; }), "do not fit");
  EXPECT_REFUSED(altered(matrix.c_str(), [](Tensor& t) { t.values.pop_back(); }),
                 "holds 179 values where its shape needs 180");
}

TEST(OnnxImport, SizesBeyondTheLimitsAreRefusedBeforeTheyAreAllocated) {
  constexpr std::int64_t kHuge = 1'000'000;
  Model input;
  input.graph.inputs[0].dims = {1, kHuge, kHuge, kHuge};
  EXPECT_REFUSED(input.import(), "limit of 1048576");
  Model tensor;
  tensor.constant({{kHuge, kHuge, kHuge, kHuge}});
  EXPECT_REFUSED(tensor.import(), "limit of 4000000");
  Model computed;
  computed.node(
      "Add", {computed.side("ConstantOfShape", {computed.constant(integer_list({kHuge, kHuge}))})});
  EXPECT_REFUSED(computed.import(), "limit of 4000000");
  Model padded;
  padded.node("Pad", {padded.constant(integer_list({0, 0, kHuge, kHuge, 0, 0, 0, 0}))});
  EXPECT_REFUSED(padded.import(), "limit of 1048576");
  Model dilated;
  dilated.conv(2, k3x3).last().numbers["dilations"] = integer_list({9999, 9999});
  dilated.last().numbers["pads"] = integer_list({9999, 9999, 9999, 9999});
  EXPECT_REFUSED(dilated.import(), "the limit is 65536");
  Model endless;
  for (int i = 0; i <= kMaxNodes; ++i) endless.node("Identity");
  EXPECT_REFUSED(endless.import(), "the limit is 4096");
}

}  // namespace
}  // namespace scgen::onnx_io
