#pragma once

#include <span>
#include <vector>

#include "scgen/estimate/cells/cell_netlist.h"

namespace scgen::estimator {

/// Where a wire ends: a cell's pin, or a port.
struct Terminal {
  static constexpr std::uint32_t kOutput = ~0U;      // `pin` is the output bit
  static constexpr std::uint32_t kSource = ~0U - 1;  // an input, or a block outside the netlist
  static constexpr std::uint32_t kBend = ~0U - 2;    // nothing ends here

  std::uint32_t cell = kBend;
  std::uint32_t pin = 0;

  [[nodiscard]] bool is_cell() const { return cell < kBend; }
};

/// Each net's terminals, its driver first.
class Connections {
 public:
  /// Output bits whose load has no fanout are left out.
  Connections(const CellNetlist& netlist, const Library& library,
              std::span<const Load> output_loads);

  [[nodiscard]] std::span<const Terminal> of(Net net) const {
    return std::span(terminals_).subspan(first_[net], first_[net + 1] - first_[net]);
  }

 private:
  std::vector<std::uint32_t> first_;
  std::vector<Terminal> terminals_;
};

struct WireNode {
  std::uint32_t parent = 0;  // an earlier node of its net; the first is the driver's
  float length_um = 0;       // from there
  Terminal terminal;
};

/// The tree of wire on each net.
class Wires {
 public:
  Wires() = default;
  explicit Wires(const WireTechnology& technology)
      : ohm_per_um(technology.ohm_per_um), ff_per_um(technology.ff_per_um) {}

  void set(Net net, std::span<const WireNode> tree);
  /// Empty for a net that has no wire.
  [[nodiscard]] std::span<const WireNode> of(Net net) const;
  [[nodiscard]] double length_um(Net net) const;
  [[nodiscard]] double length_um() const;
  [[nodiscard]] float capacitance_ff(Net net) const {
    return static_cast<float>(length_um(net) * ff_per_um);
  }
  /// At each node of a net: half of each wire that meets there.
  [[nodiscard]] std::vector<double> node_capacitances_ff(Net net) const;
  /// Of the wire to a node. Never 0, which timers reject.
  [[nodiscard]] double resistance_ohm(const WireNode& node) const {
    return std::max(1e-3, node.length_um * ohm_per_um);
  }

  double ohm_per_um = 0;
  double ff_per_um = 0;

 private:
  std::vector<std::pair<std::uint32_t, std::uint32_t>> ranges_;  // by net: first node and count
  std::vector<WireNode> nodes_;
};

/// The time for a wire's far end to get halfway, over its Elmore delay in ohms times fF.
inline constexpr double kNsPerOhmFf = 0.693e-6;

/// From each net's driver.
struct WireDelays {
  std::vector<float> to_pin;     // beside CellNetlist::pins
  std::vector<float> to_output;  // by output bit
  std::vector<float> longest;    // by net
};

[[nodiscard]] Load load_at(Terminal terminal, const CellNetlist& netlist, const Library& library,
                           std::span<const Load> output_loads);
[[nodiscard]] WireDelays delays_of(const Wires& wires, const CellNetlist& netlist,
                                   const Library& library, std::span<const Load> output_loads);
/// As net_loads, with the wires.
[[nodiscard]] std::vector<Load> loads_with(const Wires& wires, const CellNetlist& netlist,
                                           const Library& library,
                                           std::span<const Load> output_loads);

}  // namespace scgen::estimator
