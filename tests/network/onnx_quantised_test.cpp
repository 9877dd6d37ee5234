#include "tests/network/model.h"

namespace scgen::onnx_io {
namespace {

constexpr Window k3x3{3, 3};
constexpr Window kHalving{2, 2, 2, 2};

using Names = std::vector<std::string>;

/// The scale and zero point of 8-bit codes.
struct Grid {
  double step;
  double zero = 0;
  Type type = Type::u8;

  [[nodiscard]] double lowest() const { return type == Type::u8 ? 0 : -128; }
  [[nodiscard]] double saturated(double value) const {
    return std::clamp(value, (lowest() - zero) * step, (lowest() + 255 - zero) * step);
  }
  Names in(Model& m) const { return {m.constant(real(step)), m.constant({{}, {zero}, type})}; }
};

Model& quantise(Model& m, const Grid& grid) {
  m.node("QuantizeLinear", grid.in(m)).node("DequantizeLinear", grid.in(m));
  return m.each([&](double v) { return grid.saturated(v); });
}

Names operator+(Names a, const Names& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

constexpr Grid kPixels{1 / 255.0F};
constexpr Grid kRectifier{1.0 / 256};
constexpr Grid kBothSigns{1.0 / 256, 100};

TEST(OnnxQuantised, AReluThatWasFoldedIntoARangeComesBack) {
  for (const Grid& grid : {kRectifier, Grid{1.0 / 256, -128, Type::i8}}) {
    Model m;
    quantise(quantise(m, kPixels).conv(3, k3x3), grid).max_pool(kHalving);
    quantise(quantise(m, grid).flatten(), grid).gemm(4);
    EXPECT_EQ(m.verify(), "conv1 fc2");
    EXPECT_EQ(m.import().layers[0].activation, Activation::relu);
    EXPECT_FLOAT_EQ(m.import().layers[0].ceiling, 255.0 / 256);
  }
}

TEST(OnnxQuantised, RangesAroundABiasAndAReluShareOneLayer) {
  Model m;
  quantise(quantise(m.flatten().mat_mul(20), kBothSigns).arithmetic("Sub"), {1.0 / 32, 90}).relu();
  EXPECT_EQ(quantise(m, kRectifier).gemm(3).verify(), "fc1 fc2");
  Model pooled;
  quantise(quantise(pooled.conv(3, k3x3), kBothSigns).max_pool(kHalving), kBothSigns).relu();
  EXPECT_EQ(pooled.conv(2, {3, 3, 1, 1, 1, 1, 1, 1}).flatten().gemm(3).verify(), "conv1 conv2 fc3");
}

TEST(OnnxQuantised, ARangeCostsARelayOnlyWhereItShowsThroughATanh) {
  Model wide;
  quantise(wide.flatten().gemm(9), {1.0 / 16, 0, Type::i8}).tanh();
  wide.node("QuantizeLinear", Grid{1.0 / 128, 128}.in(wide));
  EXPECT_EQ(wide.node("DequantizeLinear", Grid{1.0 / 128, 128}.in(wide)).gemm(3).verify(),
            "fc1 fc2");
  Model narrow;
  EXPECT_EQ(quantise(narrow.flatten().gemm(9), kBothSigns).tanh().gemm(3).verify(),
            "fc1 relay2 fc3");
}

TEST(OnnxQuantised, TheScoresKeepTheirOrderBeyondTheirRange) {
  Model m;
  const Tensor scores = m.flatten().gemm(4).x;
  quantise(quantise(m, kBothSigns).node("Softmax"), kRectifier).x = scores;
  EXPECT_EQ(m.verify(), "fc1");
}

TEST(OnnxQuantised, TheInputIsClippedOnlyIfItsScalingLeavesTheRange) {
  Model m;
  const TempDir folder;
  write_file(folder / "m.onnx", quantise(m, kPixels).flatten().gemm(3).bytes());
  std::vector<std::string> warnings;
  EXPECT_EQ(read_onnx(folder / "m.onnx", {}, warnings).layers.size(), 1);
  EXPECT_THAT(warnings, testing::ElementsAre(testing::HasSubstr("does not round")));
  EXPECT_EQ(read_onnx(folder / "m.onnx", {2.0 / 255, -1}, warnings).layers[0].name, "relay1");
  Model half;
  EXPECT_EQ(quantise(half, {1.0 / 512}).flatten().gemm(3).verify(), "relay1 fc2");
}

TEST(OnnxQuantised, CodesMayBeNarrowedAndPooled) {
  Model m;
  m.conv(3, k3x3).node("QuantizeLinear", kRectifier.in(m));
  m.node("Clip", {"", m.constant({{}, {127}, Type::u8})}).max_pool(kHalving).flatten();
  m.node("DequantizeLinear", kRectifier.in(m));
  m.each([](double v) { return std::clamp(v, 0.0, 127.0 / 256); });
  EXPECT_EQ(m.gemm(3).verify(), "conv1 fc2");
}

TEST(OnnxQuantised, ActivationsMayHaveARangeForEachChannel) {
  Model m;
  const std::array grids{Grid{1.0 / 512}, Grid{1.0 / 256, 30}, Grid{1.0 / 128, 250}};
  const Names operands{m.constant({{3}, {grids[0].step, grids[1].step, grids[2].step}}),
                       m.constant({{3}, {0, 30, 250}, Type::u8})};
  m.conv(3, k3x3).node("QuantizeLinear", operands).node("DequantizeLinear", operands);
  for (int i = 0; i < 90; ++i) m.x.values[i] = grids[i / 30].saturated(m.x.values[i]);
  EXPECT_EQ(m.flatten().gemm(3).verify(), "conv1 fc2");
}

TEST(OnnxQuantised, ActivationsOfAFewBitsAreRefused) {
  Model four;
  four.flatten().gemm(5).node("QuantizeLinear", {four.constant(real(1))},
                              {{"output_dtype", integer_scalar(21)}});
  EXPECT_REFUSED(four.import(), "to 16 levels");
  Model two;
  two.flatten().gemm(5).node("QuantizeLinear", kRectifier.in(two));
  two.node("Clip", {two.constant({{}, {0}, Type::u8}), two.constant({{}, {3}, Type::u8})});
  EXPECT_REFUSED(two.import(), "to 4 levels");
}

TEST(OnnxQuantised, WeightsRoundToEvenAndSaturate) {
  Model m({1, 1, 2});
  const Names grid{m.constant({{3}, {0.5, 1, 0.25}}), m.constant({{3}, {0, 1, -100}, Type::i8})};
  const std::string codes =
      m.side("QuantizeLinear", Names{m.constant({{2, 3}, {0.25, 2.5, -9, 0.75, 200, 0.3}})} + grid);
  m.flatten().node("MatMul", {m.side("DequantizeLinear", Names{codes} + grid)});
  EXPECT_THAT(m.import().layers[0].weights, testing::ElementsAre(0, 1, 2, 126, -7, 0.25));
}

TEST(OnnxQuantised, WeightsMayHaveAScaleForEachBlock) {
  Model m({1, 1, 3});
  const std::string weights =
      m.side("DequantizeLinear",
             {m.constant({{3, 2}, {1, 2, 3, 4, 5, 6}, Type::i8}),
              m.constant({{2, 2}, {1, 10, 100, 1000}})},
             {{"axis", integer_scalar(0)}, {"block_size", integer_scalar(2)}});
  EXPECT_THAT(m.flatten().node("MatMul", {weights}).import().layers[0].weights,
              testing::ElementsAre(1, 3, 500, 20, 40, 6000));
}

TEST(OnnxQuantised, OperatorsOnCodesMeanWhatTheirPartsDo) {
  // Weights (3 - 1) / 2, (-1 - 1) / 2 and 4 / 4, 8 / 4; biases 32 / 2 / 128 and -64 / 4 / 128.
  for (const std::string op : {"QLinearConv", "com.microsoft.QGemm", "QLinearMatMul"}) {
    const bool conv = op == "QLinearConv";
    const bool biased = op != "QLinearMatMul";
    Model m({1, 1, 2}, 3);
    const Grid input{1.0 / 128, 7};
    if (!conv) m.flatten();
    const Names weights{m.constant(conv ? Tensor{{2, 2, 1, 1}, {3, -1, 4, 8}, Type::i8}
                                        : Tensor{{2, 2}, {3, 4, -1, 8}, Type::i8}),
                        m.constant({{2}, {0.5, 0.25}}), m.constant({{2}, {1, 0}, Type::i8})};
    const Names bias = biased ? Names{m.constant({{2}, {32, -64}, Type::i32})} : Names{};
    const Grid output{1.0 / 64};
    m.node("QuantizeLinear", input.in(m));
    m.node(op, input.in(m) + weights + (conv ? output.in(m) + bias : bias + output.in(m)));
    m.node("DequantizeLinear", output.in(m)).multiply({{2, 2}, {1, 1, -1, 2}});
    m.x.values = {output.saturated(m.x.values[0] + (biased ? 0.125 : 0)),
                  output.saturated(m.x.values[1] - (biased ? 0.125 : 0))};
    EXPECT_EQ(m.flatten().gemm(2).verify(), conv ? "conv1 fc2" : "fc1 fc2");
  }
}

TEST(OnnxQuantised, DynamicQuantisationLeavesTheWeights) {
  Model m({1, 1, 2});
  m.flatten().node("DynamicQuantizeLinear");
  m.last().outputs = {m.tip, "step", "zero"};
  m.node("MatMulInteger",
         {m.constant({{2, 2}, {3, 5, -1, 9}, Type::i8}), "zero", m.constant({{}, {1}, Type::i8})});
  m.node("Cast", {}, {{"to", integer_scalar(1)}});
  m.node("Mul", {m.side("Mul", {"step", m.constant(real(0.5))})}).multiply({{2, 2}, {1, 2, -1, 4}});
  EXPECT_EQ(m.verify(), "fc1");
}

/// Steps are tiny, since scgen may leave out a range that values exceed by less than one.
void add_random_node(Model& m) {
  const bool spatial = m.x.dims.size() == 4 && m.x.dims[2] > 1 && m.x.dims[3] > 1;
  switch (m.random.below(spatial ? 9 : 5)) {
    case 0:
      m.relu();
      break;
    case 1:
      m.batch_norm();
      break;
    case 2:
      m.clip(-0.25, 0.75);
      break;
    case 3:
    case 4:
      quantise(m, {0x1p-16 * static_cast<double>(1 + m.random.below(3)),
                   100.0 * static_cast<double>(m.random.below(3))});
      m.node("Mul", {m.constant(real(128))}).each([](double v) { return 128 * v; });
      break;
    case 5:
      m.max_pool({2, 2});
      break;
    case 6:
      m.average_pool({2, 2});
      break;
    case 7:
      m.pad(1, 0, 0, 1).max_pool({2, 2});
      break;
    default:
      m.conv(3, {2, 2, 1, 1, 1, 0, 0, 1});
  }
}

TEST(OnnxQuantised, RandomChainsSaturateAsTheirGraphsDo) {
  for (int seed = 0; seed < 400 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Model m({6, 6, 2}, seed);
    m.conv(3, k3x3).node("Div", {m.constant(real(256))}).each([](double v) { return v / 256; });
    quantise(m, {0x1p-15, seed % 2 * 128.0});
    m.node("Mul", {m.constant(real(256))}).each([](double v) { return 256 * v; });
    for (int i = 0; i < seed % 7; ++i) add_random_node(m);
    m.flatten().gemm(4).verify();
  }
}

}  // namespace
}  // namespace scgen::onnx_io
