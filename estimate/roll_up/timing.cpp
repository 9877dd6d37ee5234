#include "scgen/estimate/roll_up/timing.h"

#include <algorithm>

#include "scgen/estimate/measure/ledger.h"
#include "scgen/netlist/builder.h"

namespace scgen::estimator {
namespace {

/// An output bit of a stage. Stage 0 is the design's inputs and then its macros' outputs, and stage
/// n + 1 is group n.
struct Origin {
  int stage = -1;  // a constant or one of the paper's SRAMs, which never changes
  int bit = 0;
};

/// A group's netlist with, on each output, the slowest branch of a buffer tree. The branches
/// beside it are only loads.
struct Stage {
  CellNetlist netlist;
  Surroundings surroundings;
  std::vector<std::array<Origin, 2>> causes;  // of the arrival on each input, by Edge
  Timing timing;
  std::vector<float> wire_ns;  // by output: the delay of its branch's wires, which is added to it
};

class UnitTimer {
 public:
  UnitTimer(const MappedUnits& units, const Wiring& wiring, double clock_ns)
      : units_(units),
        library_(units.library),
        wiring_(wiring),
        top_(wiring.netlist),
        clock_ns_(clock_ns) {
    find_origins();
    survey_trees();
  }

  DesignTiming run() {
    DesignTiming result;
    time_inputs();
    for (const Group& group : units_.grouping.groups) result.groups.push_back(time_group(group));
    const auto slack = [](const Stage& s) {
      return s.timing.path.empty() ? 1e9 : s.timing.slack_ns;
    };
    const auto worst = std::ranges::min_element(stages_, {}, slack);
    result.worst = {.arrival_ns = worst->timing.arrival_ns, .slack_ns = worst->timing.slack_ns};
    trace(static_cast<int>(worst - stages_.begin()), result);
    return result;
  }

 private:
  void find_origins() {
    origin_.resize(top_.net_count);
    const auto mark = [&](const Bus& nets, int stage) {
      for (int bit = 0; bit < std::ssize(nets); ++bit) origin_[nets[bit]] = {stage, bit};
    };
    starts_ = top_.data_inputs();
    for (std::size_t unit = 0; unit < units_.design.units.size(); ++unit) {
      const int group = units_.grouping.group_of[unit];
      if (group >= 0) mark(units_.outputs_of(unit), group + 1);
      if (units_.design.units[unit].module->macro) append(starts_, units_.outputs_of(unit));
    }
    mark(starts_, 0);
  }

  /// Carries origins down the trees, and the delay of the slowest branch up them.
  void survey_trees() {
    slowest_.resize(top_.net_count, -1);
    onward_ns_ = wiring_.delays.longest;
    onward_ns_.resize(top_.net_count, 0);
    std::vector<CellOutput> buffers = evaluation_order(top_, library_);
    std::erase_if(buffers, [&](CellOutput out) { return cell_at(out.cell).inputs.empty(); });
    for (const CellOutput buffer : buffers) {
      origin_[output_of(buffer.cell)] = origin_[input_of(buffer.cell)];
    }
    std::ranges::reverse(buffers);
    for (const CellOutput buffer : buffers) {
      const Net input = input_of(buffer.cell);
      const Net output = output_of(buffer.cell);
      const double load_ff = wiring_.loads[output].pin_ff;
      const double delay_ns =
          onward_ns_[output] + wire_ns_into(buffer.cell) +
          cell_at(buffer.cell).output().slowest(library_.typical_slew_ns, load_ff).delay_ns;
      if (delay_ns <= onward_ns_[input]) continue;
      onward_ns_[input] = static_cast<float>(delay_ns);
      slowest_[input] = static_cast<int>(buffer.cell);
    }
  }

