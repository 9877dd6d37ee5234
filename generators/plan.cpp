#include "scgen/generators/plan.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "scgen/generators/fold/schedule.h"
#include "scgen/generators/neuron.h"
#include "scgen/generators/weights/source.h"
#include "scgen/network/layer_name.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

constexpr float kNoBias = 1e-3F;  // below this, a bias is rounding error

std::span<float> filter_of(Layer& layer, int filter) {
  return std::span(layer.weights).subspan(std::size_t{1} * filter * layer.fan_in(), layer.fan_in());
}

double sum_of(std::span<const float> values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

bool has_bias(const Layer& layer) {
  return std::ranges::any_of(layer.bias, [](float bias) { return bias != 0; });
}

/// Weights and biases such that the adder's sum is gain * (pre-activation - shift).
void to_circuit_units(LayerPlan& plan) {
  const auto [scale, offset] = as_operand(plan.input, plan.adder);
  const double gain = plan.scaling.gain;
  for (int filter = 0; filter < plan.layer.filters; ++filter) {
    const std::span<float> weights = filter_of(plan.layer, filter);
    float& bias = plan.layer.bias[filter];
    bias = static_cast<float>(gain * (bias + offset * sum_of(weights) - plan.scaling.shift));
    if (std::abs(bias) < kNoBias) bias = 0;
    for (float& weight : weights) weight = static_cast<float>(gain * scale * weight);
  }
}

/// A Scaling without states belongs to weights that are meant for the paper's blocks.
bool follows_paper(const LayerPlan& plan) { return plan.scaling.states == 0 && !plan.has_offset(); }

ActivationBlock choose_activation(const LayerPlan& plan) {
  // The largest output is the same before a rising function as after it.
  if (plan.is_last && plan.pool != PoolBlock::mux_after) return ActivationBlock::none;
  if (plan.layer.activation != Activation::tanh) return ActivationBlock::relu;
  return tanh_block(plan.adder, plan.pool, follows_paper(plan));
}

int choose_states(const LayerPlan& plan, const LayerOptions& own, int length) {
  if (plan.activation == ActivationBlock::none) return 0;
  if (own.states != 0) {
    if (plan.activation != ActivationBlock::relu) require_even_states(own.states);
    return static_cast<int>(std::min<std::int64_t>(
        kMaxStates, std::int64_t{own.states} << plan.scaling.state_fraction_bits));
  }
  if (plan.scaling.states != 0) {
    const std::int64_t windows =
        plan.activation == ActivationBlock::relu ? plan.windows_summed() : 1;
    return static_cast<int>(std::min<std::int64_t>(kMaxStates, plan.scaling.states * windows));
  }
  return paper_states_after(plan.adder, plan.pool, plan.layer.fan_in(), length);
}

void check_supported(const LayerPlan& plan, const CircuitOptions& options,
                     const std::string& name) {
  if (plan.adder == Adder::mux && (plan.has_offset() || plan.activation == ActivationBlock::relu)) {
    refuse(
        "{} has biases or an activation other than tanh, which a MUX adder cannot take; "
        "choose apc, exact or split in --layers",
        name);
  }
  if (plan.adder == Adder::split && plan.weight_bits < 2) {
    refuse("{} is split, so --weight-bits must be at least 2: a sign and a magnitude", name);
  }
  if (plan.scaling.state_fraction_bits != 0 && (plan.adder != Adder::split || plan.ternary))
    refuse("{} has a K with a fraction, so it must be split", name);
  if (options.packing * plan.weight_bits > kMaxWordBits) {
    refuse("--packing times --weight-bits may be at most {}", kMaxWordBits);
  }
  if (const auto check_storage = storage_kind(options.storage).check) check_storage(plan);
  if (plan.activation == ActivationBlock::relu && plan.scaling.states == 0) {
    refuse("the weights of {} give no K for its ReLU block", name);
  }
}

LayerPlan planned(const Layer& layer, const Encoding& input, bool is_last, const LayerOptions& own,
                  const CircuitOptions& options, const std::string& label) {
  LayerPlan plan{layer, layer.scaling.value_or(Scaling{}), input, own.adder, own.weight_bits};
  plan.is_last = is_last;
  plan.ternary = own.ternary;
  if (own.ternary && (own.adder != Adder::split || own.weight_bits != 2))
    refuse("{} is ternary, so it must be split, with 2-bit weights", label);
  to_circuit_units(plan);
  plan.pool = choose_pool(layer, plan.adder, options, follows_paper(plan));
  plan.activation = choose_activation(plan);
  plan.states = choose_states(plan, own, options.length);
  check_supported(plan, options, label);
  return plan;
}

}  // namespace

