#include "scgen/estimate/layout/placer.h"

#include <numeric>
#include <utility>

#include "scgen/estimate/layout/density.h"
#include "scgen/estimate/layout/edge_pins.h"
#include "scgen/support/progress.h"
#include "scgen/support/random.h"

namespace scgen::estimator {
namespace {

constexpr double kFinalOverflow = 0.1;
constexpr int kMostSteps = 1000;
/// The push apart, over the pull of the wires, at the start; and its growth in each step.
constexpr double kFirstPush = 0.05;
constexpr double kPushGrowth = 1.05;
/// ePlace's schedule for smoothing the wire length: from 40 bins to 0.4 as the overflow falls.
constexpr float kFirstSmoothingBins = 40;
constexpr float kSmoothingDecay = 4.5F;

/// Near e^-x for x >= 0. Unlike std::exp it is quick and the same on every processor.
float decay(float x) {
  float y = std::max(0.0F, 1 - x / 16);
  y *= y;
  y *= y;
  y *= y;
  return y * y;
}

double norm_of_difference(std::span<const Point> a, std::span<const Point> b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const Point d = a[i] - b[i];
    sum += double{d.x} * d.x + double{d.y} * d.y;
  }
  return std::sqrt(sum);
}

class Placer {
 public:
  Placer(const Hypergraph& graph, float side_um, float pin_pitch_um)
      : graph_(graph),
        areas_(graph.footprints_um2()),
        side_um_(side_um),
        pin_pitch_um_(pin_pitch_um),
        field_(side_um, areas_),
        degrees_(areas_.size()),
        is_pin_(areas_.size(), false) {
    for (const Object pin : graph.edge_pins()) is_pin_[pin] = true;
    for (std::size_t bundle = 0; bundle < graph.bundles(); ++bundle) {
      for (const Object object : graph.objects_on(bundle)) degrees_[object] += graph.weight(bundle);
    }
  }

  /// Nesterov's method, with the step that the gradient's change suggests. As in a layout flow,
  /// the pins start in no order and are moved to their cells afterwards.
  std::vector<Point> run() {
    std::vector<Point> at = start();
    std::vector<Point> ahead = at;
    std::vector<Point> slope = gradient(ahead);
    double step = field_.bin_um() / 100;
    double momentum = 1;
    Progress progress("Placing", 100);
    for (int count = 0, shown = 0; count < kMostSteps && overflow_ > kFinalOverflow; ++count) {
      const double next_momentum = (1 + std::sqrt(4 * momentum * momentum + 1)) / 2;
      const auto carried = static_cast<float>((momentum - 1) / next_momentum);
      momentum = next_momentum;
      const std::vector<Point> last_ahead = ahead;
      for (std::size_t i = 0; i < at.size(); ++i) {
        if (is_pin_[i]) continue;
        const Point moved = inside(i, ahead[i] - static_cast<float>(step) * slope[i]);
        ahead[i] = inside(i, moved + carried * (moved - at[i]));
        at[i] = moved;
      }
      const double moved = norm_of_difference(ahead, last_ahead);
      const std::vector<Point> last_slope = std::exchange(slope, gradient(ahead));
      if (const double change = norm_of_difference(slope, last_slope); change > 0)
        step = moved / change;
      push_ *= kPushGrowth;
      for (; shown < 100 * (1 - overflow_) / (1 - kFinalOverflow); ++shown) progress.advance();
    }
    move_pins(ahead, pin_targets(ahead));
    return ahead;
  }

 private:
  /// All objects near the centre, where the wires will sort them as they part.
  [[nodiscard]] std::vector<Point> start() const {
    Random random(1);
    const auto scattered = [&](std::size_t count, double reach) {
      std::vector<Point> points(count);
      for (Point& p : points) {
        p.x = side_um_ * static_cast<float>(random.uniform(0.5 - reach, 0.5 + reach));
        p.y = side_um_ * static_cast<float>(random.uniform(0.5 - reach, 0.5 + reach));
      }
      return points;
    };
    std::vector<Point> at = scattered(areas_.size(), 0.01);
    move_pins(at, scattered(graph_.edge_pins().size(), 0.5));
    return at;
  }

  [[nodiscard]] Point inside(std::size_t object, Point p) const {
    const float half = std::min(std::sqrt(areas_[object]), side_um_) / 2;
    return {std::clamp(p.x, half, side_um_ - half), std::clamp(p.y, half, side_um_ - half)};
  }

