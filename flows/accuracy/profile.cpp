#include "scgen/flows/accuracy/profile.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "scgen/flows/accuracy/inference.h"
#include "scgen/network/evaluate.h"
#include "scgen/support/random.h"

namespace scgen {
namespace {

using Floats = std::vector<float>;  // a map for each image

constexpr std::size_t kMostImages = 2048;
constexpr std::size_t kMostValues = 1 << 24;  // in all maps of all images
constexpr std::size_t kPlottedValues = 600;
constexpr double kSaturatedRate = 0.99;

double mean_of(std::span<const float> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double rms_between(const Floats& a, const Floats& b, double scale_of_b = 1) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const double difference = a[i] - scale_of_b * b[i];
    sum += difference * difference;
  }
  return std::sqrt(sum / static_cast<double>(a.size()));
}

/// The standard deviation; 1 for a constant, so that errors stay finite.
double spread_of(const Floats& values) {
  const double spread =
      rms_between(values, Floats(values.size(), static_cast<float>(mean_of(values))));
  return spread > 0 ? spread : 1;
}

/// What float arithmetic alone leaves counts as none.
double error_percent(double rms, double spread) {
  return rms < 1e-5 * spread ? 0 : 100 * rms / spread;
}

/// Takes out what an image's scores have in common, which decides nothing; for a lone score, its
/// mean.
Floats centred(Floats scores, std::size_t classes) {
  const std::size_t count = classes > 1 ? classes : scores.size();
  for (std::size_t first = 0; first < scores.size(); first += count) {
    const std::span own = std::span(scores).subspan(first, count);
    const auto mean = static_cast<float>(mean_of(own));
    for (float& score : own) score -= mean;
  }
  return scores;
}

std::size_t changed_classes(const Floats& a, const Floats& b, std::size_t classes) {
  std::size_t changed = 0;
  for (std::size_t first = 0; first < a.size(); first += classes) {
    const auto winner = [&](const Floats& scores) {
      const std::span own = std::span(scores).subspan(first, classes);
      return std::ranges::max_element(own) - own.begin();
    };
    changed += winner(a) != winner(b) ? 1 : 0;
  }
  return changed;
}

/// The one that changes most classes. Among those that chance could have put first, the one that
/// moves the scores most.
std::size_t most_harmful(std::span<const Departure> departures) {
  const auto most =
      static_cast<double>(std::ranges::max(departures, {}, &Departure::changed).changed);
  const auto harm = [&](const Departure& departure) {
    const auto changed = static_cast<double>(departure.changed);
    return most - changed <= 2 * std::sqrt(most + changed) ? departure.score_error_percent : -1;
  };
  return std::ranges::max_element(departures, {}, harm) - departures.begin();
}

Floats decoded(Floats values, const LayerCoding& coding, Encoding FilterCoding::*what) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    const Encoding& encoding = coding[i % coding.size()].*what;
    values[i] = static_cast<float>(encoding.scale * values[i] + encoding.offset);
  }
  return values;
}

/// The pixels as the circuit has them with `bits` bits.
Floats real_pixels(const Dataset& images, const InputScaling& input, int bits) {
  const double step = (bits == kPixelBits ? 255.0 : 256.0) / ((1 << bits) - 1);
  Floats values;
  values.reserve(images.pixels.size());
  for (const int pixel : images.pixels) {
    values.push_back(
        static_cast<float>(input.scale * step * (pixel >> (kPixelBits - bits)) + input.offset));
  }
  return values;
}

/// The scores as a rate of ones or, without an activation, as the adder's sum plus a common term.
Floats scores_per_cycle(const std::vector<std::uint64_t>& scores, const Plan& plan) {
  const LayerPlan& last = plan.layers.back();
  double unit = 1.0 / plan.options.length;
  if (last.activation == ActivationBlock::none) {
    unit /= last.windows_summed();
    if (!last.has_offset()) unit *= last.adder == Adder::mux ? 2 * last.layer.fan_in() : 2;
  }
  const std::uint64_t common =
      last.activation == ActivationBlock::none ? std::ranges::min(scores) : 0;
  Floats values;
  for (const std::uint64_t score : scores)
    values.push_back(static_cast<float>(unit * static_cast<double>(score - common)));
  return values;
}

