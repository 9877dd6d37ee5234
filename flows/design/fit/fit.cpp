#include "scgen/flows/design/fit/fit.h"

#include <algorithm>
#include <cmath>

#include "scgen/flows/design/fit/costs.h"
#include "scgen/generators/neuron.h"

namespace scgen {
namespace fit {
namespace {

constexpr int kRounds = 3;  // later ones change next to nothing
constexpr int kMostStates = 1024;
constexpr std::size_t kFewestTrustedImages = 256;

bool pads(const Layer& layer) {
  const Window& k = layer.kernel;
  return k.pad_top + k.pad_left + k.pad_bottom + k.pad_right > 0;
}

/// The rate that stands for 0 in a layer before a padded one.
double zero_rate_of(const LayerChoices& own) {
  if (own.layer.activation == Activation::relu) return 0;
  if (own.layer.activation == Activation::tanh) return 0.5;
  double below = 0;
  double above = 1e-9;
  for (const FilterStatistics& filter : own.seen.filters) {
    const auto [lowest, highest] = std::ranges::minmax(filter.pre_activations);
    below += std::max(0.0F, -lowest);
    above += std::max(0.0F, highest);
  }
  constexpr double kLevels = 1 << kPixelBits;  // of the padding's stream
  return std::round(below / (below + above) * kLevels) / kLevels;
}

/// To start from: the narrowest that a wider one would hardly improve on.
Span first_span(const std::vector<Span>& candidates) {
  Span best = candidates.front();
  for (const Span& span : candidates) {
    if (span.error + 1e-4 * span.stream.scale * span.stream.scale < best.error) best = span;
  }
  return best;
}

void add_groups(LayerChoices& own, int size) {
  for (int first = 0; first < own.layer.filters; first += size) {
    Group& group = own.groups.emplace_back(Group{first, size});
    if (!own.has_block) continue;
    std::vector<float> samples;
    for (const FilterStatistics& filter : std::span(own.seen.filters).subspan(first, size))
      samples.insert(samples.end(), filter.pre_activations.begin(), filter.pre_activations.end());
    group.candidates = candidate_spans(own.layer, std::move(samples), own.zero_rate);
    group.span = first_span(group.candidates);
  }
}

void add_layer(Choices& choices, const Network& network, LayerStatistics seen, bool paces) {
  const std::size_t index = choices.layers.size();
  const Layer& layer = network.layers[index];
  const bool is_last = index + 1 == network.layers.size();
  LayerChoices& own = choices.layers.emplace_back(
      LayerChoices{layer, std::move(seen), choices.options.layers[index].weight_bits,
                   choose_pool(layer, Adder::split, choices.options, /*follows_paper=*/false)});
  own.has_block = !is_last || own.pool == PoolBlock::mux_after;
  own.paced = paces && can_pace(layer, index);
  if (!is_last && pads(network.layers[index + 1])) own.zero_rate = zero_rate_of(own);
  add_groups(own, is_last ? layer.filters : 1);
}

/// Above the fan-in, an offset could exceed its bits.
std::vector<double> candidate_states(int fan_in) {
  std::vector<double> states;
  for (int k = 1; k <= kMostStates; k += 1 + k / 8) states.push_back(k);
  states.insert(states.end(), {1.5, 0.75, 0.5, 0.375, 0.25, 0.125, 0.0625});
  std::erase_if(states, [&](double k) { return k > fan_in; });
  return states;
}

/// K is the layer's, so a group's span sets its gain too: K / width.
void choose_spans(Choices& choices, std::size_t index) {
  LayerChoices& own = choices.layers[index];
  const std::vector<double> states = candidate_states(own.layer.fan_in());
  std::vector<double> totals(states.size());
  std::vector<std::vector<std::size_t>> chosen(states.size());  // a candidate for each group
  for (const Group& group : own.groups) {
    const GainCost of_gain = gain_cost(choices, index, group);
    const std::vector<double> of_span = span_costs(choices, index, group);
    for (std::size_t k = 0; k < states.size(); ++k) {
      std::vector<double> costs = of_span;
      for (std::size_t i = 0; i < costs.size(); ++i)
        costs[i] += of_gain.at(states[k] / group.candidates[i].width);
      const auto least = std::ranges::min_element(costs);
      totals[k] += *least;
      chosen[k].push_back(least - costs.begin());
    }
  }
  const auto best = std::ranges::min_element(totals) - totals.begin();
  own.states = states[best];
  for (auto candidate = chosen[best].begin(); Group & group : own.groups) {
    group.span = group.candidates[*candidate++];
    group.gain = own.states / group.span.width;
  }
}

/// From half of the gain that clips no weight, in steps of 2%, to 32 times that gain.
void choose_gain(Choices& choices, std::size_t index) {
  Group& group = choices.layers[index].groups[0];
  const GainCost cost = gain_cost(choices, index, group);
  double gain = group.gain = 0.5 / std::max(cost.weights.largest(), 1e-9);
  for (int step = 0; step < 210; ++step, gain *= 1.02) {
    if (cost.at(gain) < cost.at(group.gain)) group.gain = gain;
  }
}

}  // namespace
}  // namespace fit

bool can_fit_filters(const CircuitOptions& options) {
  return std::ranges::all_of(options.layers, [](const LayerOptions& own) {
    return own.adder == Adder::split && !own.ternary && own.weight_bits >= 2;
  });
}

bool can_pace(const Layer& layer, std::size_t index) {
  return index > 0 && layer.convolved().size() == layer.filters;
}

FittedPlan fit_filters(const Network& network, const InputScaling& input,
                       const CircuitOptions& options, const SampleImages& samples, bool paces) {
  const bool trusted = !samples.stand_in && samples.images.size() >= fit::kFewestTrustedImages;
  fit::Choices choices{input, options};
  for (fit::LayerStatistics& seen : fit::gather_statistics(network, input, samples.images, trusted))
    fit::add_layer(choices, network, std::move(seen), paces);
  // Each layer in turn makes the best of its neighbours' choices.
  for (int round = 0; round < fit::kRounds; ++round) {
    for (std::size_t index = choices.layers.size(); index-- > 0;) {
      choices.layers[index].has_block ? fit::choose_spans(choices, index)
                                      : fit::choose_gain(choices, index);
    }
  }
  return choices.plan();
}

}  // namespace scgen
