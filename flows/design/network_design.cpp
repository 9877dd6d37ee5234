#include "scgen/flows/design/network_design.h"

#include <algorithm>
#include <cmath>

#include "scgen/flows/design/calibrate.h"
#include "scgen/flows/design/data.h"
#include "scgen/flows/design/fit/fit.h"
#include "scgen/flows/design/input_scaling.h"
#include "scgen/flows/design/table6.h"
#include "scgen/flows/resources.h"
#include "scgen/generators/fold/tiling.h"
#include "scgen/generators/weights/source.h"
#include "scgen/network/layer_name.h"
#include "scgen/network/onnx.h"
#include "scgen/support/error.h"
#include "scgen/support/named.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

constexpr const char* kLenet5 = "28x28,c20k5p2,c50k5p2,f500,f10";
constexpr std::size_t kCalibrationImages = 256;
constexpr std::size_t kFittingImages = 1024;  // a filter has fewer values to go by than a layer
constexpr std::int64_t kMostFittingProducts = 4'000'000;  // an image, for so many to be quick

Pool pool_of(const Settings& s) {
  return !s.has("pooling") || s.text("pooling") == "max" ? Pool::max : Pool::average;
}

/// A layer that is left out at the end is not folded.
void set_folds(CircuitOptions& options, const Settings& s, const Network& network,
               std::vector<std::string>& warnings) {
  if (!s.has("fold")) return;
  std::vector<std::string> folds = per_layer(s, "fold", network.layers.size());
  if (s.list("fold").size() > 1 && s.list("fold").size() < folds.size()) folds.back() = "1";
  for (std::size_t i = 0; i < folds.size(); ++i) {
    const Layer& layer = network.layers[i];
    int& fold = options.layers[i].fold = std::stoi(folds[i]);
    if (fold <= layer.output().size()) continue;
    warnings.push_back(fmt::format("--fold {} was lowered to {} for {}, which has no more neurons",
                                   fold, layer.output().size(), layer_label(i, layer)));
    fold = layer.output().size();
  }
}

/// Refuses too much hardware before any time is spent on the weights.
CircuitOptions circuit_options(const Settings& s, const Network& network,
                               std::vector<std::string>& warnings) {
  const std::size_t layers = network.layers.size();
  CircuitOptions options;
  const auto adders = per_layer(s, "layers", layers);
  const auto bits = per_layer(s, "weight-bits", layers);
  const auto states = per_layer(s, "states", layers);
  for (std::size_t i = 0; i < layers; ++i) {
    const bool ternary = adders[i] == "ternary";
    options.layers.push_back({ternary ? Adder::split : adder_named(adders[i]),
                              ternary ? 2 : std::stoi(bits[i]), std::stoi(states[i]), ternary});
  }
  // The paper leaves the last layer open. It is small and nothing averages its errors out.
  if (Adder& last = options.layers.back().adder;
      s.list("layers").size() < layers && last != Adder::split) {
    last = Adder::exact;
  }
  options.length = s.integer("length");
  options.segment = s.has("segment") ? s.integer("segment")
                    : s.has("model") ? std::max(16, options.length / 32)
                                     : 16;
  options.scans_windows = s.has("pooling") && s.text("pooling") == "scan";
  options.select_windows =
      options.scans_windows || (s.has("pooling") && s.text("pooling") == "select");
  options.relu_depth = s.has("relu-depth") ? s.integer("relu-depth") : 0;
  options.gates_clocks = s.flag("clock-gating");
  options.pixel_bits = s.integer("pixel-bits");
  options.pixel_port = s.integer("pixel-port");
  options.sng = sng_kind_named(s.text("sng"));
  options.storage = storage_named(s.text("storage"));
  options.packing = s.integer("packing");
  options.seed = s.integer("seed");
  set_folds(options, s, network, warnings);
  check_hardware(network, options);
  return options;
}

/// Split layers get ReLU and the others tanh. The weights are the circuit's, so they fill [-1, 1].
NetworkDesign random_design(const std::string& topology, const Settings& s,
                            std::vector<std::string>& warnings) {
  Network network = random_network(topology, pool_of(s), Activation::tanh, 1);
  const CircuitOptions options = circuit_options(s, network, warnings);
  const Network drawn = network;
  for (std::size_t i = 0; i < network.layers.size(); ++i) {
    Layer& layer = network.layers[i];
    std::ranges::fill(layer.weights, 0.0F);
    if (options.layers[i].adder != Adder::split) continue;
    const int given = options.layers[i].states;
    const int states = given != 0 ? given : 2 + static_cast<int>(std::sqrt(layer.fan_in()) / 2);
    layer.scaling = {static_cast<double>(states), 0, states, true};
    if (layer.activation == Activation::tanh) layer.activation = Activation::relu;
  }
  const bool unipolar = options.layers[0].adder == Adder::split;
  Plan plan = plan_circuit(
      network, unipolar ? InputScaling{1.0 / 256, 0} : InputScaling{1.0 / 128, -1}, options);
  for (std::size_t i = 0; i < plan.layers.size(); ++i)
    plan.layers[i].layer.weights = drawn.layers[i].weights;
  return {network_of(plan), plan, kRandomWeights};
}

