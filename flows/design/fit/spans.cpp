#include "scgen/flows/design/fit/spans.h"

#include <algorithm>
#include <cmath>

#include "scgen/flows/design/fit/statistics.h"

namespace scgen::fit {
namespace {

constexpr double kWidthStep = 1.0905077326652577;  // eight to a doubling
constexpr int kNarrowerWidths = 24;
constexpr int kWiderWidths = 32;
constexpr int kPlaces = 8;  // for a span of one width
constexpr double kLeastWidth = 1e-6;

/// Sums over pre-activations z and their outputs y.
struct Sums {
  double count = 0;
  double z = 0;
  double zz = 0;
  double y = 0;
  double zy = 0;
  double yy = 0;

  Sums operator-(const Sums& o) const {
    return {count - o.count, z - o.z, zz - o.zz, y - o.y, zy - o.zy, yy - o.yy};
  }
};

class Samples {
 public:
  Samples(const Layer& layer, std::vector<float> pre_activations)
      : is_curved_(layer.activation == Activation::tanh), z_(std::move(pre_activations)), sums_(1) {
    std::ranges::sort(z_);
    for (auto next = z_.begin(); const double y : activated(layer, z_)) {
      const double z = *next++;
      const Sums s = sums_.back();
      sums_.push_back({s.count + 1, s.z + z, s.zz + z * z, s.y + y, s.zy + z * y, s.yy + y * y});
    }
  }

  [[nodiscard]] double lowest() const { return z_.front(); }
  [[nodiscard]] double highest() const { return z_.back(); }

  [[nodiscard]] Span span(double low, double width, std::optional<double> zero_rate) const {
    const Sums& all = sums_.back();
    const Sums inside = below(low + width) - below(low);
    const Sums above = all - below(low + width);
    // Sums over the rates u.
    const double u = (inside.z - low * inside.count) / width + above.count;
    const double uu =
        (inside.zz - 2 * low * inside.z + low * low * inside.count) / (width * width) + above.count;
    const double uy = (inside.zy - low * inside.y) / width + above.y;

    Encoding stream{width, low};
    if (is_curved_) {  // the least-squares line through the means, or through the zero
      const double u0 = zero_rate.value_or(u / all.count);
      const double y0 = zero_rate ? 0 : all.y / all.count;
      const double spread = uu - 2 * u0 * u + u0 * u0 * all.count;
      const double slope =
          (uy - u0 * all.y - y0 * u + u0 * y0 * all.count) / std::max(spread, 1e-9);
      stream.scale = std::max(std::min(slope, width), kLeastWidth);
      stream.offset = y0 - stream.scale * u0;
    }
    const auto [a, b] = stream;
    const double error =
        all.yy + a * a * uu + b * b * all.count + 2 * (a * b * u - a * uy - b * all.y);
    return {low, width, stream, std::max(0.0, error / all.count)};
  }

 private:
  [[nodiscard]] const Sums& below(double z) const {
    return sums_[std::ranges::lower_bound(z_, z) - z_.begin()];
  }

  bool is_curved_;
  std::vector<float> z_;    // rising
  std::vector<Sums> sums_;  // over the samples before each, and over all
};

struct Bounds {
  double low;
  double high;
};

/// Of the pre-activations over which the outputs move.
Bounds active_bounds(const Layer& layer, const Samples& samples) {
  const auto within = [&](double low, double high) -> Bounds {
    return {std::clamp(samples.lowest(), low, high), std::clamp(samples.highest(), low, high)};
  };
  if (layer.activation == Activation::none) return {samples.lowest(), samples.highest()};
  const bool is_tanh = layer.activation == Activation::tanh;
  const Bounds met = is_tanh ? within(-kHardTanhKnee, kHardTanhKnee) : within(0, layer.ceiling);
  if (met.low < met.high) return met;
  // The outputs never moved on these images, and may on others.
  if (is_tanh) return {-kHardTanhKnee, kHardTanhKnee};
  return {0, std::min<double>(layer.ceiling, std::abs(samples.lowest()))};
}

/// Of places that are as good, the one that gives the lowest rates, and so the least noise.
Span best_placed(const Samples& samples, const Bounds& bounds, double width) {
  Span best = samples.span(bounds.low, width, {});
  for (int place = 1; place <= kPlaces; ++place) {
    const double low = bounds.low + (bounds.high - bounds.low - width) * place / kPlaces;
    const Span span = samples.span(low, width, {});
    if (span.error + 1e-9 * width * width < best.error) best = span;
  }
  return best;
}

}  // namespace

std::vector<Span> candidate_spans(const Layer& layer, std::vector<float> pre_activations,
                                  std::optional<double> zero_rate) {
  const Samples samples(layer, std::move(pre_activations));
  Bounds bounds = active_bounds(layer, samples);
  if (zero_rate) bounds = {std::min(bounds.low, 0.0), std::max(bounds.high, 0.0)};
  double width = std::max(bounds.high - bounds.low, kLeastWidth);
  for (int i = 0; i < kNarrowerWidths; ++i) width /= kWidthStep;

  std::vector<Span> spans;
  for (int i = -kNarrowerWidths; i <= kWiderWidths; ++i, width *= kWidthStep) {
    spans.push_back(zero_rate ? samples.span(-*zero_rate * width, width, zero_rate)
                              : best_placed(samples, bounds, width));
  }
  return spans;
}

}  // namespace scgen::fit