bool LayerPlan::has_offset() const { return adder == Adder::split || has_bias(layer); }

bool LayerPlan::is_paced() const {
  return scaling.paced && adder == Adder::split && !ternary &&
         layer.convolved().size() == layer.filters;
}

double LayerPlan::real_states() const { return std::ldexp(states, -scaling.state_fraction_bits); }

int LayerPlan::windows_summed() const {
  return pool == PoolBlock::sum ? layer.pool_window.size() : 1;
}

Encoding LayerPlan::output() const {
  if (activation != ActivationBlock::relu) return {2, -1};
  if (layer.activation == Activation::tanh) return {2 * kHardTanhHeight, -kHardTanhHeight};
  return {std::ldexp(scaling.states, -scaling.state_fraction_bits) / scaling.gain, scaling.shift};
}

double LayerPlan::padding_level() const { return -input.offset / input.scale; }

int Plan::fill_cycles() const {
  return static_cast<int>(std::ranges::count_if(
      layers, [](const LayerPlan& plan) { return plan.activation != ActivationBlock::none; }));
}

bool Plan::is_folded() const {
  return options.storage == Storage::macro ||
         std::ranges::any_of(options.layers, [](const LayerOptions& own) { return own.fold > 1; });
}

int Plan::cycles_per_image() const {
  if (!is_folded()) return 1 + fill_cycles() + options.length;
  int cycles = 1;
  for (const Folding& folding : schedule_of(*this)) cycles += static_cast<int>(folding.cycles());
  return cycles;
}

int Plan::pixel_cycles() const {
  if (options.pixel_port == 0) return 0;
  return (layers.front().layer.input.size() + options.pixel_port - 1) / options.pixel_port;
}

int Plan::period() const { return std::max(cycles_per_image(), pixel_cycles()); }

Encoding pixel_encoding(const InputScaling& input) {
  return {input.scale * (1 << kPixelBits), input.offset};
}

Encoding as_operand(const Encoding& stream, Adder adder) {
  if (adder == Adder::split) return stream;
  return {stream.scale / 2, stream.offset + stream.scale / 2};
}

LayerPlan plan_layer(const Layer& layer, const Encoding& input, bool is_last,
                     const LayerOptions& own, const CircuitOptions& options) {
  return planned(layer, input, is_last, own, options, fmt::format("layer '{}'", layer.name));
}

LayerPlan plan_layer_of(const Network& network, std::size_t index, const Encoding& input,
                        const CircuitOptions& options) {
  const Layer& layer = network.layers.at(index);
  return planned(layer, input, index + 1 == network.layers.size(), options.layers.at(index),
                 options, layer_label(index, layer));
}

Plan plan_circuit(const Network& network, const InputScaling& input,
                  const CircuitOptions& options) {
  check_hardware(network, options);
  Plan plan{options, input};
  Encoding encoding = pixel_encoding(input);
  for (std::size_t i = 0; i < network.layers.size(); ++i) {
    plan.layers.push_back(plan_layer_of(network, i, encoding, options));
    encoding = plan.layers.back().output();
  }
  return plan;
}

Network network_of(const Plan& plan) {
  Network network{{}, plan.input};
  for (const LayerPlan& planned : plan.layers) {
    Layer layer = planned.layer;
    layer.scaling = planned.scaling;
    const auto [scale, offset] = as_operand(planned.input, planned.adder);
    const double gain = planned.scaling.gain;
    for (int filter = 0; filter < layer.filters; ++filter) {
      const std::span<float> weights = filter_of(layer, filter);
      for (float& weight : weights) weight = static_cast<float>(weight / (gain * scale));
      float& bias = layer.bias[filter];
      bias = static_cast<float>(bias / gain + planned.scaling.shift - offset * sum_of(weights));
    }
    if (planned.activation == ActivationBlock::relu && layer.activation == Activation::relu) {
      layer.ceiling = static_cast<float>(planned.output().scale);
    }
    network.layers.push_back(std::move(layer));
  }
  return network;
}

}  // namespace scgen
