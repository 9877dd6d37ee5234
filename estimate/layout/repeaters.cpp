#include "scgen/estimate/layout/repeaters.h"

#include <utility>

#include "scgen/estimate/layout/steiner.h"

namespace scgen::estimator {
namespace {

// In fan-out-of-four inverter delays, so that they carry over to other libraries:
constexpr double kSlowestLoad = 8;  // what its load may add to a cell's delay
constexpr double kSlowestWire = 4;  // a wire's own delay

/// A long wire is cut into so many pieces for each repeater, which sits where two meet.
constexpr double kPiecesInStage = 6;

/// Repeaters are put in from the sinks back, wherever a stage is full.
class Wirer {
 public:
  Wirer(PlacedNetlist& placed, const Library& library)
      : placed_(placed),
        library_(library),
        connections_(placed.netlist, library, placed.output_loads),
        outputs_(placed.netlist.output_nets()),
        ff_per_um_(placed.wires.ff_per_um),
        ns_per_um_ff_(kNsPerOhmFf * placed.wires.ohm_per_um),
        stage_ff_(stage_limit_ff(library)),
        stage_ns_(kSlowestWire * library.fo4_ns),
        piece_um_(std::min(stage_ff_ / ff_per_um_,
                           std::sqrt(2 * stage_ns_ / (ns_per_um_ff_ * ff_per_um_))) /
                  kPiecesInStage) {}

  void wire(Net net) {
    const std::span<const Terminal> terminals = connections_.of(net);
    if (terminals.size() < 2) return;
    const double limit_ff = limit_of(terminals[0], net);
    route(terminals, net, std::isfinite(limit_ff));
    if (std::isfinite(limit_ff)) choose_repeaters(limit_ff);
    build(net);
  }

  void store_outputs() { placed_.netlist.set_output_nets(outputs_); }

 private:
  struct Node {
    Point at;
    WireNode wire;
    double load_ff = 0;             // all that lies beyond it, up to the next repeaters
    double delay_ns = 0;            // to the farthest of that
    int repeater = -1;              // the type of one that sits here and drives that
    std::uint32_t first_child = 0;  // 0 for none
    std::uint32_t sibling = 0;
    std::uint32_t stage = 0;  // the net that leaves it, and its place there
    std::uint32_t index = 0;
  };

  [[nodiscard]] double limit_of(Terminal driver, Net net) const {
    if (!driver.is_cell())
      return net < placed_.source_limits_ff.size() ? placed_.source_limits_ff[net] : stage_ff_;
    const Pin& pin = library_.cells[placed_.netlist.cells[driver.cell].type].pins[driver.pin];
    return pin.floats.is_zero() ? repeater_limit_ff(library_, pin) : kNoLimit;
  }

  std::uint32_t add_node(Point at, std::uint32_t parent, Terminal terminal) {
    const auto index = static_cast<std::uint32_t>(nodes_.size());
    nodes_.push_back({at, {parent, placed_.scale.length_um(at, nodes_[parent].at), terminal}});
    nodes_[index].sibling = std::exchange(nodes_[parent].first_child, index);
    return index;
  }

  /// Node 1 is beside the driver, so that a repeater can take the whole net from it.
  void route(std::span<const Terminal> terminals, Net net, bool in_pieces) {
    points_.clear();
    for (const Terminal terminal : terminals) points_.push_back(placed_.sites.at(terminal, net));
    nodes_.assign(1, {points_[0], {0, 0, terminals[0]}});
    indices_.assign(1, add_node(points_[0], 0, {}));
    for (const TreeNode& node : router_.route(points_).subspan(1)) {
      std::uint32_t parent = indices_[node.parent];
      const Point from = nodes_[parent].at;
      const int pieces =
          in_pieces ? static_cast<int>(placed_.scale.length_um(from, node.at) / piece_um_) + 1 : 1;
      for (int piece = 1; piece < pieces; ++piece) {
        const float share = static_cast<float>(piece) / static_cast<float>(pieces);
        parent = add_node(from + share * (node.at - from), parent, {});
      }
      indices_.push_back(add_node(
          node.at, parent, node.point == TreeNode::kBend ? Terminal{} : terminals[node.point]));
    }
  }

  /// The load and delay of a node's branch, as its parent sees them.
  [[nodiscard]] std::pair<double, double> branch(const Node& node) const {
    const bool repeated = node.repeater >= 0;
    const double end_ff =
        repeated ? library_.cells[node.repeater].input().capacitance_ff : node.load_ff;
    const double wire_ff = node.wire.length_um * ff_per_um_;
    return {end_ff + wire_ff, (repeated ? 0 : node.delay_ns) +
                                  ns_per_um_ff_ * node.wire.length_um * (end_ff + wire_ff / 2)};
  }

