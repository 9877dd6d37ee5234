#pragma once

// What the placer sees of a design.
//
//   object  a cell, a cluster of cells, a macro, or a pin on the core's edge
//   bundle  all the nets that join the same objects

#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

namespace scgen::estimator {

using Object = std::uint32_t;

inline constexpr Object kNoObject = ~Object{0};
/// The share of a core that the netlist's cells fill before repeaters are added.
inline constexpr double kUtilisation = 0.65;
/// They may crowd to this share of any part of it. Both are as in the reference layouts.
inline constexpr double kTargetDensity = 0.72;

class Hypergraph {
 public:
  Object add_cells(double area_um2) { return add_macro(area_um2 / kUtilisation); }
  Object add_macro(double area_um2);
  Object add_edge_pin();
  /// `objects` may repeat and may hold kNoObject; it is reordered.
  void add_net(std::vector<Object>& objects);
  /// The objects and bundles of `other`. Returns what its first object has become.
  Object add_copy(const Hypergraph& other);

  /// By object: its share of the core; 0 for a pin.
  [[nodiscard]] const std::vector<float>& footprints_um2() const { return footprints_um2_; }
  [[nodiscard]] const std::vector<Object>& edge_pins() const { return edge_pins_; }
  [[nodiscard]] std::size_t bundles() const { return weights_.size(); }
  [[nodiscard]] std::span<const Object> objects_on(std::size_t bundle) const {
    return std::span(members_).subspan(first_[bundle], first_[bundle + 1] - first_[bundle]);
  }
  /// How many nets it stands for.
  [[nodiscard]] float weight(std::size_t bundle) const { return weights_[bundle]; }

 private:
  std::vector<float> footprints_um2_;
  std::vector<Object> edge_pins_;
  std::vector<Object> members_;
  std::vector<std::size_t> first_{0};
  std::vector<float> weights_;
  std::unordered_map<std::uint64_t, std::size_t> by_hash_;
};

}  // namespace scgen::estimator
