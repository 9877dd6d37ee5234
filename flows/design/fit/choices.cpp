#include "scgen/flows/design/fit/choices.h"

#include <algorithm>
#include <cmath>

namespace scgen::fit {
namespace {

/// One that gives the plan its K and its padding, and the plan's weights a float model.
Scaling scaling_of(const LayerChoices& own) {
  Scaling scaling{own.groups[0].gain, 0, 1, true, 0, own.paced};
  if (!own.has_block) return scaling;
  const bool is_tanh = own.layer.activation == Activation::tanh;
  scaling.gain = own.states / (is_tanh ? 2 * kHardTanhKnee : 1);
  scaling.shift -= is_tanh ? kHardTanhKnee : own.zero_rate.value_or(0);
  double states = own.states;
  for (; states != std::floor(states); states *= 2) ++scaling.state_fraction_bits;
  scaling.states = static_cast<int>(states);
  return scaling;
}

/// Each bias takes up what its weights lose in the mean by rounding and clipping.
void set_weights(Layer& circuit, const Choices& choices, std::size_t index) {
  const LayerChoices& own = choices.layers[index];
  const double steps = 1 << (own.weight_bits - 1);
  auto weight = circuit.weights.begin();
  for (int filter = 0; filter < circuit.filters; ++filter) {
    const Group& group = own.group_of(filter);
    double bias = group.gain * (own.layer.bias[filter] - group.span.low);
    for (int tap = 0; tap < circuit.fan_in(); ++tap) {
      const auto [scale, offset] = choices.input_of(index, tap);
      const double mean = own.seen.taps[tap].mean;
      const double wanted = group.gain * own.weight(filter, tap);
      const double stored =
          std::clamp(std::round(wanted * scale * steps), 1 - steps, steps - 1) / steps;
      *weight++ = static_cast<float>(stored);
      bias += wanted * mean - stored * (mean - offset) / scale;
    }
    circuit.bias[filter] = static_cast<float>(bias);
  }
}

/// The scores' offsets count from the lowest and have few bits, so a class whose bias lets it never
/// win would push the others' out of range. Raised this far, it still never wins.
void raise_hopeless_biases(Layer& circuit) {
  std::vector<double> lowest_sums;  // as if each negative weight were -1, like the offsets
  for (int filter = 0; filter < circuit.filters; ++filter) {
    const auto weights = std::span(circuit.weights)
                             .subspan(std::size_t{1} * filter * circuit.fan_in(), circuit.fan_in());
    const auto negatives = std::ranges::count_if(weights, [](float weight) { return weight < 0; });
    lowest_sums.push_back(circuit.bias[filter] - static_cast<double>(negatives));
  }
  const double best = std::ranges::max(lowest_sums);
  for (int filter = 0; filter < circuit.filters; ++filter) {
    const double behind = best - lowest_sums[filter];
    if (behind > 2 * circuit.fan_in())
      circuit.bias[filter] += static_cast<float>(behind - 2 * circuit.fan_in());
  }
}

}  // namespace

Encoding Choices::input_of(std::size_t index, int tap) const {
  if (index == 0) return pixel_encoding(input);
  return layers[index - 1].group_of(tap % layers[index].layer.input.channels).span.stream;
}

FittedPlan Choices::plan() const {
  Network scaled;
  for (const LayerChoices& own : layers)
    scaled.layers.emplace_back(own.layer).scaling = scaling_of(own);
  FittedPlan fitted{plan_circuit(scaled, input, options)};
  for (std::size_t i = 0; i < layers.size(); ++i) {
    Layer& circuit = fitted.plan.layers[i].layer;
    set_weights(circuit, *this, i);
    if (!layers[i].has_block) raise_hopeless_biases(circuit);
    LayerCoding& coding = fitted.codings.emplace_back();
    for (int filter = 0; filter < circuit.filters; ++filter) {
      const Group& group = layers[i].group_of(filter);
      coding.push_back({{1 / group.gain, group.span.low}, group.span.stream});
    }
  }
  return fitted;
}

}  // namespace scgen::fit
