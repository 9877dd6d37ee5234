// Folded networks against parallel ones, on random shapes.

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "scgen/flows/accuracy/inference.h"
#include "scgen/generators/fold/macro_bank.h"
#include "scgen/generators/fold/schedule.h"
#include "scgen/generators/network.h"
#include "scgen/generators/storage.h"
#include "scgen/support/random.h"
#include "tests/flows/design/typed.h"

namespace scgen {
namespace {

using testing::HasSubstr;

class Draw {
 public:
  explicit Draw(std::uint64_t seed) : random_(seed) {}

  int between(int low, int high) { return low + static_cast<int>(random_.below(high - low + 1)); }
  bool chance(int in) { return random_.below(in) == 0; }

  Dataset images(const Shape& shape, std::size_t count) {
    Dataset drawn{shape, std::vector<std::uint8_t>(count * shape.size()),
                  std::vector<std::uint8_t>(count)};
    for (auto& pixel : drawn.pixels) pixel = chance(2) ? 0 : random_.below(256);
    return drawn;
  }

  Window window(const Shape& map, int largest, bool pads) {
    Window w{between(1, std::min(largest, map.height)), between(1, std::min(largest, map.width)),
             chance(3) ? 2 : 1, chance(3) ? 2 : 1};
    if (!pads) return w;
    w.pad_top = between(0, w.height - 1);
    w.pad_left = between(0, w.width - 1);
    w.pad_bottom = between(0, w.height - 1);
    w.pad_right = between(0, w.width - 1);
    return w;
  }

  /// With zero weights, which `plan` replaces. The last layer takes no maximum.
  Network network(int layers, Adder adder, int widest = 8) {
    Network drawn;
    Shape map{between(3, 8), between(3, 8), between(1, 2)};
    for (int i = 0; i < layers; ++i) {
      const bool is_last = i + 1 == layers;
      Layer layer{.input = map, .filters = between(2, i == 0 ? widest : 5)};
      layer.kernel = chance(4) ? Window{map.height, map.width} : window(map, 3, chance(2));
      if (chance(2)) {
        layer.pool = is_last || chance(2) ? Pool::average : Pool::max;
        layer.pool_window = window(layer.convolved(), 2, layer.pool == Pool::max);
      }
      layer.weights.resize(std::size_t{1} * layer.filters * layer.fan_in());
      layer.bias.resize(layer.filters);
      if (!is_last) layer.activation = adder == Adder::split ? Activation::relu : Activation::tanh;
      if (adder == Adder::split) layer.scaling = {2, 0, 2, true};
      map = drawn.layers.emplace_back(layer).output();
    }
    return drawn;
  }

  Plan plan(const Network& network, CircuitOptions options, const LayerOptions& each) {
    options.layers.assign(network.layers.size(), each);
    const bool unipolar = each.adder == Adder::split;
    Plan drawn = plan_circuit(
        network, unipolar ? InputScaling{1.0 / 256, 0} : InputScaling{1.0 / 128, -1}, options);
    for (LayerPlan& own : drawn.layers) {
      for (float& weight : own.layer.weights)
        weight = each.ternary ? static_cast<float>(std::min(1, between(-1, 2)))
                              : static_cast<float>(random_.uniform(-0.9, 0.9));
    }
    return drawn;
  }

  /// Folds of every size, often one position a pass, which is what puts a buffer in macros.
  Plan folded(Plan plan, Storage storage) {
    plan.options.storage = storage;
    plan.options.packing = between(1, 4);
    for (std::size_t i = 0; i < plan.layers.size(); ++i) {
      const Layer& layer = plan.layers[i].layer;
      const int most = largest_fold(layer, storage);
      plan.options.layers[i].fold =
          std::min(most, chance(2) ? positions_of(layer) * between(1, 3) : between(1, most));
    }
    return plan;
  }