  /// Adds up a node's branches. Returns the one that is best given a repeater, or 0.
  std::uint32_t gather(Node& node) {
    node.load_ff =
        load_at(node.wire.terminal, placed_.netlist, library_, placed_.output_loads).pin_ff;
    node.delay_ns = 0;
    std::uint32_t fullest = 0;
    double most = 0;
    for (std::uint32_t child = node.first_child; child != 0; child = nodes_[child].sibling) {
      const auto [load_ff, delay_ns] = branch(nodes_[child]);
      node.load_ff += load_ff;
      node.delay_ns = std::max(node.delay_ns, delay_ns);
      const double fullness = std::max(load_ff / stage_ff_, delay_ns / stage_ns_);
      if (nodes_[child].repeater < 0 && fullness > most) {
        most = fullness;
        fullest = child;
      }
    }
    return fullest;
  }

  void choose_repeaters(double limit_ff) {
    for (std::size_t i = nodes_.size(); i-- > 0;) gather(nodes_[i]);
    if (nodes_[0].load_ff <= limit_ff && nodes_[0].delay_ns <= stage_ns_) return;
    for (std::size_t i = nodes_.size(); i-- > 0;) {
      Node& node = nodes_[i];
      const double most_ff = i == 0 ? limit_ff : stage_ff_;
      for (std::uint32_t child = gather(node);
           child != 0 && (node.load_ff > most_ff || node.delay_ns > stage_ns_);
           child = gather(node)) {
        nodes_[child].repeater = repeater_for(library_, nodes_[child].load_ff);
      }
    }
  }

  void reconnect(Terminal terminal, Net net) {
    if (terminal.cell == Terminal::kOutput) outputs_[terminal.pin] = net;
    if (terminal.is_cell())
      placed_.netlist.pins[placed_.netlist.cells[terminal.cell].first_pin + terminal.pin] = net;
  }

  /// Splits the tree into a net for the driver and one for each repeater.
  void build(Net root) {
    Bus nets{root};
    if (stages_.empty()) stages_.emplace_back();
    stages_[0].assign(1, nodes_[0].wire);
    for (Node& node : std::span(nodes_).subspan(1)) {
      const Node& parent = nodes_[node.wire.parent];
      node.stage = parent.stage;
      node.index = parent.index;
      WireNode wire{parent.index, node.wire.length_um, node.wire.terminal};
      if (node.repeater >= 0) {
        const Cell& cell = library_.cells[node.repeater];
        const auto index = static_cast<std::uint32_t>(placed_.netlist.cells.size());
        nets.push_back(placed_.netlist.add_buffer(library_, node.repeater, nets[parent.stage]));
        placed_.sites.cells.push_back(node.at);
        stages_[parent.stage].push_back(
            {parent.index, wire.length_um, {index, static_cast<std::uint32_t>(cell.inputs[0])}});
        node.stage = nets.size() - 1;
        if (stages_.size() < nets.size()) stages_.emplace_back();
        stages_[node.stage].assign(1, {0, 0, {index, static_cast<std::uint32_t>(cell.outputs[0])}});
        node.index = wire.parent = 0;
        wire.length_um = 0;
      }
      if (wire.terminal.cell == Terminal::kBend && wire.length_um == 0) continue;
      reconnect(wire.terminal, nets[node.stage]);
      node.index = stages_[node.stage].size();
      stages_[node.stage].push_back(wire);
    }
    for (std::size_t stage = 0; stage < nets.size(); ++stage)
      placed_.wires.set(nets[stage], stages_[stage]);
  }

  PlacedNetlist& placed_;
  const Library& library_;
  Connections connections_;
  Bus outputs_;
  double ff_per_um_;
  double ns_per_um_ff_;
  double stage_ff_;
  double stage_ns_;
  double piece_um_;
  SteinerRouter router_;
  std::vector<Point> points_;
  std::vector<std::uint32_t> indices_;  // of the router's nodes among ours
  std::vector<Node> nodes_;
  std::vector<std::vector<WireNode>> stages_;
};

}  // namespace

float repeater_limit_ff(const Library& library, const Pin& output) {
  double limit = output.max_load_ff > 0 ? output.max_load_ff : 1e9;
  if (output.ns_per_ff > 0)
    limit = std::min(limit, kSlowestLoad * library.fo4_ns / output.ns_per_ff);
  return static_cast<float>(limit);
}

float stage_limit_ff(const Library& library) {
  return repeater_limit_ff(library, library.cells[library.buffers[0]].output());
}

int repeater_for(const Library& library, double load_ff) {
  const auto ns_per_ff = [&](int type) { return library.cells[type].output().ns_per_ff; };
  const auto able = std::ranges::find_if(library.buffers, [&](int type) {
    return ns_per_ff(type) * load_ff <= library.wires.repeater_effort * library.fo4_ns;
  });
  return able != library.buffers.end() ? *able : std::ranges::min(library.buffers, {}, ns_per_ff);
}

void add_wires(PlacedNetlist& placed, const Library& library,
               const std::function<bool(Net)>& chosen) {
  Wirer wirer(placed, library);
  for (Net net = kOne + 1, count = placed.netlist.net_count; net < count; ++net) {
    if (chosen(net)) wirer.wire(net);
  }
  wirer.store_outputs();
}

}  // namespace scgen::estimator
