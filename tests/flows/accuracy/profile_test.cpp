#include "scgen/flows/accuracy/profile.h"

#include <cmath>

#include "scgen/flows/accuracy/accuracy.h"
#include "scgen/report/results.h"
#include "tests/flows/design/typed.h"

namespace scgen {
namespace {

Report profile_of(const std::string& arguments) {
  const Design design = make_design(typed(arguments).with({{"data", data_file("mnist")}}));
  return accuracy_report(design, {simulate_parameters(),
                                  {{"images", "256"}, {"split", "train"}, {"profile", "true"}}});
}

std::string verdict(const Report& report) {
  const auto text = [&](const char* key) {
    return std::get<std::string>(std::ranges::find(report.fields, key, &Field::key)->value);
  };
  return text("worst_layer") + ", " + text("worst_cause") + ", " + text("remedy");
}

double figure(const Report& report, std::size_t layer, const std::string& name) {
  const Table& table = *std::ranges::find(report.tables, "profile", &Table::key);
  const auto column = std::ranges::find(table.columns, name + "_percent", &Column::key);
  return number_in(table.rows.at(layer).at(column - table.columns.begin()));
}

const std::string kModel = "net --model narrow/conv_relu.onnx --length 1024";

TEST(Profile, NamesTheLayerThatHasTwoBitWeights) {
  REQUIRE_FILE(data_file("mnist"));
  for (int layer = 0; layer < 4; ++layer) {
    std::string bits = "8,8,8,8";
    bits[2 * layer] = '2';
    const Report report = profile_of(kModel + " --weight-bits " + bits);
    EXPECT_EQ(verdict(report), fmt::format("layer{}, rounding, --weight-bits 8,8,8,8", layer));
    EXPECT_THAT(report.notes.back(), testing::StartsWith(fmt::format("layer{} loses most", layer)));
    EXPECT_EQ(report.plots.size(), 4);
  }
}

TEST(Profile, NamesTheLayerThatItsKSaturates) {
  REQUIRE_FILE(data_file("mnist"));
  const Report sound = profile_of(kModel);
  for (int layer = 0; layer < 3; ++layer) {
    std::string states = "0,0,0,0";
    states[2 * layer] = '1';
    const Report report = profile_of(kModel + " --states " + states);
    EXPECT_EQ(verdict(report), fmt::format("layer{}, clipping, --states 0,0,0,0", layer));
    EXPECT_LT(figure(sound, layer, "saturated"), 1);
    EXPECT_GT(figure(report, layer, "saturated"), 3);
  }
}

TEST(Profile, BlamesShortStreamsOnNoiseAndShortPixelsOnTheirBits) {
  REQUIRE_FILE(data_file("mnist"));
  EXPECT_THAT(
      verdict(profile_of("net --model narrow/dense_linear.onnx --length 64 --calibration filter")),
      testing::EndsWith("noise, --calibration paced"));
  EXPECT_EQ(verdict(profile_of("net --model narrow/dense_linear.onnx --length 256")),
            "layer0, noise, --length 1024");
  EXPECT_EQ(verdict(profile_of("net --model narrow/dense_linear.onnx --pixel-bits 1")),
            "layer0, rounding, --pixel-bits 8");
}

// Whatever the profile misread of a circuit would remain as noise, however long the streams.
TEST(Profile, FindsLittleNoiseInLongStreamsOfEveryKindOfLayer) {
  REQUIRE_FILE(data_file("mnist"));
  for (const char* options :
       {"--model narrow/dense_relu.onnx --weight-bits 3",
        "--model narrow/dense_tanh.onnx --states 2,3,0",
        "--model narrow/dense_tanh.onnx --fold 2,2,5 --storage macro",
        "--model narrow/dense_relu.onnx --layers ternary",
        "--model narrow/dense_tanh.onnx --layers split,split,exact --weight-bits 4"}) {
    const Report report = profile_of(std::string("net --length 8192 ") + options);
    for (std::size_t layer = 0; layer < 3; ++layer)
      EXPECT_LT(figure(report, layer, "noise"), 6) << options << ", layer " << layer;
  }
}

TEST(Profile, HasPartsThatAddUpAndFallWithTheirOwnOptions) {
  REQUIRE_FILE(data_file("mnist"));
  const std::string model = "net --model narrow/dense_relu.onnx --calibration layer ";
  const Report coarse = profile_of(model + "--length 256 --weight-bits 6");
  const Report fine = profile_of(model + "--length 4096 --weight-bits 10");
  EXPECT_NEAR(figure(coarse, 0, "noise") / figure(fine, 0, "noise"), 4, 1.5);
  EXPECT_NEAR(figure(coarse, 0, "rounding") / figure(fine, 0, "rounding"), 16, 8);
  EXPECT_EQ(figure(fine, 0, "inherited"), 0);
  for (std::size_t layer = 0; layer < 3; ++layer) {
    double squares = 0;
    for (const char* part : {"inherited", "rounding", "clipping", "noise"})
      squares += std::pow(figure(coarse, layer, part), 2);
    EXPECT_NEAR(std::sqrt(squares) / figure(coarse, layer, "error"), 1, 0.3) << layer;
  }
}

TEST(Profile, IsRefusedForABlockAndForOneImage) {
  const auto run = [](const char* design, Values values) {
    values["profile"] = "true";
    return accuracy_report(make_design(typed(design)), {simulate_parameters(), values});
  };
  EXPECT_REFUSED(run("apc --inputs 8", {}), "--profile is for networks");
  EXPECT_REFUSED(run("net --topology 2x2,f2", {{"image", "a.png"}}), "needs a set of images");
}

}  // namespace
}  // namespace scgen