  /// The middle of what each pin is connected to.
  [[nodiscard]] std::vector<Point> pin_targets(std::span<const Point> at) const {
    std::vector<Box> reach(at.size());
    for (std::size_t bundle = 0; bundle < graph_.bundles(); ++bundle) {
      Box box;
      for (const Object object : graph_.objects_on(bundle)) {
        if (!is_pin_[object]) box.add(at[object]);
      }
      for (const Object object : graph_.objects_on(bundle)) reach[object] = box;
    }
    std::vector<Point> wanted;
    for (const Object pin : graph_.edge_pins())
      wanted.push_back(std::isfinite(reach[pin].low.x) ? reach[pin].centre() : at[pin]);
    return wanted;
  }

  void move_pins(std::vector<Point>& at, std::span<const Point> wanted) const {
    const std::vector<Point> placed = on_the_edge(wanted, side_um_, pin_pitch_um_);
    for (std::size_t i = 0; i < placed.size(); ++i) at[graph_.edge_pins()[i]] = placed[i];
  }

  /// Of each bundle's extent along one axis, made smooth by the log of a sum of exponentials.
  void add_pull(std::span<const Point> at, float Point::*axis, float sharpness,
                std::vector<Point>& pull) const {
    std::vector<std::pair<float, float>> shares;
    for (std::size_t bundle = 0; bundle < graph_.bundles(); ++bundle) {
      const std::span<const Object> objects = graph_.objects_on(bundle);
      if (objects.size() == 2) {
        const float apart = at[objects[0]].*axis - at[objects[1]].*axis;
        const float far = decay(std::abs(apart) * sharpness);
        const float force = std::copysign(graph_.weight(bundle) * (1 - far) / (1 + far), apart);
        pull[objects[0]].*axis += force;
        pull[objects[1]].*axis -= force;
        continue;
      }
      float low = INFINITY;
      float high = -INFINITY;
      for (const Object object : objects) {
        low = std::min(low, at[object].*axis);
        high = std::max(high, at[object].*axis);
      }
      if (shares.size() < objects.size()) shares.resize(objects.size());
      float low_sum = 0;
      float high_sum = 0;
      for (std::size_t i = 0; i < objects.size(); ++i) {
        const float place = at[objects[i]].*axis;
        low_sum += shares[i].first = decay((place - low) * sharpness);
        high_sum += shares[i].second = decay((high - place) * sharpness);
      }
      const float down = graph_.weight(bundle) / low_sum;
      const float up = graph_.weight(bundle) / high_sum;
      for (std::size_t i = 0; i < objects.size(); ++i)
        pull[objects[i]].*axis += up * shares[i].second - down * shares[i].first;
    }
  }

  /// Of the wire length plus push_ times the field's energy, over each object's stiffness.
  std::vector<Point> gradient(std::span<const Point> at) {
    overflow_ = field_.update(at);
    const auto parted = static_cast<float>(1 - std::min(overflow_, 1.0));
    const float smoothing_um =
        kFirstSmoothingBins * field_.bin_um() * decay(kSmoothingDecay * parted);
    std::vector<Point> slope(at.size());
    add_pull(at, &Point::x, 1 / smoothing_um, slope);
    add_pull(at, &Point::y, 1 / smoothing_um, slope);
    if (push_ == 0) push_ = kFirstPush * balance(at, slope);
    const auto push = static_cast<float>(push_);
    for (std::size_t i = 0; i < at.size(); ++i) {
      const float stiffness = std::max(1.0F, degrees_[i]) / smoothing_um + push * areas_[i];
      slope[i] =
          is_pin_[i] ? Point{} : 1 / stiffness * (slope[i] + push * field_.gradient(i, at[i]));
    }
    return slope;
  }

  /// The push at which the field is as strong as `pull`.
  [[nodiscard]] double balance(std::span<const Point> at, std::span<const Point> pull) const {
    double pulls = 1e-6;
    double pushes = 1e-6;
    for (std::size_t i = 0; i < at.size(); ++i) {
      pulls += distance(pull[i], {});
      pushes += distance(field_.gradient(i, at[i]), {});
    }
    return pulls / pushes;
  }

  const Hypergraph& graph_;
  const std::vector<float>& areas_;
  float side_um_;
  float pin_pitch_um_;
  DensityField field_;
  std::vector<float> degrees_;  // by object
  std::vector<bool> is_pin_;    // by object
  double push_ = 0;
  double overflow_ = 1;
};

}  // namespace

Placement place(const Hypergraph& graph, float pin_pitch_um) {
  const std::vector<float>& areas = graph.footprints_um2();
  const double area_um2 = std::accumulate(areas.begin(), areas.end(), 0.0);
  if (area_um2 <= 0) return {0, std::vector<Point>(areas.size())};
  const auto side_um = static_cast<float>(std::sqrt(area_um2));
  return {side_um, Placer(graph, side_um, pin_pitch_um).run()};
}

}  // namespace scgen::estimator
