#include "scgen/flows/accuracy/accuracy.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "scgen/flows/accuracy/inference.h"
#include "scgen/flows/accuracy/profile_report.h"
#include "scgen/flows/design/data.h"
#include "scgen/flows/design/fold_table.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

std::int64_t whole(std::size_t count) { return static_cast<std::int64_t>(count); }

Value states_cell(const LayerPlan& layer) {
  if (layer.states == 0) return {};
  const double states = layer.real_states();
  return states == std::floor(states) ? Value(static_cast<std::int64_t>(states)) : Value(states);
}

Report block_report(const Design& design, const Settings& settings) {
  const MeasuredAccuracy accuracy = measure_accuracy(design, settings);
  Report report{.fields = fields_of(accuracy.figures, block_accuracy_figures()),
                .notes = accuracy.notes,
                .warnings = accuracy.warnings};
  report.fields.insert(
      report.fields.begin(),
      {"ideal", "Ideal function", "", design.block->experiment(design.settings).ideal_name});
  return report;
}

Table confusion_table(const Classification& result, const Dataset& images, int classes) {
  Table table{"confusion", "Images by label and by the circuit's class", {{"label", "Label"}}};
  std::vector counts(classes, std::vector<std::int64_t>(classes));
  for (std::size_t i = 0; i < images.size(); ++i) ++counts[images.labels[i]][result.classes[i]];
  for (int label = 0; label < classes; ++label) {
    table.columns.push_back({fmt::format("class_{}", label), std::to_string(label)});
    auto& row = table.rows.emplace_back(1, Value(label));
    row.insert(row.end(), counts[label].begin(), counts[label].end());
  }
  return table;
}

Table score_table(const Classification& result, int classes) {
  Table table{"scores", "The circuit's outputs", {{"image", "Image"}, {"class", "Class"}}};
  for (int c = 0; c < classes; ++c)
    table.columns.push_back({fmt::format("score_{}", c), fmt::format("Score {}", c)});
  for (std::size_t i = 0; i < result.classes.size(); ++i) {
    auto& row = table.rows.emplace_back(std::vector<Value>{whole(i), result.classes[i]});
    for (int c = 0; c < classes; ++c) row.emplace_back(whole(result.scores[i * classes + c]));
  }
  return table;
}

Report image_report(const Design& design, const NetworkDesign& network, const Path& file) {
  const Shape& shape = network.network.input_shape();
  const Dataset image = fit_to(read_image(file, shape.channels == 3 ? 3 : 1), shape);
  const Classification result = Classifier(design.top).run(network.plan, image);
  Report report{
      "",
      "",
      {{"class", "Class", "", result.classes[0]}, {"weights", "Weights", "", network.weights}},
      {score_table(result, network.network.classes())}};
  if (std::ranges::count_if(image.pixels, [](int pixel) { return pixel > 127; }) >
      0.75 * shape.size()) {
    report.warnings.emplace_back(
        "this image is mostly bright, and MNIST's digits are white on black");
  }
  return report;
}

Report network_report(const Design& design, const NetworkDesign& network,
                      const Settings& settings) {
  const bool profiles = settings.flag("profile");
  if (settings.has("image") && profiles)
    refuse("--profile needs a set of images; leave out --image, and use --images or --data");
  if (settings.has("image")) return image_report(design, network, settings.text("image"));
  const MeasuredAccuracy accuracy = measure_accuracy(design, settings);
  Report report{.fields = fields_of(accuracy.figures, network_accuracy_figures()),
                .tables = {layer_table(network.plan)},
                .notes = accuracy.notes,
                .warnings = accuracy.warnings};
  if (network.plan.is_folded()) report.tables.push_back(fold_table(network.plan));
  const std::string data = design.settings.has("data") ? design.settings.text("data") : "MNIST";
  report.fields.insert(
      std::ranges::find(report.fields, "length", &Field::key),
      {"data", "Data", "", fmt::format("{} images of {}", settings.text("split"), data)});
  report.fields.push_back({"weights", "Weights", "", network.weights});
  const Classification& result = accuracy.classification;
  const int classes = network.network.classes();
  if (settings.flag("confusion"))
    report.tables.push_back(confusion_table(result, accuracy.images, classes));
  if (settings.flag("scores")) report.tables.push_back(score_table(result, classes));
  if (profiles) add_profile(report, network, measure_profile(design, accuracy.images));
  return report;
}

}  // namespace

