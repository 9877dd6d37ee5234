#include "scgen/flows/accuracy/profile_report.h"

#include <fmt/core.h>

#include <algorithm>

#include "scgen/flows/design/fit/fit.h"
#include "scgen/flows/design/network_design.h"
#include "scgen/network/layer_name.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

constexpr int kEnoughWeightBits = 8;
constexpr int kMostWeightBits = 16;
constexpr const char* kTrain = "scgen train";

struct Remedy {
  std::string option;
  std::string effect;  // completes a sentence that starts with the option
};

std::string name_of(Cause cause) {
  return std::array{"rounding", "clipping", "noise"}.at(static_cast<std::size_t>(cause));
}

/// A per-layer option as the design has it, but for one layer's value.
std::string option_with(const char* name, const Plan& plan, std::size_t index,
                        const std::string& value, const auto& value_of) {
  std::vector<std::string> values;
  for (const LayerOptions& own : plan.options.layers)
    values.push_back(fmt::format("{}", value_of(own)));
  values[index] = value;
  return fmt::format("--{} {}", name, join(values, ","));
}

std::string adders_with(const Plan& plan, std::size_t index, Adder adder) {
  return option_with("layers", plan, index, name_of(adder), [](const LayerOptions& own) {
    return own.ternary ? "ternary" : name_of(own.adder);
  });
}

Remedy training() { return {kTrain, "fits the weights to this circuit"}; }

bool is_calibrated_by_layer(const NetworkDesign& design) {
  return design.is_calibrated && design.codings.empty() && can_fit_filters(design.plan.options);
}

Remedy calibration_by_filter() {
  return {"--calibration paced", "gives each filter its own scale"};
}

Remedy longer_streams(const Plan& plan, const char* effect) {
  if (plan.options.length == kMaxNetworkLength) return training();
  return {fmt::format("--length {}", std::min(4 * plan.options.length, kMaxNetworkLength)), effect};
}

Remedy for_rounding(const NetworkDesign& design, std::size_t index, const LayerProfile& profile) {
  const Plan& plan = design.plan;
  const LayerPlan& layer = plan.layers[index];
  if (index == 0 && plan.options.pixel_bits < std::min(kPixelBits, layer.weight_bits + 1))
    return {fmt::format("--pixel-bits {}", kPixelBits),
            "keeps the pixels whole, whose rounding counts here"};
  if (layer.ternary) return training();
  if (!design.codings.empty() && profile.clips_weights && layer.weight_bits >= kEnoughWeightBits)
    return longer_streams(plan,
                          "lets calibration keep the large weights that it cuts against noise");
  const int bits = std::min({std::max(kEnoughWeightBits, layer.weight_bits + 2), kMostWeightBits,
                             kMaxWordBits / plan.options.packing});
  if (bits == layer.weight_bits) return training();
  return {option_with("weight-bits", plan, index, std::to_string(bits),
                      [](const LayerOptions& own) { return own.weight_bits; }),
          "gives them finer steps"};
}

Remedy for_clipping(const NetworkDesign& design, std::size_t index) {
  const Plan& plan = design.plan;
  const LayerPlan& layer = plan.layers[index];
  LayerOptions unforced = plan.options.layers[index];
  unforced.states = 0;
  const Layer real = network_of(plan).layers[index];
  if (const double states =
          plan_layer(real, layer.input, layer.is_last, unforced, plan.options).real_states();
      states != layer.real_states()) {
    return {
        option_with("states", plan, index, "0", [](const LayerOptions& own) { return own.states; }),
        fmt::format("gives it the K that suits its weights, {} in place of {}", states,
                    layer.real_states())};
  }
  if (is_calibrated_by_layer(design)) return calibration_by_filter();
  if (design.codings.empty() || layer.layer.activation == Activation::tanh) return training();
  return longer_streams(plan, "lets calibration widen the ranges that it narrows against noise");
}