  [[nodiscard]] const Cell& cell_at(std::size_t i) const {
    return library_.cells[top_.cells[i].type];
  }
  [[nodiscard]] Net input_of(std::size_t buffer) const {
    return top_.nets_of(top_.cells[buffer])[cell_at(buffer).inputs[0]];
  }
  [[nodiscard]] Net output_of(std::size_t buffer) const {
    return top_.nets_of(top_.cells[buffer])[cell_at(buffer).outputs[0]];
  }

  [[nodiscard]] float wire_ns_into(std::size_t buffer) const {
    if (wiring_.delays.to_pin.empty()) return 0;
    return wiring_.delays.to_pin[top_.cells[buffer].first_pin + cell_at(buffer).inputs[0]];
  }

  /// Hangs the slowest branch of `driven[i]` on the stage's output i, which moves to its end.
  void add_branches(Stage& stage, const Bus& driven) const {
    Port side;
    std::vector<Load> side_loads;
    auto next = driven.begin();
    for (Port& port : stage.netlist.outputs) {
      for (Net& local : port.nets) {
        Net net = *next++;
        float& wire_ns = stage.wire_ns.emplace_back();
        for (; slowest_[net] >= 0; net = output_of(slowest_[net])) {
          wire_ns += wire_ns_into(slowest_[net]);
          Load others = wiring_.loads[net];
          others += {-cell_at(slowest_[net]).input().capacitance_ff, -1};
          if (others.fanout > 0 || others.wire_ff > 0) {
            side.nets.push_back(local);
            side_loads.push_back(others);
          }
          local = stage.netlist.add_buffer(library_, top_.cells[slowest_[net]].type, local);
        }
        stage.surroundings.outputs.push_back(wiring_.loads[net]);
        if (!wiring_.delays.longest.empty()) wire_ns += wiring_.delays.longest[net];
      }
    }
    stage.netlist.outputs.push_back(side);
    std::ranges::copy(side_loads, std::back_inserter(stage.surroundings.outputs));
  }

  void time_inputs() {
    Stage stage{{.inputs = units_.design.inputs}, {clock_ns_}};
    std::vector<Signal>& signals = stage.surroundings.inputs;
    signals.resize(top_.data_inputs().size());
    stage.netlist.net_count += signals.size();  // they have the first numbers
    for (std::size_t index = 0; index < units_.design.units.size(); ++index) {
      const Unit& unit = units_.design.units[index];
      if (!unit.module->macro) continue;
      Port& word = stage.netlist.inputs.emplace_back(Port{unit.path + "/word"});
      while (word.nets.size() < unit.output_count) word.nets.push_back(stage.netlist.net_count++);
      const float access_ns = units_.access_ns[index];
      signals.insert(signals.end(), unit.output_count, {{access_ns, access_ns}});
    }
    stage.netlist.outputs = {{"", stage.netlist.data_inputs()}};
    add_branches(stage, starts_);
    stage.timing = time_netlist(stage.netlist, library_, stage.surroundings);
    stages_.push_back(std::move(stage));
  }

  void gather_inputs(Stage& stage, const Group& group) const {
    std::vector<Signal>& signals = stage.surroundings.inputs;
    signals.resize(wiring_.inputs_of(group.units[0]).size(), kStatic);
    stage.causes.resize(signals.size());
    for (const std::size_t unit : group.units) {
      const BusView inputs = wiring_.inputs_of(unit);
      for (std::size_t bit = 0; bit < inputs.size(); ++bit) {
        const Origin from = origin_[inputs[bit]];
        if (from.stage < 0) continue;
        const Signal& seen = stages_[from.stage].timing.outputs[from.bit];
        for (const Edge edge : {kRise, kFall}) {
          signals[bit].slew_ns[edge] = std::max(signals[bit].slew_ns[edge], seen.slew_ns[edge]);
          const float arrival_ns = seen.arrival_ns[edge] + stages_[from.stage].wire_ns[from.bit];
          if (arrival_ns <= signals[bit].arrival_ns[edge]) continue;
          signals[bit].arrival_ns[edge] = arrival_ns;
          stage.causes[bit][edge] = from;
        }
      }
    }
  }

