#include "scgen/estimate/layout/edge_pins.h"

#include <numeric>

namespace scgen::estimator {
namespace {

/// How far anticlockwise from the bottom left corner the edge comes nearest to `p`.
double round_from_corner(Point p, float side) {
  const float nearest = std::min({p.y, side - p.x, side - p.y, p.x});
  if (nearest == p.y) return p.x;
  if (nearest == side - p.x) return side + p.y;
  return nearest == side - p.y ? 3 * side - p.x : 4 * side - p.y;
}

Point at_round(double round, float side) {
  const double turn = 4.0 * side;
  round -= turn * std::floor(round / turn);
  const int edge = std::min(static_cast<int>(round / side), 3);
  const auto along = static_cast<float>(round - 1.0 * edge * side);
  if (edge < 2) return edge == 0 ? Point{along, 0} : Point{side, along};
  return edge == 2 ? Point{side - along, side} : Point{0, side - along};
}

/// The nearest sequence that never falls, by pooling adjacent violators.
void make_rising(std::vector<double>& values) {
  std::vector<std::pair<double, std::size_t>> pools;  // mean and size
  for (const double value : values) {
    pools.emplace_back(value, 1);
    while (pools.size() > 1 && pools[pools.size() - 2].first > pools.back().first) {
      const auto [mean, size] = pools.back();
      pools.pop_back();
      auto& [into, total] = pools.back();
      total += size;
      into += (mean - into) * static_cast<double>(size) / static_cast<double>(total);
    }
  }
  values.clear();
  for (const auto& [mean, size] : pools) values.insert(values.end(), size, mean);
}

}  // namespace

std::vector<Point> on_the_edge(std::span<const Point> wanted, float side_um, float pitch_um) {
  const std::size_t count = wanted.size();
  if (count == 0) return {};
  const double turn = 4.0 * side_um;
  const double pitch = std::min<double>(pitch_um, turn / static_cast<double>(count));
  std::vector<std::pair<double, std::size_t>> pins;
  for (const Point p : wanted) pins.emplace_back(round_from_corner(p, side_um), pins.size());
  std::ranges::sort(pins);

  // The ring is cut where pins are least crowded. With its rank's pitches taken from each pin's
  // place, keeping the spacing is keeping the order.
  const auto slack = [&](std::size_t i) { return pins[i].first - pitch * static_cast<double>(i); };
  std::size_t cut = 0;
  for (std::size_t i = 0; i < count; ++i) cut = slack(i) > slack(cut) ? i : cut;
  std::vector<double> places;
  for (std::size_t i = 0; i < count; ++i) {
    const double round = pins[(cut + i) % count].first + (cut + i >= count ? turn : 0);
    places.push_back(round - pitch * static_cast<double>(i));
  }
  make_rising(places);
  const double middle = (places.front() + places.back()) / 2;
  const double play = std::max(0.0, turn - pitch * static_cast<double>(count)) / 2;

  std::vector<Point> placed(count);
  for (std::size_t i = 0; i < count; ++i) {
    const double round = std::clamp(places[i], middle - play, middle + play);
    placed[pins[(cut + i) % count].second] =
        at_round(round + pitch * static_cast<double>(i), side_um);
  }
  return placed;
}

}  // namespace scgen::estimator
