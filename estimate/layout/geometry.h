#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>

namespace scgen::estimator {

/// In um, from the core's bottom left corner.
struct Point {
  float x = 0;
  float y = 0;

  friend Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y}; }
  friend Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
  friend Point operator*(float scale, Point p) { return {scale * p.x, scale * p.y}; }
};

/// Along the axes, as wires run.
[[nodiscard]] inline float distance(Point a, Point b) {
  return std::abs(a.x - b.x) + std::abs(a.y - b.y);
}

struct Box {
  Point low{INFINITY, INFINITY};
  Point high{-INFINITY, -INFINITY};

  void add(Point p) {
    low = {std::min(low.x, p.x), std::min(low.y, p.y)};
    high = {std::max(high.x, p.x), std::max(high.y, p.y)};
  }
  [[nodiscard]] Point centre() const { return 0.5F * (low + high); }
  [[nodiscard]] bool is_wide() const { return high.x - low.x >= high.y - low.y; }
  [[nodiscard]] float half_perimeter() const { return distance(low, high); }
};

/// Cuts `items`, which are indices into `points`, into even groups of at most `most` neighbours,
/// and calls `visit` with each.
void for_each_neighbourhood(std::span<std::uint32_t> items, std::span<const Point> points,
                            std::size_t most, const auto& visit) {
  const std::size_t groups = (items.size() + most - 1) / most;
  if (groups <= 1) return visit(items);
  Box box;
  for (const std::uint32_t item : items) box.add(points[item]);
  const std::size_t cut = items.size() * (groups / 2) / groups;
  std::ranges::nth_element(items, items.begin() + cut, {}, [&, wide = box.is_wide()](auto item) {
    return std::pair(wide ? points[item].x : points[item].y, item);
  });
  for_each_neighbourhood(items.first(cut), points, most, visit);
  for_each_neighbourhood(items.subspan(cut), points, most, visit);
}

}  // namespace scgen::estimator
