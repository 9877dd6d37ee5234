#pragma once

// How the units with lanes are connected, and which of them can run together.

#include <vector>

#include "scgen/simulate/layout.h"

namespace scgen {

using UnitId = std::uint32_t;

class Wiring {
 public:
  struct Facts {
    std::vector<bool> shared_ports;
    /// Shared ports of one bit, such as the reset. Each of their cases gets a kernel of its own,
    /// without the logic that it makes idle.
    std::vector<std::size_t> control_ports;
    Bus controls;  // the nets on them
    /// Equal for units of one module with the same nets on their shared ports, or on the others.
    std::uint32_t shared_class = 0;
    std::uint32_t lane_class = 0;
  };

  explicit Wiring(const Program::Layout& layout);

  /// Those with lanes, each after the ones that feed it.
  [[nodiscard]] const std::vector<UnitId>& units() const { return units_; }
  [[nodiscard]] const Unit& unit(UnitId id) const { return layout_.design.units[id]; }
  [[nodiscard]] const Facts& facts(UnitId id) const { return facts_[id]; }
  [[nodiscard]] std::size_t state_bits(UnitId id) const { return layout_.calls[id].state_bits; }
  /// The units with lanes that feed one, in the order of its inputs; kNever for the top's inputs.
  [[nodiscard]] const std::vector<UnitId>& producers(UnitId id) const {
    return producers_[facts_[id].lane_class];
  }
  /// Whether two units are of one module, under the same controls.
  [[nodiscard]] bool run_alike(UnitId a, UnitId b) const {
    return unit(a).module == unit(b).module && facts_[a].control_ports == facts_[b].control_ports &&
           facts_[a].controls == facts_[b].controls;
  }
  /// kNever for an input of the top module.
  [[nodiscard]] UnitId driver(Net net) const;

 private:
  [[nodiscard]] std::vector<UnitId> drivers(BusView nets) const;

  const Program::Layout& layout_;
  std::vector<Net> first_outputs_;
  std::vector<UnitId> units_;
  std::vector<Facts> facts_;
  std::vector<std::vector<UnitId>> producers_;  // by lane class
};

/// The nets on each of a unit's input ports.
[[nodiscard]] std::vector<BusView> ports_of(const Unit& unit);

/// Units of one module, with the same shared inputs, that run as one: each has a part of the lanes.
using Pack = std::vector<UnitId>;

/// Every unit with lanes in a pack of at most `parts`. Where a unit has a producer to itself, the
/// two get the same part, so that nothing need move between them.
[[nodiscard]] std::vector<Pack> pack_units(const Wiring& wiring, std::size_t parts);

/// One pack, or the members of a gang (gang.h).
struct Job {
  std::vector<Pack> packs;

  [[nodiscard]] bool is_gang() const { return packs.size() > 1; }
};

/// In the order of their first units.
[[nodiscard]] std::vector<Job> form_jobs(const Wiring& wiring, std::vector<Pack> packs);

}  // namespace scgen