 private:
  Random random_;
};

Classification run(const Plan& plan, const Dataset& images) {
  return Classifier(network_module("top", plan)).run(plan, images, true);
}

bool has_macro_buffer(const Plan& plan) {
  return std::ranges::any_of(schedule_of(plan), &Folding::stores_in_macro);
}

constexpr LayerOptions kTernary{Adder::split, 2, 0, true};

/// A last layer only adds up its input's ones, whenever they come, and nothing else here is random.
TEST(FoldedNetwork, OfTwoTernaryLayersHasExactlyTheParallelScoresAndRates) {
  Draw draw(1);
  int with_macro_buffer = 0;
  int lively = 0;
  for (int trial = 0; trial < 120; ++trial) {
    SCOPED_TRACE(trial);
    const Network network = draw.network(2, Adder::split, 24);
    const Plan parallel = draw.plan(
        network,
        {.length = draw.between(1, 24), .segment = 4, .storage = Storage::cells, .pixel_bits = 1},
        kTernary);
    const Dataset images = draw.images(network.input_shape(), 6);
    const Classification expected = run(parallel, images);
    const Plan folded = draw.folded(
        parallel,
        std::array{Storage::macro, Storage::macro, Storage::latches, Storage::fixed}[trial % 4]);
    const Classification result = run(folded, images);
    ASSERT_EQ(result.scores, expected.scores);
    if (folded.options.storage != Storage::fixed) {  // which leaves out what nothing reads
      ASSERT_EQ(result.rates, expected.rates);
    }
    with_macro_buffer += folded.is_folded() && has_macro_buffer(folded) ? 1 : 0;
    lively += std::set(result.scores.begin(), result.scores.end()).size() > 4 ? 1 : 0;
  }
  EXPECT_GE(with_macro_buffer, 8);
  EXPECT_GE(lively, 100);
}

double rms_between(const std::vector<std::uint64_t>& a, const std::vector<std::uint64_t>& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i)
    sum += std::pow(static_cast<double>(a[i]) - static_cast<double>(b[i]), 2);
  return std::sqrt(sum / static_cast<double>(a.size()));
}

/// The noise is what other seeds do to the parallel network, and the signal what other images do.
TEST(FoldedNetwork, StaysWithinTheSamplingNoiseOfTheParallelOne) {
  Draw draw(2);
  int telling = 0;
  for (int trial = 0; trial < 24; ++trial) {
    SCOPED_TRACE(trial);
    const Adder adder = std::array{Adder::split, Adder::split, Adder::apc, Adder::exact}[trial % 4];
    const Network network = draw.network(3, adder);
    const bool selects = draw.chance(2);
    Plan parallel = draw.plan(network,
                              {.length = draw.between(400, 600),
                               .select_windows = selects,
                               .storage = Storage::cells,
                               .scans_windows = selects && draw.chance(2)},
                              {adder, 5});
    const Dataset images = draw.images(network.input_shape(), 32);
    const std::vector<std::uint64_t> expected = run(parallel, images).scores;
    Plan folded = draw.folded(parallel, trial % 8 == 0 ? Storage::fixed : Storage::macro);
    double noise = 0;
    for (parallel.options.seed = 2; parallel.options.seed <= 4; ++parallel.options.seed)
      noise = std::max(noise, rms_between(run(parallel, images).scores, expected));
    EXPECT_LE(rms_between(run(folded, images).scores, expected), 2 * noise);
    std::vector<std::uint64_t> others = expected;
    std::rotate(others.begin(), others.begin() + std::ssize(others) / 2, others.end());
    telling += rms_between(others, expected) > 3 * noise ? 1 : 0;
  }
  EXPECT_GE(telling, 8);
}

/// Drives the ports as a user's chip would, in one lane.
class Chip {
 public:
  Chip(const Plan& plan, Draw& draw)
      : plan_(plan), program_(network_module("top", plan)), simulator_(program_) {
    for (std::size_t unit = 0; unit < program_.design().units.size(); ++unit) {
      std::vector<bool> garbage(simulator_.state_bits(unit));
      for (auto&& bit : garbage) bit = draw.chance(2);
      simulator_.set_state(unit, garbage);
    }
    pulse("rst");
    std::vector<std::pair<std::uint64_t, std::uint32_t>> words;
    for (const MemoryImage& memory : weight_image(plan)) {
      for (std::size_t i = 0; i < memory.words.size(); ++i)
        words.emplace_back(memory.first_address + i, memory.words[i]);
    }
    for (; !words.empty(); words.pop_back()) {  // in any order
      std::swap(words[draw.between(0, static_cast<int>(words.size()) - 1)], words.back());
      simulator_.set_all(program_.port("load_address"), words.back().first);
      simulator_.set_all(program_.port("load_data"), words.back().second);
      pulse("load");
    }
  }

  /// Stops after `cycles`, that of `start` included.
  void run(std::span<const std::uint8_t> image, int cycles) {
    const std::vector<Bus> pixels = words_of(program_.port("pixels"), kPixelBits);
    for (std::size_t i = 0; i < pixels.size(); ++i) simulator_.set_all(pixels[i], image[i]);
    pulse("start");
    for (int cycle = 1; cycle < cycles; ++cycle) {
      simulator_.step();
      ASSERT_EQ(done(), cycle >= cycles_per_image_) << cycle;
    }
  }

  std::vector<std::uint64_t> scores() {
    simulator_.step();
    EXPECT_TRUE(done());
    const Bus& all = program_.port("scores");
    std::vector<std::uint64_t> values;
    for (const Bus& score : words_of(all, all.size() / plan_.layers.back().layer.output().size()))
      values.push_back(simulator_.get_lane(score, 0));
    return values;
  }

 private:
  [[nodiscard]] bool done() const { return simulator_.get(program_.port("done")[0]) != 0; }

  void pulse(const char* port) {
    simulator_.set_all(program_.port(port), 1);
    simulator_.step();
    simulator_.set_all(program_.port(port), 0);
  }

