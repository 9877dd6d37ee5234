#include "scgen/estimate/synthesis/buffers.h"

#include <algorithm>

namespace scgen::estimator {
namespace {

/// Where a net ends. Slots count the cells' pins and then the output bits.
struct Sink {
  std::uint32_t slot = 0;
  Load load;
  bool is_new_buffer = false;  // then the slot is simply its input pin
};

Load sum_of(std::span<const Sink> sinks) {
  Load total;
  for (const Sink& sink : sinks) total += sink.load;
  return total;
}

class TreeBuilder {
 public:
  TreeBuilder(CellNetlist& netlist, const Library& library)
      : netlist_(netlist),
        library_(library),
        outputs_(netlist.output_nets()),
        first_output_slot_(netlist.pins.size()),
        strongest_(std::ranges::max(library.buffers, {}, [&](int type) { return limit(type); })) {}

  /// Two pins never get a buffer, which would spare the driver next to nothing.
  [[nodiscard]] static bool overloads(Load load, Strength strength) {
    return load.fanout > 2 && (load.fanout > strength.fanout || load.pin_ff > strength.load_ff);
  }

  void build(Net root, std::vector<Sink> sinks, Strength strength) {
    while (overloads(sum_of(sinks), strength)) sinks = add_level(sinks);
    for (const Sink& sink : sinks) net_at(sink) = root;
  }

  void store_outputs() { netlist_.set_output_nets(outputs_); }

 private:
  [[nodiscard]] double limit(int type) const {
    return library_.load_limit_ff(library_.cells[type].output());
  }

  Net& net_at(const Sink& sink) {
    return sink.is_new_buffer || sink.slot < first_output_slot_
               ? netlist_.pins[sink.slot]
               : outputs_[sink.slot - first_output_slot_];
  }

  /// Shares the sinks evenly among as few buffers as can drive them, and returns those.
  std::vector<Sink> add_level(std::span<const Sink> sinks) {
    const Load total = sum_of(sinks);
    const double pin_ff = double{total.pin_ff} / total.fanout;
    const int most =
        static_cast<int>(std::clamp(limit(strongest_) / pin_ff, 2.0, 1.0 * kMaxFanout));
    const int count = (total.fanout + most - 1) / most;
    const int share = (total.fanout + count - 1) / count;
    std::vector<Sink> buffers;
    while (!sinks.empty()) {
      std::size_t taken = 1;
      for (int fanout = sinks[0].load.fanout; taken < sinks.size() && fanout < share; ++taken) {
        fanout += sinks[taken].load.fanout;
        if (fanout > most) break;
      }
      buffers.push_back(add_buffer(sinks.first(taken)));
      sinks = sinks.subspan(taken);
    }
    return buffers;
  }

  Sink add_buffer(std::span<const Sink> sinks) {
    const double load_ff = sum_of(sinks).pin_ff;
    const auto able =
        std::ranges::find_if(library_.buffers, [&](int type) { return limit(type) >= load_ff; });
    const int type = able != library_.buffers.end() ? *able : strongest_;
    const Net output = netlist_.add_buffer(library_, type, kZero);
    for (const Sink& sink : sinks) net_at(sink) = output;
    const Cell& cell = library_.cells[type];
    return {
        netlist_.cells.back().first_pin + cell.inputs[0], {cell.input().capacitance_ff, 1}, true};
  }

  CellNetlist& netlist_;
  const Library& library_;
  Bus outputs_;
  std::size_t first_output_slot_;
  int strongest_;
};

/// The net of a new tie cell, or the constant itself if the library has none.
Net add_tie(CellNetlist& netlist, const Library& library, Net constant) {
  const auto pin_of = [&](const Cell& cell) {
    return std::ranges::find_if(cell.outputs, [&](int pin) { return cell.truth(pin) == constant; });
  };
  const int type = library.smallest([&](const Cell& cell) {
    return cell.is_gate() && cell.inputs.empty() && pin_of(cell) != cell.outputs.end();
  });
  return type < 0 ? constant : netlist.add(library, type, {})[*pin_of(library.cells[type])];
}

}  // namespace

Strength port_strength(const Library& library) {
  return {static_cast<float>(library.load_limit_ff(library.cells[library.inverter].output()))};
}

std::vector<Strength> strengths(const CellNetlist& netlist, const Library& library) {
  std::vector<Strength> strength(netlist.net_count, port_strength(library));
  for (const CellUse& use : netlist.cells) {
    const Cell& cell = library.cells[use.type];
    for (const int pin : cell.outputs) {
      strength[netlist.nets_of(use)[pin]].load_ff = library.load_limit_ff(cell.pins[pin]);
    }
  }
  return strength;
}

void insert_buffers(CellNetlist& netlist, const Library& library,
                    std::span<const Load> output_loads, std::span<const Strength> strength) {
  TreeBuilder builder(netlist, library);
  const std::vector<Load> loads = net_loads(netlist, library, output_loads);
  std::vector<int> tree_of(netlist.net_count, -1);
  Bus roots;
  for (Net net = kOne + 1; net < netlist.net_count; ++net) {
    if (!TreeBuilder::overloads(loads[net], strength[net]) || netlist.is_clock(net)) continue;
    tree_of[net] = static_cast<int>(roots.size());
    roots.push_back(net);
  }
  std::vector<std::vector<Sink>> sinks(roots.size());
  const auto collect = [&](Net net, std::uint32_t slot, Load load) {
    if (tree_of[net] >= 0 && load.fanout > 0) sinks[tree_of[net]].push_back({slot, load});
  };
  for (const CellUse& use : netlist.cells) {
    const Cell& cell = library.cells[use.type];
    for (const int pin : cell.inputs) {
      collect(netlist.nets_of(use)[pin], use.first_pin + pin, {cell.pins[pin].capacitance_ff, 1});
    }
  }
  std::size_t bit = 0;
  for (const Port& port : netlist.outputs) {
    for (const Net net : port.nets) {
      collect(net, netlist.pins.size() + bit, output_loads[bit]);
      ++bit;
    }
  }
  for (std::size_t tree = 0; tree < roots.size(); ++tree) {
    builder.build(roots[tree], std::move(sinks[tree]), strength[roots[tree]]);
  }
  builder.store_outputs();
}

void tie_and_separate(CellNetlist& netlist, const Library& library,
                      std::span<const Load> output_loads) {
  const std::vector<Load> loads = net_loads(netlist, library, output_loads);
  std::array<Net, 2> tied{kZero, kOne};
  for (Net& net : tied) {
    if (loads[net].fanout > 0) net = add_tie(netlist, library, net);
  }
  for_each_sink(netlist, library, [&](Net& net) { net = net <= kOne ? tied[net] : net; });

  std::vector<bool> taken(netlist.net_count, false);
  taken[kZero] = taken[kOne] = true;
  for (const Port& port : netlist.inputs) {
    for (const Net net : port.nets) taken[net] = !port.name.empty();
  }
  for (Port& port : netlist.outputs) {
    if (port.name.empty()) continue;
    for (Net& net : port.nets) {
      if (taken[net]) {
        net = netlist.add_buffer(library, library.buffers[0], net);
      } else {
        taken[net] = true;
      }
    }
  }
}

}  // namespace scgen::estimator
