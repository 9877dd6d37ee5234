// The trainer's requests are one line of JSON and then raw arrays; see flows/train/link.py.

#include "scgen/flows/train/training.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <functional>
#include <nlohmann/json.hpp>
#include <numeric>

#include "scgen/flows/accuracy/inference.h"
#include "scgen/flows/design/data.h"
#include "scgen/flows/design/idle_options.h"
#include "scgen/flows/design/network_design.h"
#include "scgen/flows/resources.h"
#include "scgen/generators/fold/schedule.h"
#include "scgen/network/evaluate.h"
#include "scgen/network/onnx.h"
#include "scgen/support/bundled.h"
#include "scgen/support/conversation.h"
#include "scgen/support/error.h"
#include "scgen/support/process.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

using nlohmann::json;

/// The first that can train. A build from source prefers Debian's, for which run.sh installs
/// PyTorch; a bundle prefers the user's own.
std::string python() {
  std::vector<std::string> programs{"/usr/bin/python3", "python3"};
  if (!bundle_id().empty()) std::ranges::reverse(programs);
  if (const char* chosen = std::getenv("SCGEN_PYTHON"); chosen != nullptr && *chosen != 0)
    programs = {chosen};
  const char* probe =
      "import importlib.util as u, sys; "
      "sys.exit(sys.version_info < (3, 9) or not (u.find_spec('torch') and u.find_spec('numpy')))";
  for (const std::string& program : programs) {
    if (run_command({program, "-c", probe}).exit_code == 0) return program;
  }
  fail(
      "training needs PyTorch for {}: in Python 3.9 or later, run 'pip install torch numpy' (on "
      "Debian, install python3-torch), or set SCGEN_PYTHON to a Python that has them",
      join(programs, " or "));
}

json describe(const Window& w) {
  return {{"size", {w.height, w.width}},
          {"stride", {w.stride_y, w.stride_x}},
          {"pads", {w.pad_left, w.pad_right, w.pad_top, w.pad_bottom}}};
}

json describe(const LayerPlan& plan) {
  const Layer& layer = plan.layer;
  return {{"input", {layer.input.height, layer.input.width, layer.input.channels}},
          {"filters", layer.filters},
          {"kernel", describe(layer.kernel)},
          {"padding_level", plan.padding_level()},
          {"pool", layer.pool == Pool::none            ? "none"
                   : layer.pool == Pool::max           ? "max"
                   : plan.pool == PoolBlock::mux_after ? "after"
                                                       : "average"},
          {"pool_window", describe(layer.pool_window)},
          {"adder", name_of(plan.adder)},
          {"ternary", plan.ternary},
          {"bits", plan.weight_bits},
          {"has_bias", plan.has_offset()},
          {"activation", plan.activation == ActivationBlock::none   ? "none"
                         : plan.activation == ActivationBlock::relu ? "relu"
                                                                    : "tanh"},
          {"states",
           std::ldexp(plan.states / plan.windows_summed(), -plan.scaling.state_fraction_bits)},
          {"windows_summed", plan.windows_summed()}};
}

/// By layer, how often each MUX passes each of its products, against an even share; empty for other
/// adders. The selections repeat for every image, so training can rely on them.
std::vector<std::vector<float>> selection_shares(const Program& program, const Plan& plan) {
  std::vector<std::vector<float>> shares;
  for (const LayerPlan& own : plan.layers)
    shares.emplace_back(own.adder == Adder::mux ? own.layer.weights.size() : 0);
  const std::vector<Unit>& units = program.design().units;
  std::vector<std::size_t> selectors;
  for (std::size_t unit = 0; unit < units.size(); ++unit) {
    if (units[unit].site.role == Site::Role::selector) selectors.push_back(unit);
  }
  if (selectors.empty()) return shares;
  Simulator simulator(program);
  simulator.set_all(program.port("start"), 1);
  (void)simulator.step_shared();
  simulator.set_all(program.port("start"), 0);
  const bool folded = plan.is_folded();
  const std::vector<Folding> schedule = folded ? schedule_of(plan) : std::vector<Folding>();
  // Every pass of a folded layer makes the same selections, so the first stands for all.
  std::vector<int> first_cycles(plan.layers.size(), 1);
  for (const Pass& pass : passes_of(schedule)) {
    if (pass.group == 0 && pass.position_pass == 0) first_cycles[pass.layer] = pass.first_cycle;
  }
  const int length = plan.options.length;
  int cycle = 1;
  simulator.watch(selectors, [&](std::size_t unit) {
    const Site& site = units[unit].site;
    if (cycle < first_cycles[site.layer] || cycle >= first_cycles[site.layer] + length) return;
    Bus index(units[unit].output_count);
    std::iota(index.begin(), index.end(), units[unit].first_output);
    const Layer& layer = plan.layers[site.layer].layer;
    const std::size_t inputs = layer.fan_in();
    const int at_once = folded ? schedule[site.layer].filters : layer.filters;
    for (int filter = site.filter; filter < layer.filters; filter += at_once) {
      shares[site.layer][filter * inputs + simulator.get_lane(index, 0)] +=
          static_cast<float>(inputs) / static_cast<float>(length);
    }
  });
  for (; cycle < first_cycles.back() + length; ++cycle) (void)simulator.step_shared();
  return shares;
}

