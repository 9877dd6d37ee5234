#include "scgen/estimate/layout/power_map.h"

namespace scgen::estimator {
namespace {

constexpr double kObjectsInTile = 12;  // with fewer, the picture would show noise
constexpr int kMostTiles = 48;
/// A layer that is spread more thinly than this over its outline has none worth drawing.
constexpr double kThinnestLayer = 0.15;

}  // namespace

PowerMap::PowerMap(float side_um, std::size_t objects) : side_um_(side_um) {
  plan_.tiles = std::clamp(
      static_cast<int>(std::sqrt(static_cast<double>(objects) / kObjectsInTile)), 1, kMostTiles);
  plan_.power_uw.resize(std::size_t{1} * plan_.tiles * plan_.tiles);
}

void PowerMap::add(Point at, const Cost& cost, const std::string& layer) {
  if (side_um_ <= 0) return;
  const double per_um = plan_.tiles / double{side_um_};
  const double half = std::sqrt(cost.area_um2) / 2;
  const auto tile = [&](double um) {
    return std::clamp(static_cast<int>(um * per_um), 0, plan_.tiles - 1);
  };
  const int left = tile(at.x - half);
  const int right = tile(at.x + half);
  const int bottom = tile(at.y - half);
  const int top = tile(at.y + half);
  for (int y = bottom; y <= top; ++y) {
    for (int x = left; x <= right; ++x)
      plan_.power_uw[y * plan_.tiles + x] +=
          cost.power_uw() / ((right - left + 1) * (top - bottom + 1));
  }
  if (layer.empty()) return;
  Spread& spread = layers_[layer];
  spread.area += cost.area_um2;
  spread.x += cost.area_um2 * at.x;
  spread.y += cost.area_um2 * at.y;
  spread.xx += cost.area_um2 * at.x * at.x;
  spread.yy += cost.area_um2 * at.y * at.y;
}

Floorplan PowerMap::finish(double core_area_um2) const {
  Floorplan plan = plan_;
  const double side = std::sqrt(core_area_um2);
  double total_um2 = 0;
  for (const auto& [layer, spread] : layers_) total_um2 += spread.area;
  for (const auto& [layer, spread] : layers_) {
    if (spread.area <= 0) continue;
    // The evenly filled rectangle with the same centre and variance, in sides of the core.
    const auto extent = [&, area = spread.area](double sum, double squares) {
      const double mean = sum / area;
      const double half = std::sqrt(3 * std::max(0.0, squares / area - mean * mean));
      return std::pair(std::max(0.0, (mean - half) / side_um_),
                       std::min(1.0, (mean + half) / side_um_));
    };
    const auto [left, right] = extent(spread.x, spread.xx);
    const auto [bottom, top] = extent(spread.y, spread.yy);
    if (spread.area / total_um2 < kThinnestLayer * (right - left) * (top - bottom)) continue;
    plan.layers.push_back(
        {layer, left * side, bottom * side, (right - left) * side, (top - bottom) * side});
  }
  return plan;
}

}  // namespace scgen::estimator
