#pragma once

#include <span>
#include <vector>

#include "scgen/estimate/layout/geometry.h"

namespace scgen::estimator {

struct TreeNode {
  static constexpr std::uint32_t kBend = ~0U;

  Point at;
  std::uint32_t parent = 0;     // an earlier node; the first is its own
  std::uint32_t point = kBend;  // which of the given points it is
};

/// Builds rectilinear Steiner trees. It is a class only so that its memory is used again.
class SteinerRouter {
 public:
  /// From the first point to all the others, trading length against the longest path as
  /// Prim-Dijkstra trees do (Alpert et al., 1995). It holds until the next call.
  [[nodiscard]] std::span<const TreeNode> route(std::span<const Point> points);

 private:
  void connect(std::span<std::uint32_t> members);
  void attach(std::uint32_t node, std::uint32_t to);
  void put_parents_first();

  std::vector<TreeNode> nodes_;
  std::vector<std::uint32_t> last_child_;
  std::vector<TreeNode> ordered_;
  std::vector<std::uint32_t> indices_;
  std::vector<std::uint32_t> pending_;
  // Of each member that is not yet connected:
  std::vector<float> xs_, ys_, costs_;
  std::vector<std::uint32_t> nearest_;
  std::vector<float> paths_um_;  // by point
};

}  // namespace scgen::estimator