Parameters accuracy_parameters(const std::string& split) {
  return {integer("images", 1, INT32_MAX, "", "networks: use only the first so many images"),
          choice("split", {"test", "validation", "train"}, split,
                 "networks: which images; validation is the last twelfth of the training files"),
          integer("trials", 1, 1 << 24, "1024", "blocks: the number of random operands")};
}

Parameters simulate_parameters() {
  return accuracy_parameters("test") +
         Parameters{flag("confusion", "networks: add the confusion matrix"),
                    flag("scores", "networks: add every image's output counts"),
                    flag("profile", "networks: add where each layer departs from the float model"),
                    file("image", "networks: classify this PNG, JPEG, BMP or PGM file instead")};
}

std::vector<Trial> block_trials(const Design& design, std::size_t count) {
  const Settings& own = design.settings;
  return run_trials(design.top, design.block->experiment(own), own.integer("length"), count,
                    own.integer("seed"));
}

Dataset chosen_images(const Design& design, const Settings& settings) {
  const Network& network = design.as_network().network;
  const std::string& name = settings.text("split");
  const Split split = name == "test"    ? Split::test
                      : name == "train" ? Split::train
                                        : Split::validation;
  Dataset images = load_images(design.settings, split, network.input_shape());
  if (settings.has("images")) images.truncate(settings.integer("images"));
  check_labels(images, network.classes());
  return images;
}

Report accuracy_report(const Design& design, const Settings& settings) {
  Report report = design.network ? network_report(design, *design.network, settings)
                                 : block_report(design, settings);
  report.title = "Accuracy of " + design.spec.arguments();
  report.fields.push_back({"scgen_version", "scgen", "", version()});
  append_new(report.warnings, design.warnings);
  return report;
}

Interval wilson_interval(std::size_t events, std::size_t trials) {
  constexpr double z = 1.959964;
  const auto n = static_cast<double>(trials);
  const auto k = static_cast<double>(events);
  const double spread = z * std::sqrt(k * (n - k) / n + z * z / 4);
  return {std::max(0.0, (k + z * z / 2 - spread) / (n + z * z)),
          std::min(1.0, (k + z * z / 2 + spread) / (n + z * z))};
}

Table layer_table(const Plan& plan) {
  constexpr std::array kPools{"", "max", "mean", "sum", "MUX", "select", "MUX after"};
  constexpr std::array kActivations{"", "Stanh", "Stanh, K/5", "Btanh", "ReLU"};
  Table table{"layers",
              "Layers",
              {{"layer", "Layer"},
               {"inputs", "Inputs"},
               {"filters", "Filters"},
               {"adder", "Adder"},
               {"weight_bits", "Weight bits"},
               {"pooling", "Pooling"},
               {"activation", "Activation"},
               {"states", "K"}}};
  for (const LayerPlan& layer : plan.layers) {
    std::string activation = kActivations.at(static_cast<std::size_t>(layer.activation));
    if (layer.activation == ActivationBlock::relu && layer.layer.activation != Activation::relu) {
      activation = layer.layer.activation == Activation::tanh ? "hard tanh" : "linear";
    }
    const bool scans = layer.pool == PoolBlock::select && plan.options.scans_windows;
    table.rows.push_back({fmt::format("layer{}", table.rows.size()), layer.layer.fan_in(),
                          layer.layer.filters, layer.ternary ? "ternary" : name_of(layer.adder),
                          layer.weight_bits,
                          scans ? "scan" : kPools.at(static_cast<std::size_t>(layer.pool)),
                          activation, states_cell(layer)});
  }
  return table;
}

}  // namespace scgen
