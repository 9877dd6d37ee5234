#include "scgen/estimate/layout/clock_tree.h"

#include <numeric>

#include "scgen/estimate/layout/repeaters.h"
#include "scgen/estimate/layout/steiner.h"

namespace scgen::estimator {
namespace {

constexpr std::size_t kMostSinks = 16;  // of a buffer; OpenROAD's trees stop dividing at about this

/// The sinks that still need a driver.
struct Level {
  std::vector<Terminal> sinks;
  std::vector<Point> at;
};

class TreeBuilder {
 public:
  TreeBuilder(PlacedNetlist& placed, const Library& library, Bus& outputs)
      : placed_(placed), library_(library), outputs_(outputs) {}

  /// A buffer on `clock` for each group of the sinks. Returns the buffers' inputs.
  Level above(const Level& level, Net clock) {
    std::vector<std::uint32_t> all(level.sinks.size());
    std::iota(all.begin(), all.end(), 0);
    Level next;
    for_each_neighbourhood(all, level.at, kMostSinks, [&](std::span<const std::uint32_t> group) {
      std::vector<Point> points(1);
      double load_ff = 0;
      for (const std::uint32_t i : group) {
        points[0] = points[0] + 1 / static_cast<float>(group.size()) * level.at[i];
        points.push_back(level.at[i]);
        load_ff += load_at(level.sinks[i], placed_.netlist, library_, placed_.output_loads).pin_ff;
      }
      const int type = buffer_for(points, load_ff);
      next.sinks.push_back({static_cast<std::uint32_t>(placed_.netlist.cells.size()),
                            static_cast<std::uint32_t>(library_.cells[type].inputs[0])});
      next.at.push_back(placed_.sites.cells.emplace_back(points[0]));
      const Net branch = placed_.netlist.add_buffer(library_, type, clock);
      for (const std::uint32_t i : group) net_at(level.sinks[i]) = branch;
    });
    return next;
  }

 private:
  /// Beyond the limit, repeaters will carry the load.
  int buffer_for(std::span<const Point> points, double load_ff) {
    const std::span<const TreeNode> tree = router_.route(points);
    for (const TreeNode& node : tree)
      load_ff += placed_.wires.ff_per_um * placed_.scale.length_um(node.at, tree[node.parent].at);
    return repeater_for(library_, std::min<double>(load_ff, stage_limit_ff(library_)));
  }

  Net& net_at(Terminal sink) {
    if (!sink.is_cell()) return outputs_[sink.pin];
    return placed_.netlist.pins[placed_.netlist.cells[sink.cell].first_pin + sink.pin];
  }

  PlacedNetlist& placed_;
  const Library& library_;
  Bus& outputs_;
  SteinerRouter router_;
};

}  // namespace

void add_clock_trees(PlacedNetlist& placed, const Library& library) {
  CellNetlist& netlist = placed.netlist;
  const Net first_new = netlist.net_count;
  const Connections connections(netlist, library, placed.output_loads);
  Bus outputs = netlist.output_nets();
  TreeBuilder builder(placed, library, outputs);
  for (const Net clock : netlist.clocks) {
    Level level;
    for (const Terminal sink : connections.of(clock).subspan(1)) {
      level.sinks.push_back(sink);
      level.at.push_back(placed.sites.at(sink, clock));
    }
    while (level.sinks.size() > 1) level = builder.above(level, clock);
  }
  netlist.set_output_nets(outputs);
  add_wires(placed, library, [&](Net net) { return net >= first_new || netlist.is_clock(net); });
}

}  // namespace scgen::estimator
