#include "scgen/flows/design/fit/fit.h"

#include <cmath>

#include "scgen/flows/accuracy/accuracy.h"
#include "scgen/generators/layer_units.h"
#include "scgen/generators/network.h"
#include "scgen/network/evaluate.h"
#include "scgen/network/onnx.h"
#include "scgen/support/random.h"
#include "tests/flows/design/typed.h"

namespace scgen {
namespace {

Design narrow_design(const std::string& model, const std::string& options = "") {
  return make_design(typed("net --model narrow/" + model + ".onnx" + options)
                         .with({{"data", data_file("mnist")}}));
}

/// On the first 1,000 test images.
double points_lost(const Design& design) {
  const AccuracyFigures figures =
      measure_accuracy(design, {accuracy_parameters("test"), {{"images", "1000"}}}).figures;
  EXPECT_LT(figures.float_error_percent, 30);  // a model that guesses would have nothing to lose
  return figures.error_percent - figures.float_error_percent;
}

Dataset noise_images(const Shape& shape, std::size_t count, Random& random) {
  Dataset images{shape, std::vector<std::uint8_t>(count * shape.size()),
                 std::vector<std::uint8_t>(count)};
  for (auto& pixel : images.pixels) pixel = random.below(3) == 0 ? 0 : random.below(256);
  return images;
}

std::vector<std::uint64_t> scores_of(const Design& design) {
  Random random(1);
  const Plan& plan = design.as_network().plan;
  return Classifier(design.top)
      .run(plan, noise_images(plan.layers[0].layer.input, 32, random))
      .scores;
}

TEST(NarrowModels, ComeWithinTwoPointsOfFloat) {
  REQUIRE_FILE(data_file("mnist"));
  for (const char* model :
       {"narrow", "dense_linear", "dense_relu", "dense_tanh", "conv_relu", "conv_tanh"})
    EXPECT_LT(points_lost(narrow_design(model)), 2) << model;
}

TEST(NarrowModels, WithLargeWeightsBeforeATanhGetAKBelowOneHoweverTheyAreCalibrated) {
  REQUIRE_FILE(data_file("mnist"));
  for (const char* options :
       {" --calibration layer", " --layers split,split,exact", " --fold 2 --storage macro"}) {
    const Design design = narrow_design("dense_tanh", options);
    EXPECT_LT(design.as_network().plan.layers[0].real_states(), 1) << options;
    EXPECT_LT(points_lost(design), 3) << options;
  }
}

TEST(FittedPlans, ComputeTheSameInEveryStorageAndFromTheirWeightsFile) {
  REQUIRE_FILE(data_file("mnist"));
  const Design design = narrow_design("dense_tanh", " --length 256");
  const Plan& plan = design.as_network().plan;
  ASSERT_TRUE(plan.layers[1].is_paced());
  ASSERT_GT(plan.layers[0].scaling.state_fraction_bits, 0);
  EXPECT_EQ(scores_of(narrow_design("dense_tanh", " --length 256 --storage fixed")),
            scores_of(design));
  const TempDir folder;
  write_file(folder / "m.onnx", serialize_onnx(network_of(plan)));
  const Design again = make_design({"net", {{"model", folder / "m.onnx"}, {"length", "256"}}});
  EXPECT_FALSE(again.as_network().is_calibrated);
  EXPECT_EQ(scores_of(again), scores_of(design));
}

/// Filters of very different sizes, with padding, pooling, ceilings and every activation.
Network uneven_network(Random& random) {
  Network network;
  Shape shape{7, 6, 2};
  std::vector<double> sizes{1, 1};  // of the input's channels
  for (int i = 0; i < 4; ++i) {
    Layer layer{"layer", shape, 4, {shape.height, shape.width}};
    if (i < 3) layer.activation = static_cast<Activation>(random.below(3));
    if (layer.activation == Activation::relu && random.below(3) == 0) layer.ceiling = 1;
    if (i < 2) {
      const int pad = static_cast<int>(random.below(2));
      layer.kernel = {2, 2, 1, 1, pad, pad, 0, pad};
      layer.pool = static_cast<Pool>(random.below(3));
      if (layer.pool != Pool::none) layer.pool_window = {2, 2, 2 - i, 1};
      layer.pool_after_activation = layer.pool == Pool::average && random.below(2) == 0;
    }
    const bool is_free = i < 3 && layer.activation != Activation::tanh && layer.ceiling > 1;
    const std::vector<double> inputs = std::exchange(sizes, {});
    for (int f = 0; f < layer.filters; ++f) {
      const double size = sizes.emplace_back(is_free ? std::pow(30, random.uniform(-1, 1)) : 1);
      for (int tap = 0; tap < layer.fan_in(); ++tap) {
        layer.weights.push_back(
            static_cast<float>(random.uniform(-2, 2) * size / inputs[tap % shape.channels] /
                               std::sqrt(layer.fan_in())));
      }
      layer.bias.push_back(static_cast<float>(size * random.uniform(0, 0.5)));
    }
    shape = layer.output();
    network.layers.push_back(layer);
  }
  return network;
}

/// Of the differences between scores, over their RMS.
double relative_error(const Network& network, const Plan& plan, const Dataset& images) {
  const auto scores = Classifier(network_module("top", plan)).run(plan, images).scores;
  const std::vector<float> ideal = evaluate(network, plan.input, images);
  double error = 0, signal = 0;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    const std::size_t first = i - i % network.classes();
    const double measured = (static_cast<double>(scores[i]) - static_cast<double>(scores[first])) /
                            plan.options.length / plan.layers.back().scaling.gain;
    error += std::pow(measured - (ideal[i] - ideal[first]), 2);
    signal += std::pow(ideal[i] - ideal[first], 2);
  }
  return std::sqrt(error / signal);
}

TEST(FittedPlans, ApproachTheFloatModelOnUnevenNetworksEvenFromFewImages) {
  for (std::uint64_t seed = 0; seed < 16; ++seed) {
    Random random(seed);
    const Network network = uneven_network(random);
    const SampleImages samples{
        noise_images(network.input_shape(), seed % 4 == 0 ? 16 : 256, random)};
    const CircuitOptions options{std::vector<LayerOptions>(4, {Adder::split, 10}), 1 << 14, 256};
    const Plan plan = fit_filters(network, {1.0 / 100, -0.7}, options, samples, true).plan;
    EXPECT_LT(relative_error(network, plan, noise_images(network.input_shape(), 64, random)),
              seed % 4 == 0 ? 0.5 : 0.12)
        << "seed " << seed;
  }
}

TEST(FittedPlans, KeepTheOtherBiasesApartBesideAClassThatNeverWins) {
  const Network network{{{"layer", {1, 1, 1}, 3, {}, {0, 1, -1}, {-1000, 0, 1}}}};
  Random random(1);
  const SampleImages samples{noise_images({1, 1, 1}, 256, random)};
  const CircuitOptions options{{{Adder::split, 8}}, 4096};
  const Plan plan = fit_filters(network, {}, options, samples, true).plan;
  const Dataset images{{1, 1, 1}, {0, 100, 160, 255}, {2, 2, 1, 1}};
  EXPECT_EQ(Classifier(network_module("top", plan)).run(plan, images).errors(images), 0);
}

TEST(PacedSource, MakesProductsThatErrByAFewCountsWhateverTheInput) {
  for (const SngKind kind : {SngKind::comparator, SngKind::weighted}) {
    Builder b("product");
    b.reset();
    const Bus x = b.input("x", 1);
    const Bus control = b.instance(paced_source("source", kind, 1, 7, 1), "source", {x});
    b.output("y", b.and2(x[0], sng(b, kind, b.input("w", 7), control)));
    const Program program(b.finish());
    Random random(1);
    for (const int weight : {1, 43, 64, 127}) {
      Simulator simulator(program);
      simulator.set_all(program.port("w"), weight);
      int ones = 0, products = 0;
      for (int cycle = 0; cycle < 2000; ++cycle) {
        const bool one = weight == 64 ? cycle % 2 == 0 : random.below(3) == 0;
        simulator.set_all(program.port("x"), one ? 1 : 0);
        simulator.step();
        ones += one ? 1 : 0;
        products += static_cast<int>(simulator.get_lane(program.port("y"), 0));
        ASSERT_NEAR(products, ones * weight / 128.0, 3) << weight;
      }
    }
  }
}

}  // namespace
}  // namespace scgen
