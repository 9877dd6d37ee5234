
#include "scgen/flows/accuracy/accuracy.h"
#include "scgen/flows/accuracy/inference.h"
#include "scgen/generators/storage.h"
#include "scgen/support/random.h"
#include "tests/flows/design/typed.h"

namespace scgen {
namespace {

using Type = Parameter::Type;

bool warns_of(const Design& design, const std::string& option) {
  return std::ranges::any_of(design.warnings, [&](const std::string& warning) {
    return warning.starts_with("--" + option + " has no effect");
  });
}

std::vector<double> simulated(const Design& design) {
  std::vector<double> results;
  if (!design.network) {
    for (const Trial& trial : block_trials(design, 16))
      results.insert(results.end(), {trial.ideal, trial.measured});
    return results;
  }
  const Plan& plan = design.network->plan;
  const Shape& shape = plan.layers[0].layer.input;
  Dataset images{shape, std::vector<std::uint8_t>(16UL * shape.size()),
                 std::vector<std::uint8_t>(16)};
  Random random(1);
  for (auto& pixel : images.pixels) pixel = random.below(256);
  const auto scores = Classifier(design.top).run(plan, images).scores;
  return {scores.begin(), scores.end()};
}

/// The circuit and what is loaded into it. A network's control unit counts segments whether or not
/// anything reads them, so it is left out.
std::string built(const Design& design) {
  if (!design.network) return fingerprint(*design.top);
  std::string text;
  for (const Instance& instance : design.top->instances) {
    if (instance.name != "control") text += fingerprint(*instance.module);
  }
  for (const MemoryImage& memory : weight_image(design.network->plan)) {
    for (const std::uint32_t word : memory.words) text += ' ' + std::to_string(word);
  }
  return text;
}

/// The designs that a few values of the option give, where it takes them.
std::vector<Design> variants(const DesignSpec& base, const Parameter& parameter) {
  std::vector<std::string> values = parameter.choices;
  if (parameter.type == Type::flag) values = {"false", "true"};
  if (parameter.type == Type::integer) values = {"2", "4", "6"};
  if (parameter.name == "fold") values = {"1", "2"};  // these networks have no more neurons
  if (parameter.type == Type::real) values = {"-0.25", "0", "0.002", "0.5"};
  std::vector<Design> designs;
  for (const std::string& value : values) {
    try {
      designs.push_back(make_design(base.with({{parameter.name, value}})));
    } catch (const InputError&) {
      continue;  // a refusal is not silent
    }
  }
  return designs;
}

/// Every declared option is tried, so a new one is held to this without a change here.
void expect_effect_or_warning(const DesignSpec& base) {
  for (const Parameter& parameter : parameters_of(base.name)) {
    const std::vector<Design> designs = variants(base, parameter);
    if (designs.size() < 2) continue;
    SCOPED_TRACE(base.arguments() + ", changing --" + parameter.name);
    const Design& last = designs.back();
    const auto differs = [&](auto measure) {
      const auto own = measure(last);
      return std::ranges::any_of(designs, [&](const Design& d) { return measure(d) != own; });
    };
    EXPECT_NE(differs(built) || differs(simulated), warns_of(last, parameter.name));
  }
}

TEST(Options, OfABlockChangeItOrItsSimulationOrElseWarn) {
  for (const Block& block : blocks()) {
    std::vector<DesignSpec> bases{{block.name, {{"length", "32"}}}};
    for (const Parameter& parameter : block.parameters) {
      if (parameter.is_required) bases[0].values[parameter.name] = "6";
    }
    for (const Parameter& parameter : block.parameters) {
      for (const DesignSpec& base : std::vector(bases)) {
        for (const std::string& choice : parameter.choices) {
          if (choice != parameter.fallback) bases.push_back(base.with({{parameter.name, choice}}));
        }
      }
    }
    for (const DesignSpec& base : bases) expect_effect_or_warning(base);
  }
  expect_effect_or_warning(typed("avg-pool --max-count 9 --length 32"));
  expect_effect_or_warning(typed("max-pool --inputs 1 --length 32"));
}

TEST(Options, OfANetworkChangeItOrItsSimulationOrElseWarn) {
  const HiddenData hidden;
  for (const char* network :
       {"--topology 4x4,c2k3p2,f2", "--topology 4x4,c2k3p2,f2 --pooling average --layers mux",
        "--topology 4x4,c2k3p2,f2 --pooling select --storage fixed", "--topology 2x2,f2",
        "--topology 2x2,f3,f2 --layers apc --storage cells", "--model averaged_last.onnx",
        "--topology 4x4,c2k3p2,f2 --layers ternary --pixel-bits 1 --storage latches"}) {
    expect_effect_or_warning(typed(std::string("net --length 16 --weight-bits 4 ") + network));
  }
}

TEST(Options, WarnWhenTheUserWroteThemAndNotWhenAPresetDid) {
  const HiddenData hidden;
  const char* fixed = "lenet5 --config best --storage fixed --trained best-fixed";
  EXPECT_THAT(make_design(typed(fixed)).warnings, testing::IsEmpty());  // the preset packs
  EXPECT_TRUE(warns_of(make_design(typed("net --topology 2x2,f3,f2 --states 4,4")), "states"));
  EXPECT_FALSE(warns_of(make_design(typed("net --topology 2x2,f3,f2 --states 4,0")), "states"));
  EXPECT_TRUE(warns_of(make_design(typed("net --model padded.onnx --pooling max")), "pooling"));
  const TempDir folder;
  write_file(folder / "d.toml", "version = 1\ndesign = 'feb'\ninputs = 4\nsegment = 8\n");
  const DesignSpec file{"net", {{"spec", folder / "d.toml"}}};
  EXPECT_FALSE(warns_of(make_design(file), "segment"));
  EXPECT_TRUE(warns_of(make_design(file.with({{"pooling", "average"}})), "segment"));
}

TEST(Options, WarnInTheSameWordsAtEveryPointOfASweep) {
  const auto first = make_design(typed("feb --inputs 4 --pooling average --segment 8")).warnings;
  EXPECT_EQ(first.size(), 1);
  EXPECT_EQ(make_design(typed("feb --inputs 9 --pooling average --segment 32")).warnings, first);
}

}  // namespace
}  // namespace scgen
