// The options of a network that can be built: ternary weights, scanned windows, shallow ReLUs,
// short pixels, pixel registers and gated storage.

#include <bit>
#include <set>

#include "scgen/flows/accuracy/inference.h"
#include "scgen/generators/network.h"
#include "scgen/generators/pixels.h"
#include "scgen/generators/storage.h"
#include "scgen/support/random.h"
#include "tests/flows/design/typed.h"

namespace scgen {
namespace {

using Scores = std::vector<std::int64_t>;

Dataset noise_images(const Shape& shape, std::size_t count) {
  Random random(1);
  Dataset images{shape, std::vector<std::uint8_t>(count * shape.size()),
                 std::vector<std::uint8_t>(count)};
  for (auto& pixel : images.pixels) pixel = random.below(256);
  return images;
}

std::vector<std::uint64_t> scores_of(const Plan& plan, std::size_t images) {
  return Classifier(network_module("top", plan))
      .run(plan, noise_images(plan.layers[0].layer.input, images))
      .scores;
}

/// Ternary weights and whole biases at random. Nothing reads the first layer's filter 1.
Plan drawn_plan(const std::string& options, Random& random) {
  Plan plan =
      make_design(
          typed("net --topology 11x11,c3k2p2,c4k2p2,f5,f3 --layers ternary --length 21 " + options))
          .as_network()
          .plan;
  for (LayerPlan& own : plan.layers) {
    for (float& weight : own.layer.weights)
      weight = std::array{-1.0F, 0.0F, 0.0F, 1.0F, 1.0F}[random.below(5)];
    for (float& bias : own.layer.bias) bias = static_cast<float>(random.below(4)) - 2;
  }
  std::vector<float>& weights = plan.layers[1].layer.weights;
  for (std::size_t i = 1; i < weights.size(); i += 3) weights[i] = 0;
  return plan;
}

/// One whose scores depend on the image.
Plan ternary_plan(const std::string& options, Random& random) {
  for (int attempt = 0; attempt < 50; ++attempt) {
    Plan plan = drawn_plan(options, random);
    const std::vector<std::uint64_t> scores = scores_of(plan, 8);
    if (std::set(scores.begin(), scores.end()).size() > 8) return plan;
  }
  fail("every network with {} is silent", options);
}

/// What each neuron of a layer adds up in a cycle in which its pools show window `window`.
std::vector<int> drifts(const Layer& layer, const std::vector<int>& x, int window) {
  std::vector<int> sums;
  for (int position = 0; position < layer.output().height * layer.output().width; ++position) {
    const std::vector<int> windows = layer.pooled_positions(position);
    const std::vector<int> taps = layer.taps(windows[window % windows.size()]);
    auto weight = layer.weights.begin();
    for (const float bias : layer.bias) {
      sums.push_back(static_cast<int>(bias));
      for (const int tap : taps) sums.back() += static_cast<int>(*weight++) * x[tap];
    }
  }
  return sums;
}

/// The network in plain integers, for one-bit pixels.
Scores modelled(const Plan& plan, std::span<const std::uint8_t> image) {
  std::vector<std::vector<int>> states;
  for (const LayerPlan& own : plan.layers)
    states.emplace_back(own.layer.output().size(), own.states / 2);
  for (int cycle = 0; cycle < plan.fill_cycles() + plan.options.length; ++cycle) {
    std::vector<int> x;
    for (const std::uint8_t pixel : image) x.push_back(pixel / 128);
    for (std::size_t i = 0; i < plan.layers.size(); ++i) {
      const int k = plan.layers[i].states;
      const auto range = static_cast<int>(std::bit_ceil(1U * plan.options.relu_depth * k));
      const std::vector<int> sums =
          drifts(plan.layers[i].layer, x, cycle + (i == 1 ? cycle / 4 : 0));
      x.clear();
      for (int& state : states[i]) {
        const int sum = sums[x.size()];
        x.push_back(state >= k ? 1 : 0);
        if (!plan.layers[i].is_last)
          state = std::clamp(state + sum - k * x.back(), -range, range - 1);
        if (plan.layers[i].is_last && cycle >= plan.fill_cycles()) state += sum;
      }
    }
  }
  return {states.back().begin(), states.back().end()};
}

/// Scores share an arbitrary offset.
Scores above_first(Scores scores) {
  const std::int64_t first = scores[0];
  for (std::int64_t& score : scores) score -= first;
  return scores;
}

TEST(TernaryNetwork, EqualsAnIntegerModelInEveryStorage) {
  Random random(1);
  for (const char* relu : {"--states 2,4,1 --relu-depth 2", "--states 3,2,5 --relu-depth 3"}) {
    for (const char* storage : {"sram", "latches --packing 5 --pixel-port 16",
                                "cells --clock-gating", "fixed --pixel-port 3"}) {
      const Plan plan = ternary_plan(
          fmt::format("--pooling scan --pixel-bits 1 {} --storage {}", relu, storage), random);
      const Dataset images = noise_images(plan.layers[0].layer.input, 8);
      const std::vector<std::uint64_t> scores = scores_of(plan, images.size());
      for (std::size_t i = 0; i < images.size(); ++i) {
        EXPECT_EQ(above_first({&scores[3 * i], &scores[3 * i] + 3}),
                  above_first(modelled(plan, images.image(i))))
            << relu << storage;
      }
    }
  }
}

TEST(TernaryNetwork, FixedWeightsComputeWhatStoredOnesDoWithEveryPooling) {
  Random random(2);
  for (const std::string pooling : {"max", "average", "select"}) {
    Plan plan = ternary_plan("--pixel-bits 3 --pooling " + pooling, random);
    std::fill_n(plan.layers[2].layer.weights.begin(), plan.layers[2].layer.fan_in(), 0);
    std::fill_n(plan.layers[3].layer.weights.begin(), plan.layers[3].layer.fan_in(), 0);
    plan.layers[2].layer.bias[0] = 1;  // a filter with nothing else
    const auto stored = scores_of(plan, 64);
    plan.options.storage = Storage::fixed;
    EXPECT_EQ(scores_of(plan, 64), stored) << pooling;
  }
}

TEST(TernaryNetwork, LeavesOutFixedFiltersThatNothingReads) {
  Random random(3);
  const ModulePtr top =
      network_module("top", ternary_plan("--pooling scan --storage fixed", random));
  std::set<int> filters;
  for (const Unit& unit : elaborate(*top).units) {
    if (unit.site.layer == 0 && unit.site.filter >= 0) filters.insert(unit.site.filter);
  }
  EXPECT_EQ(filters, (std::set{0, 2}));
}

TEST(PixelPort, ChangesNoScoreAtAnyWidthOrInAnyBatch) {
  const auto scores = [](const std::string& port) {
    const std::string network =
        "net --topology 5x5x2,c2k2p2,f3 --length 16 --pixel-bits 5 --pixel-port ";
    return scores_of(make_design(typed(network + port)).as_network().plan, 1100);
  };
  const auto expected = scores("0");
  for (const char* port : {"1", "7", "50", "64"}) EXPECT_EQ(scores(port), expected) << port;
}

TEST(ShortPixels, SpanZeroToOneInEvenSteps) {
  constexpr int kCycles = 4096;
  for (const int bits : {2, 3, 5}) {
    const Plan plan = make_design(typed(fmt::format("net --topology 1x1,f2 --pixel-bits {}", bits)))
                          .as_network()
                          .plan;
    const Program program(pixel_streams(plan));
    Simulator simulator(program);
    const int largest = (1 << bits) - 1;
    for (int pixel = 0; pixel <= largest; ++pixel)
      simulator.set_lane(program.port("pixels"), pixel, pixel);
    std::vector<double> ones(largest + 1);
    for (int cycle = -1; cycle < kCycles; ++cycle) {
      simulator.set_all(program.port("rst"), cycle < 0 ? 1 : 0);
      simulator.step();
      for (int pixel = 0; cycle >= 0 && pixel <= largest; ++pixel)
        ones[pixel] += static_cast<double>(simulator.get_lane(program.port("x"), pixel));
    }
    for (int pixel = 0; pixel <= largest; ++pixel)
      EXPECT_NEAR(ones[pixel] / kCycles, 1.0 * pixel / largest, 0.03);
    EXPECT_EQ(ones.front(), 0);
    EXPECT_EQ(ones.back(), kCycles);
  }
}

TEST(GatedMemory, KeepsTheLastWriteToEachWord) {
  constexpr Sram kSize{5, 3};
  for (const Storage storage : {Storage::latches, Storage::cells}) {
    for (const Isa isa : supported_isas()) {
      const Program program(gated_memory("gated", kSize, storage), {}, isa);
      Simulator simulator(program);
      Random random(1);
      std::uint64_t words = 0;
      for (int cycle = 0; cycle < 200; ++cycle) {
        const std::uint64_t write = random.below(2), address = random.below(8),
                            data = random.below(8);
        simulator.set_all(program.port("write"), write);
        simulator.set_all(program.port("address"), address);
        simulator.set_all(program.port("data"), data);
        simulator.step();
        ASSERT_EQ(simulator.get_lane(program.port("words"), 0), words);
        if (write != 0 && address < 5) words = (words & ~(7U << 3 * address)) | data << 3 * address;
      }
    }
  }
}

}  // namespace
}  // namespace scgen
