#include "scgen/estimate/layout/steiner.h"

#include <numeric>

namespace scgen::estimator {
namespace {

constexpr float kPathWeight = 0.3F;  // OpenROAD's
/// The time is quadratic up to this many points. A larger net is routed in parts.
constexpr std::size_t kMostAtOnce = 256;
constexpr std::uint32_t kNone = ~0U;

float median(float a, float b, float c) {
  return std::max(std::min(a, b), std::min(std::max(a, b), c));
}

}  // namespace

/// Joins `node` where an edge at `to` passes nearest.
void SteinerRouter::attach(std::uint32_t node, std::uint32_t to) {
  const Point p = nodes_[node].at;
  Point best = nodes_[to].at;
  std::uint32_t split = kNone;
  for (const std::uint32_t edge : {to, last_child_[to]}) {
    if (edge == kNone || nodes_[edge].parent == kNone) continue;
    const Point a = nodes_[edge].at;
    const Point b = nodes_[nodes_[edge].parent].at;
    const Point fork{median(p.x, a.x, b.x), median(p.y, a.y, b.y)};
    if (distance(p, fork) >= distance(p, best)) continue;
    best = fork;
    split = edge;
  }
  last_child_[to] = node;
  if (split == kNone) {
    nodes_[node].parent = to;
    return;
  }
  nodes_.push_back({best, nodes_[split].parent});
  nodes_[node].parent = nodes_[split].parent = nodes_.size() - 1;
}

/// Connects the others to the first, and reorders them.
void SteinerRouter::connect(std::span<std::uint32_t> members) {
  std::uint32_t joined = members[0];
  const std::span<std::uint32_t> open = members.subspan(1);
  xs_.clear();
  ys_.clear();
  for (const std::uint32_t member : open) {
    xs_.push_back(nodes_[member].at.x);
    ys_.push_back(nodes_[member].at.y);
  }
  costs_.assign(open.size(), INFINITY);
  nearest_.assign(open.size(), joined);
  for (std::size_t count = open.size(); count > 0;) {
    const Point from = nodes_[joined].at;
    const float base = kPathWeight * paths_um_[joined];
    std::size_t best = 0;
    float least = INFINITY;
    for (std::size_t i = 0; i < count; ++i) {
      const float cost = base + distance(from, {xs_[i], ys_[i]});
      nearest_[i] ^= (nearest_[i] ^ joined) & -static_cast<std::uint32_t>(cost < costs_[i]);
      costs_[i] = std::min(costs_[i], cost);
      if (costs_[i] < least) {
        least = costs_[i];
        best = i;
      }
    }
    joined = open[best];
    const std::uint32_t to = nearest_[best];
    paths_um_[joined] = paths_um_[to] + distance(nodes_[joined].at, nodes_[to].at);
    attach(joined, to);
    --count;
    std::swap(open[best], open[count]);
    xs_[best] = xs_[count];
    ys_[best] = ys_[count];
    costs_[best] = costs_[count];
    nearest_[best] = nearest_[count];
  }
}

void SteinerRouter::put_parents_first() {
  ordered_.assign(1, {nodes_[0].at, 0, 0});
  indices_.assign(nodes_.size(), kNone);
  indices_[0] = 0;
  for (std::uint32_t leaf = 1; leaf < nodes_.size(); ++leaf) {
    for (std::uint32_t node = leaf; indices_[node] == kNone; node = nodes_[node].parent)
      pending_.push_back(node);
    for (; !pending_.empty(); pending_.pop_back()) {
      TreeNode node = nodes_[pending_.back()];
      node.parent = indices_[node.parent];
      indices_[pending_.back()] = ordered_.size();
      ordered_.push_back(node);
    }
  }
}

std::span<const TreeNode> SteinerRouter::route(std::span<const Point> points) {
  nodes_.clear();
  for (const Point p : points)
    nodes_.push_back({p, kNone, static_cast<std::uint32_t>(nodes_.size())});
  last_child_.assign(points.size(), kNone);
  paths_um_.assign(points.size(), 0);
  indices_.resize(points.size());
  std::iota(indices_.begin(), indices_.end(), 0);
  // Each part hangs from its point nearest the source, and those points make the next net.
  while (indices_.size() > kMostAtOnce) {
    std::vector<std::uint32_t> heads{0};
    for_each_neighbourhood(std::span(indices_).subspan(1), points, kMostAtOnce, [&](auto part) {
      const auto from_source = [&](std::uint32_t i) { return distance(points[i], points[0]); };
      std::swap(part[0], *std::ranges::min_element(part, {}, from_source));
      heads.push_back(part[0]);
      connect(part);
    });
    indices_ = std::move(heads);
  }
  connect(indices_);
  put_parents_first();
  return ordered_;
}

}  // namespace scgen::estimator
