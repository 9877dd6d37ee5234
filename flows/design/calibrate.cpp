#include "scgen/flows/design/calibrate.h"

#include <algorithm>
#include <cmath>

#include "scgen/generators/neuron.h"
#include "scgen/network/evaluate.h"

namespace scgen {
namespace {

/// Rare outliers may clip: covering them would cost every other value its precision.
constexpr double kClippedShare = 5e-4;

struct Statistics {
  std::vector<float> pre_activations;
  double input_sum = 0;
  double input_squares = 0;
  double neighbour_products = 0;  // of each input and the one a column further
  double input_count = 0;

  double quantile(double share) {
    const auto nth =
        pre_activations.begin() +
        static_cast<std::ptrdiff_t>(share * static_cast<double>(pre_activations.size() - 1));
    std::ranges::nth_element(pre_activations, nth);
    return *nth;
  }

  /// The mean of one of those sums of products, for the input as the adder sees it.
  [[nodiscard]] double mean_of(double products, const Encoding& operand) const {
    const double mean =
        (products - 2 * operand.offset * input_sum) / input_count + operand.offset * operand.offset;
    return std::clamp(mean / (operand.scale * operand.scale), 0.0, 1.0);
  }
};

/// The ReLU block spans `low` to `high`; K is whole, so the gain gives way.
Scaling span_scaling(double most_gain, double low, double high) {
  const double range = std::max(high - low, 1e-6);
  const int states = static_cast<int>(std::clamp(most_gain * range, 1.0, kMaxStates / 16.0));
  return {std::min(most_gain, states / range), low, states};
}

/// A span that is not the data's but the activation's must be met, so large weights need K below 1.
Scaling hard_tanh_scaling(double most_gain, bool ternary) {
  int fraction_bits = 0;
  while (!ternary && fraction_bits < kMaxStateFractionBits &&
         std::ldexp(most_gain * 2 * kHardTanhKnee, fraction_bits) < 1)
    ++fraction_bits;
  Scaling scaling =
      span_scaling(std::ldexp(most_gain, fraction_bits), -kHardTanhKnee, kHardTanhKnee);
  scaling.gain = std::ldexp(scaling.gain, -fraction_bits);
  scaling.state_fraction_bits = fraction_bits;
  return scaling;
}

/// Stanh and Btanh compute tanh(K d / 2v) of a drift d with variance v.
Scaling tanh_scaling(const Layer& layer, Adder adder, double most_gain, const Encoding& operand,
                     double windows, const Statistics& seen) {
  const double inputs = layer.fan_in();
  // Fewer states than a few steps would no longer make a tanh.
  const double gain = std::min(most_gain, adder == Adder::mux ? inputs : std::sqrt(inputs) / 2);
  if (adder == Adder::mux) return {gain, 0, even_states(2 * inputs / gain)};
  double squares = 0;
  for (const float weight : layer.weights) squares += std::pow(gain * operand.scale * weight, 2);
  const double of_one =
      (inputs - seen.mean_of(seen.input_squares, operand) * squares / layer.filters) *
      (adder == Adder::apc ? 1.5 : 1);
  // Summed windows share their weight streams, so their noise is as alike as their inputs are.
  const double variance =
      windows * of_one * (1 + (windows - 1) * seen.mean_of(seen.neighbour_products, operand));
  // A walk overshoots each end by 0.583 standard deviations (Siegmund, 1985).
  return {gain, 0, even_states(2 * variance / (windows * gain) - 2 * 0.583 * std::sqrt(variance))};
}

/// The size that ternary weights best stand for: the mean of those above 0.7 of the mean (Li and
/// Liu, 2016).
double ternary_size(const Layer& layer) {
  const auto mean_above = [&](double least) {
    double sum = 0;
    double count = 0;
    for (const float weight : layer.weights) {
      if (std::abs(weight) <= least) continue;
      sum += std::abs(weight);
      ++count;
    }
    return count > 0 ? sum / count : 1;
  };
  return mean_above(0.7 * mean_above(0));
}

Scaling scaling_for(const Layer& layer, const LayerOptions& own, const Encoding& input,
                    bool feeds_scores, int windows, Statistics& seen) {
  const Encoding operand = as_operand(input, own.adder);
  double largest = 1e-9;
  for (const float weight : layer.weights)
    largest = std::max(largest, std::abs(weight * operand.scale));
  const double most_gain = own.ternary
                               ? 1 / (ternary_size(layer) * operand.scale)
                               : std::max(0.5, 1 - std::ldexp(2.0, -own.weight_bits)) / largest;
  if (feeds_scores) return {most_gain, 0, 1};
  const double high = seen.quantile(1 - kClippedShare);
  switch (layer.activation) {
    case Activation::relu:
      return span_scaling(most_gain, 0, std::min<double>(layer.ceiling, high));
    case Activation::none:
      return span_scaling(most_gain, std::min(0.0, seen.quantile(kClippedShare)),
                          std::max(0.0, high));
    case Activation::tanh:
      break;
  }
  return own.adder == Adder::split
             ? hard_tanh_scaling(most_gain, own.ternary)
             : tanh_scaling(layer, own.adder, most_gain, operand, windows, seen);
}

}  // namespace

void calibrate(Network& network, const InputScaling& input, const CircuitOptions& options,
               const Dataset& images) {
  std::vector<Statistics> seen(network.layers.size());
  (void)evaluate(network, input, images,
                 [&](std::size_t layer, auto in, auto pre_activation, auto) {
                   Statistics& s = seen[layer];
                   s.pre_activations.insert(s.pre_activations.end(), pre_activation.begin(),
                                            pre_activation.end());
                   const std::size_t column = network.layers[layer].input.channels;
                   for (std::size_t i = 0; i < in.size(); ++i) {
                     const double value = in[i];
                     s.neighbour_products += value * in[(i + column) % in.size()];
                     s.input_sum += value;
                     s.input_squares += value * value;
                     ++s.input_count;
                   }
                 });
  Encoding encoding = pixel_encoding(input);
  for (std::size_t i = 0; i < network.layers.size(); ++i) {
    Layer& layer = network.layers[i];
    const bool is_last = i + 1 == network.layers.size();
    const PoolBlock pool =
        choose_pool(layer, options.layers[i].adder, options, /*follows_paper=*/false);
    layer.scaling =
        scaling_for(layer, options.layers[i], encoding, is_last && pool != PoolBlock::mux_after,
                    pool == PoolBlock::sum ? layer.pool_window.size() : 1, seen[i]);
    layer.scaling->sign_magnitude = options.layers[i].adder == Adder::split;
    encoding = plan_layer_of(network, i, encoding, options).output();
  }
}

}  // namespace scgen
