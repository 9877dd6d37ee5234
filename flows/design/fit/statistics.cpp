#include "scgen/flows/design/fit/statistics.h"

#include <algorithm>
#include <cmath>

#include "scgen/network/evaluate.h"
#include "scgen/support/error.h"
#include "scgen/support/random.h"

namespace scgen::fit {
namespace {

constexpr std::size_t kSampledPositions = 4;  // of a map, in each image
constexpr std::size_t kSharedSamples = 256;
/// What never varies on the calibration images may on others, so it keeps this share of the usual.
constexpr double kLeastShare = 0.01;

struct Moments {
  double sum = 0;
  double squares = 0;
};

std::vector<TapStatistics> taps_of(const Layer& layer, const std::vector<Moments>& inputs,
                                   std::size_t images, double least_share) {
  const int positions = layer.convolved().size() / layer.filters;
  std::vector<Moments> totals(layer.fan_in());
  for (int position = 0; position < positions; ++position) {
    for (auto total = totals.begin(); const int element : layer.taps(position)) {
      if (element >= 0) {
        total->sum += inputs[element].sum;
        total->squares += inputs[element].squares;
      }
      ++total;
    }
  }
  const double count = static_cast<double>(images) * positions;
  std::vector<TapStatistics> taps;
  double usual = 0;
  for (const auto& [sum, squares] : totals) {
    const double mean = sum / count;
    taps.push_back({mean, std::max(0.0, squares / count - mean * mean)});
    usual += taps.back().variance / layer.fan_in();
  }
  for (TapStatistics& tap : taps) tap.variance = std::max(tap.variance, least_share * usual);
  return taps;
}

double mean_squared_slope(const Layer& layer, const std::vector<float>& pre_activations) {
  if (layer.activation == Activation::none) return 1;
  double sum = 0;
  for (const double y : activated(layer, pre_activations)) {
    const double slope = layer.activation == Activation::tanh ? 1 - y * y
                         : y > 0 && y < layer.ceiling         ? 1
                                                              : 0;
    sum += slope * slope;
  }
  return std::max(sum / static_cast<double>(pre_activations.size()), kLeastShare);
}

/// Adds to each filter's sample one of the whole layer's, from its lowest value to its highest.
void share_samples(std::vector<FilterStatistics>& filters) {
  std::vector<float> all;
  for (const FilterStatistics& filter : filters)
    all.insert(all.end(), filter.pre_activations.begin(), filter.pre_activations.end());
  std::ranges::sort(all);
  for (FilterStatistics& filter : filters) {
    for (std::size_t i = 0; i <= kSharedSamples; ++i)
      filter.pre_activations.push_back(all[(all.size() - 1) * i / kSharedSamples]);
  }
}

void add_sensitivities(const Network& network, std::vector<LayerStatistics>& seen) {
  for (FilterStatistics& filter : seen.back().filters) filter.output_sensitivity = 1;
  for (std::size_t index = seen.size(); index-- > 0;) {
    const Layer& layer = network.layers[index];
    auto weight = layer.weights.begin();
    for (FilterStatistics& filter : seen[index].filters) {
      filter.sum_sensitivity = filter.output_sensitivity;
      if (index + 1 < seen.size())
        filter.sum_sensitivity *= mean_squared_slope(layer, filter.pre_activations);
      for (int tap = 0; index > 0 && tap < layer.fan_in(); ++tap, ++weight) {
        seen[index - 1].filters[tap % layer.input.channels].output_sensitivity +=
            filter.sum_sensitivity * *weight * *weight;
      }
    }
  }
}

}  // namespace

std::vector<LayerStatistics> gather_statistics(const Network& network, const InputScaling& input,
                                               const Dataset& images, bool trusted) {
  std::vector<LayerStatistics> seen;
  std::vector<std::vector<Moments>> inputs;
  for (const Layer& layer : network.layers) {
    seen.emplace_back().filters.resize(layer.filters);
    inputs.emplace_back(layer.input.size());
  }
  Random random(1);
  (void)evaluate(network, input, images, [&](std::size_t index, auto in, auto sums, auto) {
    if (!std::ranges::all_of(sums, [](float sum) { return std::isfinite(sum); }))
      refuse("the network's outputs overflow; check its weights and the input scaling");
    for (auto moments = inputs[index].begin(); const double value : in) {
      moments->sum += value;
      (moments++)->squares += value * value;
    }
    std::vector<FilterStatistics>& filters = seen[index].filters;
    const std::size_t positions = sums.size() / filters.size();
    for (std::size_t i = 0; i < std::min(positions, kSampledPositions); ++i) {
      const std::size_t position = positions > kSampledPositions ? random.below(positions) : i;
      for (std::size_t f = 0; f < filters.size(); ++f)
        filters[f].pre_activations.push_back(sums[position * filters.size() + f]);
    }
  });
  for (std::size_t i = 0; i < seen.size(); ++i) {
    seen[i].taps = taps_of(network.layers[i], inputs[i], images.size(), trusted ? kLeastShare : 1);
    if (!trusted) share_samples(seen[i].filters);
  }
  add_sensitivities(network, seen);
  return seen;
}

std::vector<float> activated(const Layer& layer, std::span<const float> values) {
  const Layer alone{.filters = 1,
                    .weights = {1},
                    .bias = {0},
                    .activation = layer.activation,
                    .ceiling = layer.ceiling};
  return evaluate_layers({&alone, 1}, values);
}

}  // namespace scgen::fit