  std::vector<NetTiming> time_group(const Group& group) {
    const CellNetlist& mapped = units_.netlist_of(group);
    const Bus outputs = mapped.output_nets();
    const std::vector<Load> inner = net_loads(mapped, library_, {});
    const double ns_per_ff = library_.cells[library_.inverter].output().ns_per_ff;
    Bus worst(outputs.size());
    std::vector<double> worst_ns(outputs.size(), -1);
    std::vector<double> mean_ff(outputs.size(), 0);
    for (const std::size_t unit : group.units) {
      const Bus driven = units_.outputs_of(unit);
      for (std::size_t bit = 0; bit < driven.size(); ++bit) {
        const double load_ff = inner[outputs[bit]].pin_ff + wiring_.loads[driven[bit]].pin_ff;
        mean_ff[bit] += load_ff / static_cast<double>(group.units.size());
        const double delay_ns = ns_per_ff * load_ff + onward_ns_[driven[bit]];
        if (delay_ns <= worst_ns[bit]) continue;
        worst_ns[bit] = delay_ns;
        worst[bit] = driven[bit];
      }
    }
    Stage stage{mapped, {clock_ns_}};
    if (!units_.wire_ff.empty()) stage.surroundings.wire_ff = units_.wire_ff[group.variant];
    gather_inputs(stage, group);
    add_branches(stage, worst);
    stage.timing = time_netlist(stage.netlist, library_, stage.surroundings);
    std::vector<NetTiming> nets = std::move(stage.timing.nets);
    for (std::size_t bit = 0; bit < outputs.size(); ++bit)
      nets[outputs[bit]].load_ff = mean_ff[bit];
    stages_.push_back(std::move(stage));
    return nets;
  }

  /// Follows the path back from its last stage, timing each earlier one again to see inside it.
  void trace(int index, DesignTiming& result) const {
    for (Timing timing = stages_[index].timing;;) {
      Stage stage = stages_[index];
      std::string scope;
      if (index > 0) {
        const Group& group = units_.grouping.groups[index - 1];
        scope = units_.design.units[group.units[0]].path + '/';
        result.variants_on_path.push_back(group.variant);
      }
      // The buffers that follow the unit's own cells belong to the top level.
      for (std::size_t i = 0; i < stage.netlist.cells.size(); ++i) {
        const bool own =
            index > 0 && i < units_.netlist_of(units_.grouping.groups[index - 1]).cells.size();
        stage.netlist.names.push_back(own ? stage.netlist.name_of(i) : "broadcast");
      }
      std::vector<PathStep> steps = path_steps(timing, stage.netlist, library_, scope);
      if (!result.path.empty() && !steps.empty() && steps.back().cell == "output") steps.pop_back();
      result.path.insert(result.path.begin(), steps.begin(), steps.end());
      if (index == 0 || timing.start.bit < 0) return;
      const Origin cause = stage.causes[timing.start.bit][timing.start.edge];
      index = cause.stage;
      Surroundings surroundings = stages_[index].surroundings;
      surroundings.trace = {cause.bit, timing.start.edge};
      timing = time_netlist(stages_[index].netlist, library_, surroundings);
    }
  }

  const MappedUnits& units_;
  const Library& library_;
  const Wiring& wiring_;
  const CellNetlist& top_;
  double clock_ns_;
  Bus starts_;                    // the nets of stage 0
  std::vector<Origin> origin_;    // by net
  std::vector<int> slowest_;      // by net: the buffer on it that starts its slowest branch
  std::vector<float> onward_ns_;  // by net: that branch's delay
  std::vector<Stage> stages_;
};

}  // namespace

DesignTiming time_units(const MappedUnits& units, const Wiring& wiring, double clock_ns) {
  return UnitTimer(units, wiring, clock_ns).run();
}

}  // namespace scgen::estimator
