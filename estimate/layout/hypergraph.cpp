#include "scgen/estimate/layout/hypergraph.h"

#include <algorithm>

#include "scgen/support/random.h"

namespace scgen::estimator {

Object Hypergraph::add_macro(double area_um2) {
  footprints_um2_.push_back(static_cast<float>(area_um2));
  return footprints_um2_.size() - 1;
}

Object Hypergraph::add_edge_pin() { return edge_pins_.emplace_back(add_macro(0)); }

void Hypergraph::add_net(std::vector<Object>& objects) {
  std::erase(objects, kNoObject);
  std::ranges::sort(objects);
  objects.erase(std::unique(objects.begin(), objects.end()), objects.end());
  if (objects.size() < 2) return;
  std::uint64_t hash = 0;
  for (const Object object : objects) hash = Random(hash + object).next();
  const auto [known, added] = by_hash_.try_emplace(hash, bundles());
  if (!added && std::ranges::equal(objects_on(known->second), objects)) {
    ++weights_[known->second];
    return;
  }
  members_.insert(members_.end(), objects.begin(), objects.end());
  first_.push_back(members_.size());
  weights_.push_back(1);
}

Object Hypergraph::add_copy(const Hypergraph& other) {
  const Object base = footprints_um2_.size();
  footprints_um2_.insert(footprints_um2_.end(), other.footprints_um2_.begin(),
                         other.footprints_um2_.end());
  for (const Object pin : other.edge_pins_) edge_pins_.push_back(base + pin);
  for (std::size_t bundle = 0; bundle < other.bundles(); ++bundle) {
    for (const Object object : other.objects_on(bundle)) members_.push_back(base + object);
    first_.push_back(members_.size());
    weights_.push_back(other.weight(bundle));
  }
  return base;
}

}  // namespace scgen::estimator