/// With each filter's pre-activation z turned into scale * z + offset.
Layer mapped(Layer layer, const auto& map_of_filter) {
  auto weight = layer.weights.begin();
  for (int filter = 0; filter < layer.filters; ++filter) {
    const Encoding map = map_of_filter(filter);
    layer.bias[filter] = static_cast<float>(map.scale * layer.bias[filter] + map.offset);
    for (int tap = 0; tap < layer.fan_in(); ++tap, ++weight)
      *weight = static_cast<float>(map.scale * *weight);
  }
  return layer;
}

Floats outputs_of(const Layer& layer, std::span<const float> inputs) {
  return evaluate_layers({&layer, 1}, inputs);
}

/// A ReLU block without noise: clamp(sum / K, 0, 1).
Floats ideal_relu_block(const LayerPlan& plan, const Layer& stored, const LayerCoding& coding,
                        const Floats& inputs) {
  const double states = plan.real_states() / plan.windows_summed();
  Layer block = mapped(stored, [&](int filter) {
    const auto [scale, offset] = coding[filter].sum;
    return Encoding{1 / (scale * states), -offset / (scale * states)};
  });
  block.activation = Activation::relu;
  block.ceiling = 1;
  return decoded(outputs_of(block, inputs), coding, &FilterCoding::stream);
}

/// Stanh and Btanh have no exact formula, so their slope is the one that fits the circuit best.
Floats ideal_tanh_block(const Layer& stored, const Floats& inputs, const Floats& circuit) {
  const auto with_slope = [&](double slope, std::size_t images) {
    return outputs_of(mapped(stored,
                             [&](int) {
                               return Encoding{slope, 0};
                             }),
                      std::span(inputs).first(images * stored.input.size()));
  };
  const std::size_t images = inputs.size() / stored.input.size();
  const auto misfit = [&](double slope) {
    return rms_between(with_slope(slope, std::min<std::size_t>(images, 64)), circuit);
  };
  double best = 1;
  for (double factor = 8; factor > 1.02; factor = std::sqrt(factor))
    best = std::ranges::min(std::array{best, best / factor, best * factor}, {}, misfit);
  return with_slope(best, images);
}

bool clips_weights(const LayerPlan& plan, const Layer& wanted, const Layer& stored) {
  const double top = 1 - std::ldexp(2.0, -plan.weight_bits);
  double clipped = 0;
  double rounded = 0;
  for (std::size_t i = 0; i < wanted.weights.size(); ++i) {
    const double error = wanted.weights[i] - stored.weights[i];
    (std::abs(plan.layer.weights[i]) >= top ? clipped : rounded) += error * error;
  }
  return clipped > rounded;
}

/// Each filter's span of rates, and the share of streams at an end of theirs.
void add_use_of_range(LayerProfile& profile, const LayerPlan& plan, const Floats& rates) {
  const std::size_t filters = plan.layer.filters;
  Floats lowest(rates.begin(), rates.begin() + plan.layer.filters);
  Floats highest = lowest;
  double saturated = 0;
  for (std::size_t i = 0; i < rates.size(); ++i) {
    lowest[i % filters] = std::min(lowest[i % filters], rates[i]);
    highest[i % filters] = std::max(highest[i % filters], rates[i]);
    const bool at_floor =
        plan.layer.activation != Activation::relu && 1 - rates[i] >= kSaturatedRate;
    saturated += rates[i] >= kSaturatedRate || at_floor ? 1 : 0;
  }
  profile.range_used_percent = 100 * (mean_of(highest) - mean_of(lowest));
  if (plan.activation == ActivationBlock::none) {
    profile.range_used_percent /= plan.layer.fan_in() * (plan.adder == Adder::split ? 1 : 2);
  } else {
    profile.saturated_percent = 100 * saturated / static_cast<double>(rates.size());
  }
}

std::vector<Point> samples_of(const Floats& ideal, const Floats& circuit) {
  Random random(1);
  std::vector<Point> points;
  for (std::size_t i = 0; i < std::min(kPlottedValues, ideal.size()); ++i) {
    const std::size_t at = ideal.size() > kPlottedValues ? random.below(ideal.size()) : i;
    points.push_back({ideal[at], circuit[at]});
  }
  return points;
}

/// Goes through the layers, with the float model's values and the circuit's.
class Profiler {
 public:
  Profiler(const NetworkDesign& design, const Dataset& images)
      : design_(design),
        layers_(design.network.layers),
        classes_(design.network.classes()),
        coding_(pixel_coding(design.plan.input, images.shape.channels)),
        ideal_(real_pixels(images, design.plan.input, kPixelBits)),
        circuit_(ideal_),
        short_pixels_(real_pixels(images, design.plan.input, design.plan.options.pixel_bits)) {
    if (design.plan.layers.back().activation == ActivationBlock::none)
      layers_.back().activation = Activation::none;
    score_spread_ = spread_of(centred(evaluate_layers(layers_, ideal_), classes_));
  }

