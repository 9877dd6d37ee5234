#include "scgen/network/network.h"

#include <algorithm>
#include <cmath>

#include "scgen/network/evaluate.h"
#include "scgen/support/random.h"
#include "tests/testing.h"

namespace scgen {
namespace {

using testing::ElementsAre;

Network tanh_network(const std::string& topology, std::uint64_t seed = 1) {
  return random_network(topology, Pool::max, Activation::tanh, seed);
}

Dataset random_images(const Shape& shape, int count) {
  Random random(5);
  Dataset images{shape, {}, std::vector<std::uint8_t>(count)};
  for (int i = 0; i < count * shape.size(); ++i) images.pixels.push_back(random.below(256));
  return images;
}

TEST(Topology, LeNet5HasThePapersSizes) {
  std::vector<int> fan_ins;
  std::size_t weights = 0;
  int products = 0;
  const Network network = tanh_network("28x28, C20k5p2,c50k5p2,f500,f10");
  for (const Layer& layer : network.layers) {
    fan_ins.push_back(layer.fan_in());
    weights += layer.weights.size();
    products += layer.fan_in() * layer.convolved().size();
  }
  EXPECT_THAT(fan_ins, ElementsAre(25, 500, 800, 500));
  EXPECT_EQ(weights, 430'500);
  EXPECT_EQ(products, 2'293'000);
  EXPECT_EQ(network.layers[2].activation, Activation::tanh);
  EXPECT_EQ(network.layers[3].activation, Activation::none);
}

TEST(Topology, TheSeedDecidesTheWeights) {
  const auto weights = [](int seed) { return tanh_network("4x4,f3", seed).layers[0].weights; };
  EXPECT_EQ(weights(1), weights(1));
  EXPECT_NE(weights(1), weights(2));
}

TEST(Topology, MistakesAndExcessesAreNamed) {
  EXPECT_REFUSED(tanh_network("28x28"), "needs an input and a layer");
  EXPECT_REFUSED(tanh_network("28,f10"), "'28' in the topology");
  EXPECT_REFUSED(tanh_network("28x28,c4"), "'c4' in the topology");
  EXPECT_REFUSED(tanh_network("28x28,f0"), "'f0' in the topology");
  EXPECT_REFUSED(tanh_network("28x28,f99999999999"), "limit of 1048576");
  EXPECT_REFUSED(tanh_network("4x4,c2k5"), "larger than its 4x4x1 map");
  EXPECT_REFUSED(tanh_network("4x4,c2k4p2"), "pooling window");
  EXPECT_REFUSED(tanh_network("99999x99999x99999,f1"), "the limit is 1048576");
  EXPECT_REFUSED(tanh_network("1000x1000,f1"), "the limit is 65536");
  EXPECT_REFUSED(tanh_network("200x200,f1000000"), "the limit is 4000000");
  EXPECT_REFUSED(tanh_network("900x900,c1k90"), "the limit is 2000000000");
  EXPECT_REFUSED(random_network("4x4,c1k1p2", Pool::none, Activation::none, 1), "choose max");
}

TEST(Layer, TapsAndPooledPositionsFollowTheirWindows) {
  const Layer layer{.input = {3, 3, 2},
                    .filters = 1,
                    .kernel = {2, 2, 2, 1, 1, 0, 0, 0},
                    .pool = Pool::max,
                    .pool_window = {2, 2, 1, 1, 0, 0, 0, 1}};
  EXPECT_THAT(layer.taps(1), ElementsAre(-1, -1, -1, -1, 2, 3, 4, 5));
  EXPECT_THAT(layer.taps(2), ElementsAre(6, 7, 8, 9, 12, 13, 14, 15));
  EXPECT_THAT(layer.pooled_positions(0), ElementsAre(0, 1, 2, 3));
  EXPECT_THAT(layer.pooled_positions(1), ElementsAre(1, 1, 3, 3));
}

TEST(Check, ABrokenNetworkIsRefusedWithItsCause) {
  const auto broken = [](void (*damage)(Layer&)) {
    Network network = tanh_network("4x4,f3,f2");
    damage(network.layers[1]);
    check(network);
  };
  EXPECT_REFUSED(broken([](Layer& l) { l.input.channels = 4; }), "takes 1x1x4 but");
  EXPECT_REFUSED(broken([](Layer& l) { l.weights.pop_back(); }),
                 "5 weights where its shape needs 6");
  EXPECT_REFUSED(broken([](Layer& l) { l.bias[0] = NAN; }), "biases of layer1 hold NaN");
  EXPECT_REFUSED(broken([](Layer& l) { l.kernel.stride_x = 0; }), "out of range");
  EXPECT_REFUSED(check(Network{}), "no layer");
}

TEST(Evaluate, TanhIsAccurateToFloatPrecision) {
  Network network = tanh_network("1x1,f400");
  Layer& layer = network.layers[0];
  layer.activation = Activation::tanh;
  for (int i = 0; i < 400; ++i) layer.weights[i] = std::pow(-1.08F, static_cast<float>(i - 300));
  const Dataset images = random_images({1, 1, 1}, 100);
  const std::vector<float> got = evaluate(network, {1, 1}, images);
  for (std::size_t i = 0; i < got.size(); ++i) {
    const float x = layer.weights[i % 400] * static_cast<float>(images.pixels[i / 400] + 1);
    ASSERT_NEAR(got[i] / std::tanh(static_cast<double>(x)), 1, 5e-7) << x;
  }
}

// Scalar code in the same order must give the same bits, whichever instruction set ran.
TEST(Evaluate, SumsAreThoseOfPlainFloatArithmetic) {
  const Network network = tanh_network("5x6x2,c8k3");
  const Layer& layer = network.layers[0];
  const Dataset images = random_images(layer.input, 37);
  std::vector<float> expected;
  for (std::size_t i = 0; i < images.size(); ++i) {
    for (int output = 0; output < network.classes(); ++output) {
      float sum = 0;
      const float* weight = &layer.weights[output % 8 * layer.fan_in()];
      for (const int tap : layer.taps(output / 8)) {
        sum += static_cast<float>(images.image(i)[tap] - 100) * *weight++;
      }
      expected.push_back(sum);
    }
  }
  EXPECT_EQ(evaluate(network, {1, -100}, images), expected);
}

TEST(Evaluate, AnObserverSeesEveryLayerAndMayAlterIt) {
  const Network network = tanh_network("6x6,c2k3p2,f3");
  const Dataset images = random_images({6, 6, 1}, 20);
  std::vector<std::size_t> layers;
  std::vector<float> scores;
  const auto watch = [&](std::size_t layer, auto input, auto before, std::span<float> output) {
    layers.push_back(layer);
    EXPECT_EQ(input.size(), layer == 0 ? 36 : 8);
    EXPECT_NEAR(output[2], layer == 0 ? std::tanh(before[2]) : before[2], 1e-6);
    if (layer == 1) scores.insert(scores.end(), output.begin(), output.end());
  };
  EXPECT_EQ(evaluate(network, {}, images, watch), evaluate(network, {}, images));
  EXPECT_EQ(scores, evaluate(network, {}, images));
  EXPECT_EQ(std::ranges::count(layers, 0), 20);
  const auto silence = [](std::size_t layer, auto, auto, std::span<float> output) {
    if (layer == 0) std::ranges::fill(output, 0);
  };
  EXPECT_THAT(evaluate(network, {}, images, silence), testing::Each(0));
}

TEST(Evaluate, TheErrorCountsTheFirstLargestOutput) {
  Network network = tanh_network("1x2,f2");
  network.layers[0].weights = {1, 0, 0, 1};
  const Shape shape{1, 2, 1};
  EXPECT_EQ(float_error_percent(network, {}, {shape, {9, 1, 1, 9, 5, 5, 5, 5}, {0, 1, 0, 1}}), 25);
  EXPECT_REFUSED(float_error_percent(network, {}, {shape, {1, 2}, {2}}), "label 2");
  EXPECT_REFUSED(float_error_percent(network, {}, {shape}), "no image");
  EXPECT_REFUSED(float_error_percent(network, {1e39, 0}, {shape, {1, 2}, {0}}), "overflow");
  EXPECT_REFUSED(evaluate(network, {}, {{2, 1, 1}, {1, 2}, {0}}), "2x1x1 but the network takes");
}

}  // namespace
}  // namespace scgen