/// Where --states replaced a ReLU's K, the weights file gets the one that it was trained for.
void keep_states(LayerPlan& plan) {
  if (plan.activation != ActivationBlock::relu) return;
  const int states = std::max(1, plan.states / plan.windows_summed());
  plan.scaling.gain *= 1.0 * states / plan.scaling.states;
  plan.scaling.states = states;
}

/// For each layer, what --fan-in and --filters leave of it; 0 for all that it has.
json thinning_of(const Settings& settings, const Plan& plan) {
  const auto fan_ins = per_layer(settings, "fan-in", plan.layers.size());
  const auto filters = per_layer(settings, "filters", plan.layers.size());
  json layers;
  const auto limit = [](const std::string& wanted, int most) {
    return std::stoi(wanted) < most ? std::stoi(wanted) : 0;
  };
  for (const LayerPlan& own : plan.layers) {
    const std::size_t i = layers.size();
    layers.push_back({{"fan_in", limit(fan_ins[i], own.layer.fan_in())},
                      {"kept_filters", own.is_last ? 0 : limit(filters[i], own.layer.filters)}});
  }
  return layers;
}

class Host {
 public:
  Host(const Design& design, const NetworkDesign& network, Conversation& trainer)
      : plan_(network.plan), classifier_(design.top), trainer_(trainer) {}

  void send_job(json job, const Dataset& train, const Dataset& validation) {
    job["length"] = plan_.options.length;
    job["images"] = {train.size(), validation.size()};
    job["pixel_bits"] = plan_.options.pixel_bits;
    for (std::size_t i = 0; i < plan_.layers.size(); ++i) {
      job["layers"][i].update(describe(plan_.layers[i]));
      job["layers"][i]["scans"] =
          plan_.layers[i].pool == PoolBlock::select && plan_.options.scans_windows;
    }
    trainer_.send_line(job.dump());
    for (const LayerPlan& plan : plan_.layers) {
      trainer_.send(plan.layer.weights);
      trainer_.send(plan.layer.bias);
    }
    for (const auto& shares : selection_shares(classifier_.program(), plan_)) trainer_.send(shares);
    for (const Dataset* images : {&train, &validation}) {
      trainer_.send(images->pixels);
      trainer_.send(images->labels);
    }
  }

  [[nodiscard]] Classifier& classifier() { return classifier_; }

  /// Answers requests until the trainer hands over its weights.
  const Plan& serve() {
    for (;;) {
      const json request = json::parse(trainer_.receive_line());
      for (LayerPlan& plan : plan_.layers) {
        trainer_.receive(plan.layer.weights);
        trainer_.receive(plan.layer.bias);
      }
      if (request.contains("fits")) return fitted(request["fits"]);
      simulate(request["images"], request["rates"]);
    }
  }

 private:
  void simulate(std::size_t count, bool with_rates) {
    const Shape& shape = plan_.layers[0].layer.input;
    Dataset images{shape, std::vector<std::uint8_t>(count * shape.size()),
                   std::vector<std::uint8_t>(count)};
    trainer_.receive(images.pixels);
    const Classification result = classifier_.run(plan_, images, with_rates);
    trainer_.send(result.scores);
    for (const auto& rates : result.rates) trainer_.send(rates);
  }

  /// The paper's blocks have whatever gain their K gives; the float model takes it as measured.
  const Plan& fitted(const json& fits) {
    for (std::size_t i = 0; i < plan_.layers.size(); ++i) {
      keep_states(plan_.layers[i]);
      if (fits[i].is_null()) continue;
      plan_.layers[i].scaling.gain = fits[i]["gain"];
      plan_.layers[i].scaling.shift = fits[i]["shift"];
    }
    return plan_;
  }

  Plan plan_;
  Classifier classifier_;
  Conversation& trainer_;
};

/// Fixed weights compute what stored ones do, and stored ones can change without a new netlist.
DesignSpec with_loadable_weights(const DesignSpec& spec) {
  const DesignSpec expanded = expand(spec);
  const Settings settings(parameters_of(expanded.name), expanded.values);
  const std::string storage = asks_for_folding(settings) ? settings.text("storage") : "sram";
  return spec.with({{"storage", storage == "fixed" ? "latches" : storage},
                    {"pixel-port", "0"},
                    {"clock-gating", "false"}});
}