  const Plan& plan_;
  int cycles_per_image_ = plan_.cycles_per_image();
  Program program_;
  Simulator simulator_;
};

TEST(FoldedNetwork, LoadsInAnyOrderAndForgetsEarlierImagesEvenUnfinishedOnes) {
  Draw draw(3);
  for (int trial = 0; trial < 40; ++trial) {
    SCOPED_TRACE(trial);
    const Adder adder = std::array{Adder::split, Adder::apc, Adder::mux}[trial % 3];
    const Network network = draw.network(draw.between(1, 3), adder);
    const Plan plan =
        draw.folded(draw.plan(network, {.length = draw.between(8, 20), .segment = 3}, {adder, 4}),
                    trial % 4 == 0 ? Storage::latches : Storage::macro);
    const Dataset images = draw.images(network.input_shape(), 3);
    const std::vector<std::uint64_t> expected = run(plan, images).scores;
    const auto classes = static_cast<std::ptrdiff_t>(network.classes());
    Chip chip(plan, draw);
    const int cycles = plan.cycles_per_image();
    for (const int image : {2, 0, 1}) {
      if (draw.chance(2)) chip.run(images.image((image + 1) % 3), draw.between(1, cycles));
      chip.run(images.image(image), cycles + draw.between(0, 3));
      ASSERT_EQ(chip.scores(), std::vector(expected.begin() + image * classes,
                                           expected.begin() + (image + 1) * classes));
    }
  }
}

TEST(Tiling, CoversEveryNeuronInAtMostFoldPassesWithTheLeastHardware) {
  Draw draw(4);
  for (int trial = 0; trial < 300; ++trial) {
    const Layer layer{.input = {draw.between(1, 9), draw.between(1, 9)},
                      .filters = draw.between(1, 40)};
    const int fold = draw.between(1, layer.output().size());
    int fewest = layer.output().size();
    for (int positions = 1; positions <= positions_of(layer); ++positions) {
      for (int filters = 1; filters <= layer.filters; ++filters) {
        const double passes = std::ceil(1.0 * positions_of(layer) / positions) *
                              std::ceil(1.0 * layer.filters / filters);
        if (passes <= fold) fewest = std::min(fewest, positions * filters);
      }
    }
    for (const Tiling& tiling : smallest_tilings(layer, fold, Storage::macro)) {
      EXPECT_EQ(tiling.neurons(), fewest);
      EXPECT_LE(tiling.passes(), fold);
      EXPECT_GE(tiling.positions * tiling.position_passes, positions_of(layer));
      EXPECT_GE(tiling.filters * tiling.groups, layer.filters);
    }
  }
}

TEST(Fold, AboveTheNeuronsIsLoweredWithAWarning) {
  const Design design = make_design(typed("net --topology 3x3,c2k2,f3 --storage macro --fold 9,3"));
  EXPECT_THAT(design.warnings, testing::ElementsAre(HasSubstr("--fold 9 was lowered to 8")));
  EXPECT_EQ(fingerprint(*design.top),
            fingerprint(
                *make_design(typed("net --topology 3x3,c2k2,f3 --storage macro --fold 8,3")).top));
}

TEST(Fold, WarnsThatMuxLayersWereTrainedForOtherSelections) {
  EXPECT_THAT(make_design(typed("lenet5 --config 11 --storage macro --fold 12,16,25,1")).warnings,
              testing::Contains(HasSubstr("trained for the selections")));
}

TEST(Fold, OfOneEverywhereIsTheParallelNetwork) {
  const std::string network = "net --topology 3x3,c2k2,f3 --storage latches";
  EXPECT_EQ(fingerprint(*make_design(typed(network + " --fold 1")).top),
            fingerprint(*make_design(typed(network)).top));
}

TEST(Fold, ThatCannotBeBuiltIsRefusedWithWhatToUse) {
  const std::string network = "net --topology 3x3,c2k2,f3 ";
  EXPECT_REFUSED(make_design(typed(network + "--fold 2")), "add --storage macro");
  EXPECT_REFUSED(make_design(typed(network + "--storage fixed --fold 4,2")), "only over positions");
  EXPECT_REFUSED(make_design(typed(network + "--storage macro --fold 1,2,3")), "3 values for 2");
  EXPECT_REFUSED(make_design(typed("net --topology 99x99,c8k1,f2 --storage macro --fold 9801,1")),
                 "inputs");
  EXPECT_REFUSED(make_design(typed("net --topology 60x60,c8k1,f2 --storage macro --fold 3600,1")),
                 "Lower --fold or --length");
}

TEST(Fold, ThatARefusalSuggestsIsWithinTheLimits) {
  const Network network = random_network("32x32x3,c96k3,c96k3p2,c192k3,c192k3p2,f512,f10",
                                         Pool::max, Activation::tanh, 1);
  CircuitOptions options{std::vector<LayerOptions>(6)};
  std::string message;
  try {
    check_hardware(network, options);
  } catch (const InputError& error) {
    message = error.what();
  }
  ASSERT_THAT(message, HasSubstr("the limit is 30000000"));
  options.storage = Storage::macro;
  for (std::size_t i = 0; const std::string& fold : split(split(message, ' ').back(), ','))
    options.layers.at(i++).fold = std::stoi(fold);
  EXPECT_NO_THROW(check_hardware(network, options));
}

}  // namespace
}  // namespace scgen
