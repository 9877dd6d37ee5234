// A block is built again with other values, so any block's options are covered, a user's too. A
// network takes too long for that: its options have rules, which a test holds to the same trial.

#include "scgen/flows/design/idle_options.h"

#include <algorithm>
#include <optional>

#include "scgen/flows/design/fit/fit.h"
#include "scgen/flows/design/network_design.h"
#include "scgen/generators/weights/source.h"
#include "scgen/support/error.h"
#include "scgen/support/random.h"

namespace scgen {
namespace {

using Type = Parameter::Type;

constexpr std::string_view kNoEffect = " has no effect ";

/// Gates that were dropped as unused leave gaps in the nets' numbers, which are no difference.
std::string fingerprint_without_gaps(Module top) {
  Bus renumbered(top.net_count, kZero);
  Net next = kOne + 1;
  const auto renumber = [&](auto& nets) {
    for (Net& net : nets) {
      if (net <= kOne) continue;
      if (renumbered[net] == kZero) renumbered[net] = next++;
      net = renumbered[net];
    }
  };
  for (Port& port : top.inputs) renumber(port.nets);
  for (Gate& gate : top.gates) {
    renumber(gate.in);
    renumber(gate.out);
  }
  for (Instance& instance : top.instances) {
    renumber(instance.inputs);
    renumber(instance.outputs);
  }
  for (Port& port : top.outputs) renumber(port.nets);
  return fingerprint(top);
}

/// Equal for equal experiments. The ideal function is known by its value on seeded operands.
std::string signature(const Experiment& experiment, const Module& top) {
  std::string text = fmt::format("{} {}", experiment.offset, experiment.reads_at_end);
  for (const auto& [port, weight, bits] : experiment.readings)
    text += fmt::format(" {} {} {}", port, weight, bits);
  Random random(1);
  OperandValues values;
  for (const Operand& operand : experiment.operands) {
    text += fmt::format(" {} {} {} {} {}", operand.port, static_cast<int>(operand.coding),
                        operand.low, operand.high, operand.size);
    for (double& value : values.emplace_back(top.port(operand.port).nets.size() / operand.width()))
      value = random.uniform(operand.low, operand.high);
  }
  return experiment.ideal ? fmt::format("{} {}", text, experiment.ideal(values)) : text;
}

/// Of a block's circuit, built here unless it is given, and its experiment. None if it is refused.
std::optional<std::string> signature(const Block& block, const Values& values, ModulePtr top = {}) {
  try {
    const Settings settings(block.all_parameters(), values);
    if (!top) top = block.build(settings);
    return fingerprint_without_gaps(*top) +
           (block.experiment ? signature(block.experiment(settings), *top) : "");
  } catch (const std::exception&) {
    return std::nullopt;
  }
}

/// Values to try in place of `value`, the cheaper ones first; "" leaves the option out.
std::vector<std::string> other_values(const Parameter& parameter, const std::string& value) {
  std::vector<std::string> others = parameter.choices;
  if (value != parameter.fallback) others.insert(others.begin(), "");
  if ((parameter.type == Type::integer || parameter.type == Type::real) && !parameter.is_list) {
    const double number = real_number(value);
    for (const double other : {parameter.min, number - 1, number + 1, number + 2, 2 * number})
      others.push_back(fmt::format("{}", other));
  }
  std::erase(others, value);
  return others;
}

bool is_idle(const Design& design, const Parameter& parameter, const std::string& own_signature) {
  bool tried = false;
  for (const std::string& other : other_values(parameter, design.settings.text(parameter.name))) {
    Values values = design.settings.given();
    values[parameter.name] = other;
    if (other.empty()) values.erase(parameter.name);
    const auto changed = signature(*design.block, values);
    if (changed && *changed != own_signature) return false;
    tried |= changed.has_value();
  }
  return tried;
}

/// `length` and `seed` are not among a block's own parameters, and act on every simulation.
std::vector<std::string> block_warnings(const Design& design, const Values& written) {
  std::vector<std::string> warnings;
  std::optional<std::string> own;
  for (const Parameter& parameter : design.block->parameters) {
    if (parameter.is_required || !written.contains(parameter.name)) continue;
    if (parameter.type == Type::flag && !design.settings.flag(parameter.name)) continue;
    if (!own) own = signature(*design.block, design.settings.given(), design.top);
    if (own && is_idle(design, parameter, *own)) {
      warnings.push_back(idle_option_warning(
          parameter.name, fmt::format("with the other options chosen ({})", parameter.help)));
    }
  }
  return warnings;
}

/// Whether --states names a K that no activation takes. A single value serves those that do.
bool has_idle_states(const Plan& plan, const std::vector<std::string>& states) {
  if (plan.fill_cycles() == 0) return true;
  return states.size() == plan.layers.size() && states.back() != "0" &&
         plan.layers.back().activation == ActivationBlock::none;
}

bool overrides_preset(const Values& written) {
  return written.contains("config") &&
         std::ranges::all_of(lenet5_preset(written.at("config")).values, [&](const auto& option) {
           return written.contains(option.first) ||
                  (option.first == "trained" && written.contains("weights"));
         });
}

std::vector<std::string> network_warnings(const Design& design, const Values& written) {
  const NetworkDesign& network = design.as_network();
  const Plan& plan = network.plan;
  const auto layers_with = [&](PoolBlock pool) {
    return std::ranges::count(plan.layers, pool, &LayerPlan::pool);
  };
  const bool pools = layers_with(PoolBlock::none) < std::ssize(plan.layers);
  const bool takes_maximum = std::ranges::any_of(plan.layers, [](const LayerPlan& own) {
    return own.pool == PoolBlock::max && own.layer.pool_window.size() > 1;
  });
  const auto maxima = layers_with(PoolBlock::max);
  const bool pools_both_ways =
      maxima > 0 && maxima + layers_with(PoolBlock::none) < std::ssize(plan.layers);
  const bool random = network.weights == kRandomWeights;
  const bool all_ternary = std::ranges::all_of(plan.layers, &LayerPlan::ternary);
  const std::vector<const Module*> modules = modules_of(*design.top);
  const bool pads_with_a_stream = std::ranges::any_of(
      modules, [](const Module* module) { return module->name.ends_with("_padding"); });
  const bool restreams = plan.is_folded() && plan.layers.size() > 1;
  struct Rule {
    const char* option;
    bool is_idle;
    const char* when;
  };
  const std::vector<Rule> rules{
      {"config", overrides_preset(written), "when other options override all that it sets"},
      {"pooling", !pools, "on a network that does not pool"},
      {"pooling", pools && plan.options.select_windows && layers_with(PoolBlock::select) == 0,
       "on a model that averages after its activations"},
      {"pooling", pools_both_ways && !plan.options.select_windows,
       "on a model with both kinds of pooling, which keeps them"},
      {"states", has_idle_states(plan, design.settings.list("states")),
       "on the last layer, which has no activation"},
      {"segment", !takes_maximum, "on the results without max pooling"},
      {"packing", !storage_kind(plan.options.storage).is_loadable(),
       "on weights that are in no memory"},
      {"clock-gating", plan.options.gates_clocks && plan.options.storage != Storage::cells,
       "without --storage cells"},
      {"weight-bits", all_ternary, "on ternary layers"},
      {"relu-depth",
       std::ranges::count(plan.layers, ActivationBlock::relu, &LayerPlan::activation) == 0,
       "on a network without ReLU blocks"},
      {"sng", all_ternary && plan.options.pixel_bits < kPixelBits && !pads_with_a_stream,
       "on ternary layers and short pixels"},
      {"seed", std::ranges::count(modules, "random sources", &Module::kind) == 0 && !restreams,
       "on a circuit without random sources"},
      {"calibration", !network.is_calibrated, "on weights that were made for the circuit"},
      {"calibration", network.is_calibrated && !can_fit_filters(plan.options),
       "unless every layer is split"},
      {"input-scale", random, "on random weights"},
      {"input-offset", random, "on random weights"}};
  std::vector<std::string> warnings;
  for (const Rule& rule : rules) {
    if (rule.is_idle && written.contains(rule.option))
      warnings.push_back(idle_option_warning(rule.option, rule.when));
  }
  return warnings;
}

}  // namespace

std::vector<std::string> idle_option_warnings(const Design& design, const Values& written) {
  return design.network ? network_warnings(design, written) : block_warnings(design, written);
}

std::string idle_option_warning(std::string_view option, std::string_view when) {
  return fmt::format("--{}{}{}", option, kNoEffect, when);
}

bool is_idle_option_warning(const std::string& warning) {
  return warning.starts_with("--") && warning.find(kNoEffect) != std::string::npos;
}

}  // namespace scgen