/// The design's other warnings are about the weights that training replaces.
std::vector<std::string> idle_options(const Design& design, const Settings& settings) {
  std::vector<std::string> warnings = design.warnings;
  std::erase_if(warnings, std::not_fn(is_idle_option_warning));
  const auto& layers = design.as_network().plan.layers;
  const auto mux = std::ranges::find(layers, Adder::mux, &LayerPlan::adder);
  if (settings.flag("binary") && mux == layers.end())
    warnings.push_back(idle_option_warning("binary", "without a MUX layer"));
  if (settings.integer("head-epochs") > 0 && (mux == layers.end() || mux->is_last))
    warnings.push_back(idle_option_warning("head-epochs", "unless a layer follows a MUX layer"));
  const json thinning = thinning_of(settings, design.as_network().plan);
  for (const auto& [option, key] : {std::pair{"fan-in", "fan_in"}, {"filters", "kept_filters"}}) {
    if (settings.has(option) &&
        std::ranges::all_of(thinning, [key = key](const json& layer) { return layer[key] == 0; }))
      warnings.push_back(idle_option_warning(option, "unless it is below what a layer has"));
  }
  if (settings.real("activity") > 0 && layers.size() == 1)
    warnings.push_back(idle_option_warning("activity", "without a hidden layer"));
  return warnings;
}

}  // namespace

Parameters training_parameters() {
  return {
      file("out", "the ONNX file to write").required(),
      integer("epochs", 0, 1000, "8",
              "passes over the images with a model fitted to the simulated blocks"),
      integer("head-epochs", 0, 1000, "0",
              "further passes for the layers after the last MUX layer, on its simulated outputs"),
      integer("circuit-steps", 0, 1'000'000, "0",
              "further batches of 512 images with the netlist itself as the forward pass"),
      real("rate", 1e-6, 1, "",
           "the peak learning rate (default: 0.03 from random weights, else 0.003)"),
      integer("shift", 0, 8, "2", "images are moved at random by up to this many pixels"),
      flag("binary",
           "keep MUX layers' weights at -1 or 1, which short streams sample without noise"),
      real("prune", 0, 0.999, "0", "the share of each large layer's weights to set to zero"),
      integer("fan-in", 0, kMaxFanIn, "",
              "by layer, how many weights of each filter are not zero; 0 leaves that open")
          .list(),
      integer("filters", 0, kMaxMapSize, "",
              "by hidden layer, how many filters are not all zeros; 0 leaves that open")
          .list(),
      real("activity", 0, 1000, "0",
           "what the hidden layers' mean rates of ones add to the loss; fewer ones toggle less")};
}

Report train(const DesignSpec& spec, const Settings& settings) {
  if (!is_network(spec.name))
    refuse("only networks can be trained, and '{}' is a block", spec.name);
  const Path out = settings.text("out");
  check_writable(out);
  const Design design = make_design(with_loadable_weights(spec));
  const NetworkDesign& network = design.as_network();
  const json thinning = thinning_of(settings, network.plan);
  const std::string interpreter = python();
  const Dataset training =
      load_images(design.settings, Split::train, network.network.input_shape());
  const Dataset validation =
      load_images(design.settings, Split::validation, network.network.input_shape());
  check_labels(training, network.network.classes());

  const TempDir scripts;
  for (const auto& [name, bytes] : resources()) {
    if (name.ends_with(".py")) write_file(scripts / name, bytes);
  }
  const bool fresh = network.weights == kRandomWeights;
  Conversation trainer({interpreter, "-B", (scripts / "train.py").string()});
  Host host(design, network, trainer);
  host.send_job({{"seed", design.settings.integer("seed")},
                 {"threads", core_count()},
                 {"fresh", fresh},
                 {"epochs", settings.integer("epochs")},
                 {"circuit_steps", settings.integer("circuit-steps")},
                 {"rate", settings.has("rate") ? settings.real("rate")
                          : fresh              ? 0.03
                                               : 0.003},
                 {"shift", settings.integer("shift")},
                 {"head_epochs", settings.integer("head-epochs")},
                 {"binary", settings.flag("binary")},
                 {"layers", thinning},
                 {"activity_cost", settings.real("activity")},
                 {"prune", settings.real("prune")}},
                training, validation);
  const Plan& plan = host.serve();

  Network trained = network_of(plan);
  trained.trained_by = "scgen train " + spec.arguments() + as_arguments(settings.given());
  write_file(out, serialize_onnx(trained));

  const std::size_t errors = host.classifier().run(plan, validation).errors(validation);
  Report report{"Training",
                trained.trained_by,
                {{"weights", "Weights", "", out.string()},
                 {"images", "Validation images", "", static_cast<std::int64_t>(validation.size())},
                 {"error_percent", "Circuit error", "%",
                  100.0 * static_cast<double>(errors) / static_cast<double>(validation.size())},
                 {"float_error_percent", "Float error", "%",
                  float_error_percent(trained, plan.input, validation)}}};
  report.warnings = idle_options(design, settings);
  return report;
}

}  // namespace scgen