  LayerProfile next_layer(std::size_t index, const Floats& rates) {
    const LayerPlan& plan = design_.plan.layers[index];
    const LayerCoding coding = design_.codings.empty() ? coding_of(plan) : design_.codings[index];
    Layer stored = stored_layer(plan, coding_, coding);
    stored.activation = layers_[index].activation;
    stored.ceiling = layers_[index].ceiling;

    const bool is_sum = plan.activation == ActivationBlock::none;
    const Floats& inputs = index == 0 ? short_pixels_ : circuit_;
    const Stage exact = stage(index, outputs_of(layers_[index], circuit_));
    const Stage rounded = stage(index, outputs_of(stored, inputs));
    Floats outputs = decoded(rates, coding, is_sum ? &FilterCoding::sum : &FilterCoding::stream);
    const Stage clipped = is_sum ? rounded
                                 : stage(index, plan.activation == ActivationBlock::relu
                                                    ? ideal_relu_block(plan, stored, coding, inputs)
                                                    : ideal_tanh_block(stored, inputs, outputs));
    Stage simulated = stage(index, std::move(outputs));
    ideal_ = outputs_of(layers_[index], ideal_);
    if (plan.is_last) ideal_ = centred(std::move(ideal_), classes_);

    const double spread = spread_of(ideal_);
    LayerProfile profile{
        .error_percent = error_percent(rms_between(ideal_, simulated.outputs), spread),
        .inherited_percent = error_percent(rms_between(ideal_, exact.outputs), spread),
        .own = step(exact, simulated, spread),
        .by_cause = {step(exact, rounded, spread), step(rounded, clipped, spread),
                     step(clipped, simulated, spread)},
        .clips_weights = clips_weights(plan, layers_[index], stored),
        .samples = samples_of(ideal_, simulated.outputs)};
    profile.cause = static_cast<Cause>(most_harmful(profile.by_cause));
    add_use_of_range(profile, plan, rates);
    circuit_ = std::move(simulated.outputs);
    coding_ = coding;
    return profile;
  }

 private:
  struct Stage {
    Floats outputs;
    Floats scores;  // that the later layers make of them in float
  };

  [[nodiscard]] Stage stage(std::size_t index, Floats outputs) const {
    Floats scores =
        centred(evaluate_layers(std::span(layers_).subspan(index + 1), outputs), classes_);
    return {index + 1 == layers_.size() ? scores : std::move(outputs), scores};
  }

  [[nodiscard]] Departure step(const Stage& from, const Stage& to, double spread) const {
    // Scores that all grow alike decide the same.
    const double shrink = spread_of(from.scores) / spread_of(to.scores);
    return {error_percent(rms_between(from.outputs, to.outputs), spread),
            error_percent(rms_between(from.scores, to.scores, shrink), score_spread_),
            changed_classes(from.scores, to.scores, classes_)};
  }

  const NetworkDesign& design_;
  std::vector<Layer> layers_;  // the float model's, up to what the circuit's scores count
  std::size_t classes_;
  LayerCoding coding_;  // of the next layer's inputs
  Floats ideal_;
  Floats circuit_;
  Floats short_pixels_;  // their rounding counts with that of the first layer's weights
  double score_spread_ = 1;
};

}  // namespace

Profile measure_profile(const Design& design, Dataset images) {
  const NetworkDesign& network = design.as_network();
  std::size_t values = images.shape.size();
  for (const Layer& layer : network.network.layers) values += layer.output().size();
  images.truncate(std::clamp<std::size_t>(kMostValues / values, 1, kMostImages));
  Classification result = Classifier(design.top).run(network.plan, images, /*with_rates=*/true);
  result.rates.push_back(scores_per_cycle(result.scores, network.plan));

  Profile profile{images.size()};
  Profiler profiler(network, images);
  std::vector<Departure> own;
  for (std::size_t i = 0; i < result.rates.size(); ++i)
    own.push_back(profile.layers.emplace_back(profiler.next_layer(i, result.rates[i])).own);
  profile.worst_layer = most_harmful(own);
  return profile;
}

}  // namespace scgen