Remedy for_noise(const NetworkDesign& design, std::size_t index) {
  const Plan& plan = design.plan;
  const LayerPlan& layer = plan.layers[index];
  if (design.is_calibrated && layer.adder != Adder::split)
    return {"--layers split", "is far less noisy, as values near 0 make few ones"};
  if (layer.adder == Adder::mux)
    return {adders_with(plan, index, Adder::apc),
            "counts every product, with weights trained for that"};
  if (layer.adder == Adder::apc)
    return longer_streams(plan,
                          "lessens it, all but the APC's own error, which counts as noise here");
  if (is_calibrated_by_layer(design)) return calibration_by_filter();
  if (!design.codings.empty() && !layer.is_paced() && can_pace(layer.layer, index))
    return {"--calibration paced", "takes most of it out of a fully connected layer"};
  return longer_streams(plan, "about halves it");
}

Remedy remedy_for(const NetworkDesign& design, std::size_t index, const LayerProfile& profile) {
  if (profile.cause == Cause::rounding) return for_rounding(design, index, profile);
  return profile.cause == Cause::clipping ? for_clipping(design, index) : for_noise(design, index);
}

double percent_of(std::size_t some, std::size_t all) {
  return 100.0 * static_cast<double>(some) / static_cast<double>(all);
}

Table profile_table(const Profile& profile) {
  Table table{"profile",
              fmt::format("Each layer against the float model, on {} images", profile.images),
              {{"layer", "Layer"},
               {"error_percent", "Error", "%"},
               {"inherited_percent", "Inherited", "%"},
               {"rounding_percent", "Rounding", "%"},
               {"clipping_percent", "Clipping", "%"},
               {"noise_percent", "Noise", "%"},
               {"range_used_percent", "Range used", "%"},
               {"saturated_percent", "Saturated", "%"},
               {"changed_percent", "Changed", "%"},
               {"cause", "Cause"}}};
  for (const LayerProfile& layer : profile.layers) {
    table.rows.push_back({layer_name(table.rows.size()), layer.error_percent,
                          layer.inherited_percent, layer.by_cause[0].error_percent,
                          layer.by_cause[1].error_percent, layer.by_cause[2].error_percent,
                          layer.range_used_percent, layer.saturated_percent,
                          percent_of(layer.own.changed, profile.images), name_of(layer.cause)});
  }
  table.notes = {
      "The error and its four parts are RMS, over the standard deviation of the float outputs. "
      "Independent parts add as squares.",
      "Changed is the share of images whose class this layer's own error changes, with the later "
      "layers in float."};
  return table;
}

Plot layer_plot(std::size_t index, const LayerProfile& layer, bool is_last) {
  const auto [lowest, highest] = std::ranges::minmax(layer.samples, {}, &Point::x);
  const char* what = is_last ? "score, less the image's mean" : "output";
  return {
      .key = fmt::format("profile_layer{}", index),
      .title = fmt::format("layer{}: the circuit against the float model", index),
      .x_label = fmt::format("Float {}", what),
      .y_label = fmt::format("Circuit {}", is_last ? "score" : what),
      .series = {{"Circuit", layer.samples, SeriesStyle::points},
                 {"No error", {{lowest.x, lowest.x}, {highest.x, highest.x}}, SeriesStyle::lines}}};
}

}  // namespace

void add_profile(Report& report, const NetworkDesign& design, const Profile& profile) {
  report.tables.push_back(profile_table(profile));
  for (std::size_t i = 0; i < profile.layers.size(); ++i)
    report.plots.push_back(layer_plot(i, profile.layers[i], i + 1 == profile.layers.size()));

  const LayerProfile& worst = profile.layers[profile.worst_layer];
  const std::string name = layer_name(profile.worst_layer);
  const Remedy remedy = remedy_for(design, profile.worst_layer, worst);
  report.fields.push_back({"worst_layer", "Layer that loses most", "", name});
  report.fields.push_back({"worst_cause", "Its main cause", "", name_of(worst.cause)});
  report.fields.push_back({"remedy", "Remedy", "", remedy.option});
  constexpr std::array kPhrases{"the rounding of its weights", "clipping", "stream noise"};
  report.notes.push_back(
      fmt::format("{} loses most, mainly to {}: it changes the class of {} of {} images. '{}' {}.",
                  name, kPhrases.at(static_cast<std::size_t>(worst.cause)), worst.own.changed,
                  profile.images, remedy.option, remedy.effect));
}

}  // namespace scgen
