#include "scgen/flows/design/fit/costs.h"

#include <algorithm>
#include <cmath>

namespace scgen::fit {
namespace {

// Chosen on training images of some twenty models; accuracy hardly moves within a factor of three.
constexpr double kClippingWeight = 10;       // clipped outputs err together, where noise cancels
constexpr double kSegmentNoiseShare = 0.05;  // of a segment's, by which max pooling picks wrongly
// Variances.
constexpr double kOutputCountVariance = 8;  // of a stream's ones, from its start and its last state
constexpr double kPacedCountVariance = 0.5;  // of a paced product's ones
constexpr double kBitVariance = 1.0 / 6;     // of a random bit whose rate could be any

/// The variance in a layer's mean sums for a unit of rate in their products. A product of rates x
/// and w has a variance of x w, less a term that no gain changes.
double noise_per_rate(const LayerChoices& own, const CircuitOptions& options) {
  return (own.paced ? 0 : 1.0 / options.length) +
         (own.pool == PoolBlock::max ? kSegmentNoiseShare / options.segment : 0);
}

/// The next layer, as it reads one filter's outputs.
struct Readers {
  std::vector<WeightErrors::Weight> weights;
  int bits = 2;
  double noise = 0;  // for a unit by which the outputs stand above their stream's zero
};

Readers readers_of(const Choices& choices, std::size_t index, int channel) {
  if (index + 1 == choices.layers.size()) return {};
  const LayerChoices& next = choices.layers[index + 1];
  Readers readers{.bits = next.weight_bits};
  for (int filter = 0; filter < next.layer.filters; ++filter) {
    const double sensitivity = next.seen.filters[filter].sum_sensitivity;
    const double gain = next.group_of(filter).gain;
    for (int tap = channel; tap < next.layer.fan_in(); tap += next.layer.input.channels) {
      const double size = std::abs(next.weight(filter, tap));
      readers.weights.push_back(
          {size * gain, sensitivity * next.seen.taps[tap].variance / (gain * gain)});
      readers.noise += sensitivity * size / gain;
    }
  }
  readers.noise *= noise_per_rate(next, choices.options);
  return readers;
}

}  // namespace

GainCost gain_cost(const Choices& choices, std::size_t index, const Group& group) {
  const LayerChoices& own = choices.layers[index];
  std::vector<WeightErrors::Weight> weights;
  double rates = 0;
  double sensitivities = 0;
  for (int filter = group.first; filter < group.first + group.count; ++filter) {
    const double sensitivity = own.seen.filters[filter].sum_sensitivity;
    sensitivities += sensitivity;
    for (int tap = 0; tap < own.layer.fan_in(); ++tap) {
      const auto [scale, offset] = choices.input_of(index, tap);
      const auto [mean, variance] = own.seen.taps[tap];
      const double size = std::abs(own.weight(filter, tap));
      weights.push_back({size * scale, sensitivity * variance / (scale * scale)});
      rates += sensitivity * size * std::max(0.0, mean - offset);
    }
  }
  const double length = choices.options.length;
  const double count_variance =  // the offset's fraction is one more stream
      own.paced ? kPacedCountVariance * (own.layer.fan_in() + 1) : kBitVariance * length;
  return {{std::move(weights), own.weight_bits},
          rates * noise_per_rate(own, choices.options),
          sensitivities * count_variance / (length * length)};
}

std::vector<double> span_costs(const Choices& choices, std::size_t index, const Group& group) {
  const LayerChoices& own = choices.layers[index];
  Readers readers = readers_of(choices, index, group.first);
  const WeightErrors weights(std::move(readers.weights), readers.bits);
  const double sensitivity = group.count * own.seen.filters[group.first].output_sensitivity;
  const double length = choices.options.length;
  const double count_variance =
      kOutputCountVariance + (own.pool == PoolBlock::mux_after ? kBitVariance * length : 0);
  std::vector<double> costs;
  for (const Span& span : group.candidates) {
    const double one_count = span.stream.scale / length;
    costs.push_back(sensitivity *
                        (kClippingWeight * span.error + count_variance * one_count * one_count) +
                    weights.at(1 / span.stream.scale) - readers.noise * span.stream.offset);
  }
  return costs;
}

}  // namespace scgen::fit