/// The built-in weights that suit these settings best.
std::string nearest_trained(const Settings& s, std::vector<std::string>& warnings) {
  const auto adders = per_layer(s, "layers", 4);
  if (adders[0] == "split" || adders[0] == "ternary") {
    if (s.has("pooling") && s.text("pooling") == "max") {
      warnings.emplace_back(
          "the weights were trained for average pooling; 'scgen train' fits them to this design");
    }
    const std::string family = adders[0] == "split" ? "best" : "chip";
    return s.text("storage") == "fixed" ? family + "-fixed" : family;
  }
  const std::string pooling = s.has("pooling") ? s.text("pooling") : "max";
  const auto distance = [&](const Table6Row& row) {
    double sum = (row.pooling == "max") != (pooling == "max") ? 100
                 : row.pooling != pooling                     ? 1
                                                              : 0;
    const auto layers = split(row.layers, ',');
    for (std::size_t i = 0; i < layers.size(); ++i) {
      if (layers[i] != adders[i]) sum += adders[i] == "mux" ? 30 : layers[i] == "mux" ? 10 : 1;
    }
    return sum + std::abs(std::log2(1.0 * row.length / s.integer("length"))) / 100;
  };
  const Table6Row& nearest = *std::ranges::min_element(kTable6, {}, distance);
  if (distance(nearest) >= 1) {
    warnings.push_back(
        fmt::format("the weights were trained for {} pooling and layers {}; 'scgen train' fits "
                    "them to this design",
                    nearest.pooling, nearest.layers));
  }
  const bool selects_otherwise =
      s.integer("seed") != 1 || s.integer("length") < nearest.length || asks_for_folding(s);
  if (selects_otherwise && std::ranges::count(adders, "mux") > 0) {
    warnings.emplace_back(
        "the MUX layers' weights were trained for the selections of another --seed, --length or "
        "--fold; "
        "'scgen train' fits them to this design");
  }
  return std::string(nearest.trained);
}

void check_lenet5_shape(Network& network, const Settings& s) {
  const Network wanted = random_network(kLenet5, Pool::max, Activation::tanh, 1);
  if (network.layers.size() != wanted.layers.size()) {
    refuse("--weights has {} layers where LeNet5 has 4; 'scgen net --model' takes any shape",
           network.layers.size());
  }
  for (std::size_t i = 0; i < wanted.layers.size(); ++i) {
    Layer& layer = network.layers[i];
    const Layer& model = wanted.layers[i];
    if (layer.filters != model.filters || layer.fan_in() != model.fan_in() ||
        layer.output() != model.output()) {
      refuse(
          "--weights has the wrong shape: {} has {} filters of {} weights and {} outputs "
          "where LeNet5 has {}, {} and {}; "
          "'scgen net --model' takes any shape",
          layer_label(i, layer), layer.filters, layer.fan_in(), layer.output().size(),
          model.filters, model.fan_in(), model.output().size());
    }
    if (layer.pool == Pool::none || !s.has("pooling")) continue;
    layer.pool = pool_of(s);
    layer.pool_after_activation &= layer.pool == Pool::average;
  }
}

void check_pooling(const Network& network, const Settings& s) {
  const auto pools = [&](Pool pool) {
    return std::ranges::count(network.layers, pool, &Layer::pool) > 0;
  };
  if (s.has("pooling") && !pools(pool_of(s)) &&
      pools(pool_of(s) == Pool::max ? Pool::average : Pool::max)) {
    refuse("--pooling {} would change what the model computes; leave it out", s.text("pooling"));
  }
}

InputScaling input_scaling(const Settings& s, const InputScaling& otherwise) {
  return {s.has("input-scale") ? s.real("input-scale") : otherwise.scale,
          s.has("input-offset") ? s.real("input-offset") : otherwise.offset};
}

Network read_model(const Path& file, const Settings& s, std::vector<std::string>& warnings) {
  return read_onnx(file, input_scaling(s, {}), warnings);
}

bool is_roughly_ternary(const LayerPlan& plan) {
  return plan.ternary && std::ranges::any_of(plan.layer.weights, [](float weight) {
           return std::abs(weight - std::clamp(std::round(weight), -1.0F, 1.0F)) > 0.01F;
         });
}

