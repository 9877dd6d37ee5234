#include "scgen/generators/network.h"

#include <cmath>
#include <set>

#include "scgen/flows/accuracy/accuracy.h"
#include "scgen/flows/accuracy/inference.h"
#include "scgen/flows/design/calibrate.h"
#include "scgen/flows/design/data.h"
#include "scgen/generators/storage.h"
#include "scgen/network/evaluate.h"
#include "scgen/network/onnx.h"
#include "scgen/support/random.h"
#include "tests/testing.h"

namespace scgen {
namespace {

Design small_design(const Values& values) {
  return make_design(
      DesignSpec{"net", {{"topology", "10x10,c3k3p2,c4k3p2,f6,f4"}, {"length", "48"}}}.with(
          values));
}

Dataset noise_images(const Shape& shape, std::size_t count) {
  Random random(1);
  Dataset images{shape, std::vector<std::uint8_t>(count * shape.size()),
                 std::vector<std::uint8_t>(count)};
  for (auto& pixel : images.pixels) pixel = random.below(3) == 0 ? 0 : random.below(256);
  return images;
}

std::vector<std::uint64_t> scores_of(const Design& design, Isa isa = default_isa(),
                                     std::size_t count = 64) {
  const Plan& plan = design.as_network().plan;
  return Classifier(design.top, isa)
      .run(plan, noise_images(plan.layers[0].layer.input, count))
      .scores;
}

double figure(const Report& report, const std::string& key) {
  return std::get<double>(std::ranges::find(report.fields, key, &Field::key)->value);
}

TEST(Quantise, FollowsThePapersFormula) {
  EXPECT_EQ(quantise(-1, 7), 0);
  EXPECT_EQ(quantise(0.3, 7), 83);  // floor(0.65 * 128)
  EXPECT_EQ(quantise(1, 7), 127);
  EXPECT_EQ(quantise_sign_magnitude(-0.3, 4), 0b1010);
  EXPECT_EQ(quantise_sign_magnitude(-0.01, 4), 0);
}

TEST(Network, GivesTheSameScoresOnEveryInstructionSetAndThreadCount) {
  const Design design = small_design({{"layers", "mux,apc,split,exact"}});
  const auto expected = scores_of(design, Isa::portable, 1700);
  for (const char* threads : {"1", "7"}) {
    setenv("SCGEN_JOBS", threads, 1);
    for (const Isa isa : supported_isas())
      EXPECT_EQ(scores_of(design, isa, 1700), expected) << name_of(isa);
  }
  unsetenv("SCGEN_JOBS");
}

TEST(Network, EveryKindOfStorageComputesTheSame) {
  for (const char* pooling : {"max", "average", "select"}) {
    const auto with = [&](const char* storage) {
      auto scores = scores_of(small_design({{"layers", "split"},
                                            {"weight-bits", "3"},
                                            {"states", "1"},
                                            {"pooling", pooling},
                                            {"storage", storage}}));
      EXPECT_GT(std::set(scores.begin(), scores.end()).size(), 8);  // the images matter
      return scores;
    };
    EXPECT_EQ(with("cells"), with("sram")) << pooling;
    EXPECT_EQ(with("fixed"), with("sram")) << pooling;
  }
}

TEST(Network, LoadingThroughThePortEqualsPresettingTheMemories) {
  const Design design = small_design(
      {{"layers", "apc,mux,split,split"}, {"weight-bits", "5,3,4,6"}, {"packing", "5"}});
  const Plan& plan = design.as_network().plan;
  const Program program(design.top);
  Simulator simulator(program);
  simulator.set_all(program.port("load"), 1);
  for (const MemoryImage& memory : weight_image(plan)) {
    for (std::size_t word = 0; word < std::size_t{1} << load_port(plan).word_bits;
         ++word) {  // and past the end
      simulator.set_all(program.port("load_address"), memory.first_address + word);
      simulator.set_all(program.port("load_data"),
                        word < memory.words.size() ? memory.words[word] : 1);
      simulator.step();
    }
  }
  simulator.set_all(program.port("load"), 0);
  const auto pixels = pixel_words(noise_images(plan.layers[0].layer.input, 1), 0);
  for (std::size_t bit = 0; bit < pixels.size(); ++bit)
    simulator.set_all(Bus{program.port("pixels")[bit]}, pixels[bit]);
  for (int cycle = 0; cycle < plan.cycles_per_image() + 5; ++cycle) {
    simulator.set_all(program.port("start"), cycle == 0 ? 1 : 0);
    simulator.step();
    ASSERT_EQ(simulator.get_lane(program.port("done"), 0), cycle >= plan.cycles_per_image());
  }
  const auto expected =
      scores_of(make_design(design.spec.with({{"packing", "1"}})), default_isa(), 1);
  std::vector<std::uint64_t> scores;
  for (const Bus& score : words_of(program.port("scores"), program.port("scores").size() / 4))
    scores.push_back(simulator.get_lane(score, 0));
  EXPECT_EQ(scores, expected);
  EXPECT_EQ(simulator.get_lane(program.port("class_id"), 0),
            std::ranges::max_element(expected) - expected.begin());
}

/// Padding, strides, biases, overlapping and late pooling, and every activation.
Network varied_network(Random& random, Adder adder) {
  Network network;
  Shape shape{9, 8, 2};
  for (int i = 0; i < 3; ++i) {
    Layer layer{"layer", shape, 4, {shape.height, shape.width}};
    if (i < 2) {
      const int pad = static_cast<int>(random.below(2));
      layer.kernel = {2, 3 - i, 1, 1 + pad * (1 - i), pad, pad, 0, pad};
      const bool tanh = adder != Adder::split && random.below(2) == 0;
      layer.activation = tanh                   ? Activation::tanh
                         : random.below(3) == 0 ? Activation::none
                                                : Activation::relu;
      layer.pool = static_cast<Pool>(random.below(3));
      if (layer.pool != Pool::none) layer.pool_window = {3 - i, 2, 2, 1};
      layer.pool_after_activation = layer.pool == Pool::average && random.below(2) == 0;
    }
    const double size = 2 / std::sqrt(layer.fan_in());
    for (int w = 0; w < layer.filters * layer.fan_in(); ++w)
      layer.weights.push_back(static_cast<float>(random.uniform(-size, size)));
    for (int f = 0; f < layer.filters; ++f)
      layer.bias.push_back(static_cast<float>(random.uniform(-0.2, 0.5)));
    shape = layer.output();
    network.layers.push_back(layer);
  }
  return network;
}

TEST(Network, LongStreamsApproachTheFloatModelOnRandomNetworks) {
  for (std::uint64_t seed = 0; seed < 16; ++seed) {
    Random random(seed);
    const Adder adder = seed % 2 == 0 ? Adder::split : Adder::exact;
    Network network = varied_network(random, adder);
    const Dataset images = noise_images(network.input_shape(), 64);
    const InputScaling input{1.0 / 100, -0.7};
    const CircuitOptions options{std::vector<LayerOptions>(3, {adder, 10}), 1 << 14, 512,
                                 seed % 4 == 0};
    calibrate(network, input, options, images);
    const Plan plan = plan_circuit(network, input, options);
    const auto scores = Classifier(network_module("top", plan)).run(plan, images).scores;
    const std::vector<float> ideal = evaluate(network, input, images);
    double error = 0, signal = 0;
    for (std::size_t i = 0; i < scores.size(); ++i) {  // scores share an arbitrary offset
      const std::size_t first = i / 4 * 4;
      const double measured =
          (static_cast<double>(scores[i]) - static_cast<double>(scores[first])) / options.length /
          plan.layers[2].scaling.gain;
      error += std::pow(measured - (ideal[i] - ideal[first]), 2);
      signal += std::pow(ideal[i] - ideal[first], 2);
    }
    EXPECT_LT(std::sqrt(error / signal), adder == Adder::split ? 0.1 : 0.2) << "seed " << seed;
  }
}

TEST(Network, APlanSurvivesItsWeightsFile) {
  const Design design = small_design({{"layers", "apc,split,exact,split"}});
  const TempDir folder;
  write_file(folder / "m.onnx", serialize_onnx(network_of(design.as_network().plan)));
  const Design again = make_design(
      {"net",
       {{"model", folder / "m.onnx"}, {"layers", "apc,split,exact,split"}, {"length", "48"}}});
  EXPECT_EQ(scores_of(again), scores_of(design));
}

TEST(Network, ImpossibleDesignsAreRefusedWithTheCause) {
  EXPECT_REFUSED(small_design({{"layers", "apc,apc"}}), "2 values for 4 layers");
  EXPECT_REFUSED(small_design({{"layers", "apc"}, {"states", "7"}}), "must be even");
  EXPECT_REFUSED(small_design({{"layers", "apc"}, {"storage", "fixed"}}), "needs --layers split");
  EXPECT_REFUSED(small_design({{"weight-bits", "1"}}), "at least 2");
  const TempDir folder;
  write_file(folder / "m.onnx", serialize_onnx(small_design({}).as_network().network));
  EXPECT_REFUSED(make_design({"lenet5", {{"weights", folder / "m.onnx"}}}), "wrong shape");
}

TEST(Lenet5, HasThePapersTwoMillionMultipliersAndItsWeights) {
  const Design design = make_design({"lenet5", {{"config", "6"}}});
  std::size_t products = 0, weights = 0;
  for (const Unit& unit : elaborate(*design.top).units)
    products += unit.module->kind == "inner products" ? unit.inputs.size() / 2 : 0;
  for (const MemoryImage& memory : weight_image(design.as_network().plan))
    weights += memory.words.size();
  EXPECT_EQ(products, 2'293'000);
  EXPECT_EQ(weights, 430'500);
}

TEST(Lenet5, EveryBuiltInSetOfWeightsClassifiesDigitsThroughItsNetlist) {
  REQUIRE_FILE(data_file("mnist"));
  for (const char* config :
       {"1", "2", "3", "5", "6", "11", "12", "best", "best-fixed", "chip", "chip-fixed"}) {
    const Design design =
        make_design({"lenet5", {{"config", config}, {"data", data_file("mnist")}}});
    const Report report = accuracy_report(
        design, {simulate_parameters(), {{"images", "256"}, {"split", "validation"}}});
    EXPECT_LT(figure(report, "error_percent"), 4) << config;
    EXPECT_LT(figure(report, "float_error_percent"), 4) << config;
  }
}

TEST(ImportedModels, ComeWithinTwoPointsOfFloatAt512Bits) {
  REQUIRE_FILE(data_file("onnx"));
  const Values normalised{{"input-scale", "1/78.5655"}, {"input-offset", "-0.42421"}};
  for (const auto& [file, scaling] :
       {std::pair{"pytorch20_lenet_tanh_avgpool_opset10.onnx", normalised},
        {"pytorch19_lenet5_opset11.onnx", normalised},
        {"cntk_mnist_opset8.onnx", {{"input-scale", "1"}}}}) {
    const Design design = make_design(DesignSpec{
        "net",
        {{"model", data_file("onnx") / file},
         {"length", "512"},
         {"data", data_file("mnist")}}}.with(scaling));
    const Report report = accuracy_report(design, {simulate_parameters(), {{"images", "1000"}}});
    EXPECT_LT(figure(report, "error_percent"), figure(report, "float_error_percent") + 2) << file;
    EXPECT_LT(figure(report, "float_error_percent"), 3) << file;
    EXPECT_THAT(report.warnings, testing::IsEmpty()) << file;
  }
}

TEST(ImportedModels, WarnOfAWrongInputScalingAndOfImagesThatAreNotTheirs) {
  const Path fashion = "/usr/share/datasets/fashion-mnist";
  REQUIRE_FILE(data_file("onnx"));
  REQUIRE_FILE(fashion);
  const auto warnings = [](const Path& data, const char* scale) {
    const Path model = data_file("onnx/cntk_mnist_opset8.onnx");
    return make_design({"net", {{"model", model}, {"data", data}, {"input-scale", scale}}})
        .warnings;
  };
  const auto only = [](const char* words) {
    return testing::ElementsAre(testing::HasSubstr(words));
  };
  EXPECT_THAT(warnings(data_file("mnist"), "1/5000"), only("% with --input-scale 1 "));
  EXPECT_THAT(warnings(fashion, "1"), only("name its images with --data"));
  const TempDir test_only;
  for (const char* name : {"t10k-images-idx3-ubyte.gz", "t10k-labels-idx1-ubyte.gz"})
    std::filesystem::copy(fashion / name, test_only.path());
  EXPECT_THAT(warnings(test_only.path(), "1"), only("--data has no usable training images"));
}

}  // namespace
}  // namespace scgen