/// Whether the file's Scalings were made for this input and this coding of the weights.
bool is_ready(const Network& network, const InputScaling& input, const CircuitOptions& options) {
  const InputScaling stored = network.input.value_or(InputScaling{});
  bool ready = input.scale == stored.scale && input.offset == stored.offset;
  for (std::size_t i = 0; i < network.layers.size(); ++i) {
    const auto& scaling = network.layers[i].scaling;
    ready &= scaling && scaling->sign_magnitude == (options.layers[i].adder == Adder::split) &&
             (scaling->state_fraction_bits == 0 || !options.layers[i].ternary);
  }
  return ready;
}

/// The float model keeps its weights and gets a Scaling for each layer, whatever the plan has.
void calibrate_design(NetworkDesign& design, const InputScaling& input,
                      const CircuitOptions& options, const Settings& s,
                      std::vector<std::string>& warnings) {
  Network& network = design.network;
  const bool by_filter = s.text("calibration") != "layer" && can_fit_filters(options);
  std::int64_t products = 0;
  for (const Layer& layer : network.layers)
    products += std::int64_t{layer.fan_in()} * layer.convolved().size();
  const bool takes_more = by_filter && products <= kMostFittingProducts;
  const SampleImages samples =
      sample_images(s, network.input_shape(), takes_more ? kFittingImages : kCalibrationImages);
  Dataset few = samples.images;
  few.truncate(kCalibrationImages);
  calibrate(network, input, options, few);
  design.is_calibrated = true;
  design.weights += ", calibrated on " + samples.description;
  if (samples.stand_in) {
    warnings.push_back("calibrated on " + samples.description);
  } else if (const auto doubt = doubt_about_input(network, input, few)) {
    warnings.push_back(*doubt);
  }
  FittedPlan fitted =
      by_filter ? fit_filters(network, input, options, samples, s.text("calibration") == "paced")
                : FittedPlan{plan_circuit(network, input, options)};
  design.plan = std::move(fitted.plan);
  design.codings = std::move(fitted.codings);
}

NetworkDesign fitted_design(Network network, std::string weights, const Settings& s,
                            std::vector<std::string>& warnings) {
  const CircuitOptions options = circuit_options(s, network, warnings);
  const InputScaling input = input_scaling(s, network.input.value_or(InputScaling{}));
  NetworkDesign design{std::move(network), {}, std::move(weights)};
  if (is_ready(design.network, input, options)) {
    design.plan = plan_circuit(design.network, input, options);
  } else {
    calibrate_design(design, input, options, s, warnings);
  }
  if (std::ranges::any_of(design.plan.layers, is_roughly_ternary))
    warnings.emplace_back(
        "the weights were rounded to -1, 0 and 1; 'scgen train' fits them to this design");
  return design;
}

}  // namespace

bool asks_for_folding(const Settings& s) {
  const auto folds = [](const std::string& fold) { return fold != "1"; };
  return s.text("storage") == "macro" || std::ranges::any_of(s.list("fold"), folds);
}

std::vector<std::string> per_layer(const Settings& s, const std::string& name, std::size_t layers) {
  std::vector<std::string> values = s.has(name) ? s.list(name) : std::vector<std::string>{"0"};
  if (values.size() != 1 && values.size() != layers && values.size() + 1 != layers) {
    refuse("--{} has {} values for {} layers; give one, one for each, or one for each but the last",
           name, values.size(), layers);
  }
  values.resize(layers, values.back());
  return values;
}

NetworkDesign make_network_design(const std::string& design_name, const Settings& s,
                                  std::vector<std::string>& warnings) {
  if (index_named("network", {"net", "lenet5"}, design_name) == 0) {
    if (s.has("model") == s.has("topology"))
      refuse("net needs exactly one of --model FILE, --spec FILE and --topology SHAPE");
    if (s.has("topology")) return random_design(s.text("topology"), s, warnings);
    Network network = read_model(s.text("model"), s, warnings);
    check_pooling(network, s);
    return fitted_design(std::move(network), s.text("model"), s, warnings);
  }
  if (s.has("weights") && s.has("trained")) refuse("give --weights or --trained, not both");
  const std::string source = s.has("weights")   ? s.text("weights")
                             : s.has("trained") ? s.text("trained")
                                                : nearest_trained(s, warnings);
  if (!s.has("weights") && source == "none") return random_design(kLenet5, s, warnings);
  Network network = s.has("weights") ? read_model(source, s, warnings)
                                     : parse_onnx(resources().at(source + ".onnx"));
  check_lenet5_shape(network, s);
  return fitted_design(std::move(network),
                       s.has("weights") ? source : "the built-in weights " + source, s, warnings);
}

}  // namespace scgen
