#include "scgen/estimate/measure/ledger.h"

#include <algorithm>
#include <utility>

#include "scgen/estimate/sram_power.h"
#include "scgen/estimate/synthesis/buffers.h"
#include "scgen/estimate/tools/yosys.h"
#include "scgen/netlist/macro.h"
#include "scgen/support/error.h"

namespace scgen::estimator {
namespace {

constexpr int kSramNodeNm = 45;

}  // namespace

std::string layer_of(const Unit& unit) { return unit.section; }

void Ledger::add(const std::string& layer, const std::string& kind, const Cost& cost) {
  std::vector<Part>& parts = estimate_.parts;
  const auto found = std::ranges::find_if(
      parts, [&](const Part& part) { return part.layer == layer && part.kind == kind; });
  (found != parts.end() ? *found : parts.emplace_back(Part{layer, kind})).cost += cost;
}

Cost Ledger::add_cell(const std::string& layer, const std::string& kind, const CellNetlist& netlist,
                      const CellUse& use, const NetFacts& facts, std::int64_t copies) {
  const Cost one = model_of(use.type).cost(netlist.nets_of(use), facts);
  add(layer, kind, one.times(copies));
  counts_[use.type] += copies;
  for (const int pin : context_.library.cells[use.type].inputs) {
    if (netlist.is_clock(netlist.nets_of(use)[pin])) clock_pins_[{use.type, pin}] += copies;
  }
  if (kind == kClockTree) estimate_.clock_tree_area_um2 += one.times(copies).area_um2;
  return one;
}

const SramEstimate& Ledger::sram_of(const Unit& unit) {
  const std::optional<Macro>& macro = unit.module->macro;
  const auto [words, bits] =
      macro ? Sram{macro->words, macro->bits} : unit.module->sram.value_or(Sram{});
  const auto [entry, added] = srams_.try_emplace({words, bits});
  if (added) entry->second = estimate_sram(words, bits, context_.conditions.sram_cell);
  return entry->second;
}

Cost Ledger::add_sram(const Unit& unit, int cycles) {
  const int words = unit.module->sram.value_or(Sram{}).words;
  return add_memory(
      unit, sram_read_power_uw(sram_of(unit), words, cycles * context_.conditions.clock_ns));
}

MacroUse& Ledger::use_of(const Unit& macro) {
  const Macro shape = macro.module->macro.value_or(Macro{});
  std::vector<MacroUse>& uses = estimate_.macros;
  const auto found = std::ranges::find_if(uses, [&](const MacroUse& use) {
    return use.layer == layer_of(macro) && name_of(use.shape) == name_of(shape);
  });
  return found != uses.end() ? *found : uses.emplace_back(MacroUse{layer_of(macro), shape});
}

Cost Ledger::add_macro(const Unit& unit, const MacroActivity& activity, int cycles) {
  const SramEstimate& sram = sram_of(unit);
  const double job_pj = activity.reads * sram.read_pj + activity.writes * sram.write_pj;
  const Cost cost = add_memory(unit, 1e3 * job_pj / (cycles * context_.conditions.clock_ns));
  MacroUse& use = use_of(unit);
  ++use.count;
  use.reads += activity.reads;
  use.writes += activity.writes;
  use.access_ns = sram.access_ns;
  use.cost += cost;
  return cost;
}

Cost Ledger::add_macro_outputs(const Unit& unit, const MacroActivity& activity,
                               std::span<const Load> loads) {
  const double volts = context_.library.volts;
  Cost cost;
  for (std::size_t bit = 0; bit < loads.size(); ++bit) {
    const double uw_per_ff =
        0.5 * volts * volts * activity.word[bit].toggles / context_.conditions.clock_ns;
    cost.switching_uw += uw_per_ff * loads[bit].pin_ff;
    cost.wire_uw += uw_per_ff * loads[bit].wire_ff;
  }
  add(layer_of(unit), unit.module->kind, cost);
  use_of(unit).cost += cost;
  return cost;
}

Cost Ledger::add_memory(const Unit& unit, double access_uw) {
  const SramEstimate& sram = sram_of(unit);
  const Cost cost{sram.area_um2, access_uw, 0, sram.leakage_uw};
  add(layer_of(unit), unit.module->kind, cost);
  estimate_.sram_area_um2 += sram.area_um2;
  if (!sram.warnings.empty()) warn("some of the SRAMs are extrapolations: " + sram_calibration());
  const int node_nm = context_.library.node_nm;
  if (node_nm == kSramNodeNm) return cost;
  warn(fmt::format("the SRAM model is for {} nm and is not scaled to this library, {}", kSramNodeNm,
                   node_nm == 0 ? "whose node is unknown" : fmt::format("a {} nm one", node_nm)));
  return cost;
}

void Ledger::add_clock_tree() {
  const Library& library = context_.library;
  std::vector<Load> sinks;
  for (const auto& [pin, count] : clock_pins_)
    sinks.insert(sinks.end(), count, {library.cells[pin.first].pins[pin.second].capacitance_ff, 1});
  constexpr Net kClock = 2;
  CellNetlist tree{{{"clk", {kClock}}}, {{"", Bus(sinks.size(), kClock)}}};
  tree.net_count = kClock + 1;
  insert_buffers(tree, library, sinks, strengths(tree, library));
  std::vector<NetTiming> timing(tree.net_count);
  std::vector<Activity> activity(tree.net_count, kClockActivity);
  propagate_through_buffers(tree, library, net_loads(tree, library, sinks), timing, activity);
  // The tree is in no netlist, so its buffers stay out of the cell counts by name.
  for (const CellUse& use : tree.cells) {
    add(kClockLayer, kClockTree,
        model_of(use.type).cost(tree.nets_of(use),
                                {timing, activity, context_.conditions.clock_ns}));
  }
  estimate_.clock_tree_area_um2 = tree.area_um2(library);
}

void Ledger::add_layout(const Core& core, double wire_length_um, const PowerMap& map) {
  double filled_um2 = 0;
  for (const Part& part : estimate_.parts) filled_um2 += part.cost.area_um2;
  LayoutFigures& layout = estimate_.layout;
  layout = figures_of(core, context_.library.wires, wire_length_um, filled_um2);
  layout.floorplan = map.finish(layout.core_area_um2);
  for (const std::string& warning : warnings_of(layout)) warn(warning);
}

const PowerModel& Ledger::model_of(int type) {
  const Cell& cell = context_.library.cells[type];
  cell.require_readable();
  return models_.try_emplace(type, cell).first->second;
}

void Ledger::warn_of_gaps(const Cell& cell) {
  if (cell.area_um2 <= 0) warn(fmt::format("the library gives no area for {}", cell.name));
  if (cell.inputs.empty() || cell.outputs.empty()) return;
  if (cell.output().energies.empty()) {
    warn("the library gives no internal energy for some of the cells, so the power is too low");
  }
  if (cell.leakages.empty() && cell.leakage_uw <= 0) {
    warn(
        "the library gives no leakage for some of the cells, or no unit for it, so the power is "
        "too low");
  }
  if (cell.input().capacitance_ff <= 0) {
    warn(
        "the library gives no pin capacitance for some of the cells, so the delay and the power "
        "are too low");
  }
}

void Ledger::warn(const std::string& warning) {
  if (std::ranges::count(estimate_.warnings, warning) == 0) estimate_.warnings.push_back(warning);
}

Estimate Ledger::finish(const Timing& timing, std::vector<PathStep> path,
                        const std::string& activity) && {
  const Library& library = context_.library;
  std::map<std::string, std::size_t> ranks;
  for (const Part& part : estimate_.parts) ranks.emplace(part.layer, ranks.size());
  std::ranges::stable_sort(estimate_.parts, {},
                           [&](const Part& part) { return ranks[part.layer]; });
  for (const Part& part : estimate_.parts) estimate_.total += part.cost;
  for (const auto& [type, count] : counts_) {
    const Cell& cell = library.cells[type];
    estimate_.cell_counts[cell.name] = count;
    warn_of_gaps(cell);
  }
  for (const std::string& warning : library.warnings) warn(warning);
  if (timing.slack_ns < 0) {
    const double clock_ns = context_.conditions.clock_ns;
    warn(
        fmt::format("the design misses the {} ns clock by {:.3f} ns; "
                    "try a longer --clock, which also lets synthesis save area",
                    clock_ns, -timing.slack_ns));
  }
  estimate_.critical_path_ns = timing.arrival_ns;
  estimate_.slack_ns = timing.slack_ns;
  estimate_.path = std::move(path);
  estimate_.library = library.name;
  estimate_.corner = library.corner;
  estimate_.tools = yosys_version() + ", " + opensta_version();
  estimate_.activity = activity;
  estimate_.level = context_.conditions.level;
  return std::move(estimate_);
}

std::vector<PathStep> path_steps(const Timing& timing, const CellNetlist& netlist,
                                 const Library& library, const std::string& scope) {
  std::vector<PathStep> steps;
  for (const TimedPin& step : timing.path) {
    if (step.cell >= 0) {
      const Cell& cell = library.cells[netlist.cells[step.cell].type];
      steps.push_back({scope + netlist.name_of(step.cell) + '/' + cell.pins[step.pin].name,
                       cell.name, step.arrival_ns});
      continue;
    }
    const bool first = &step == &timing.path.front();
    const std::string name = port_bit_name(first ? netlist.inputs : netlist.outputs, step.pin);
    if (!name.empty()) steps.push_back({scope + name, first ? "input" : "output", step.arrival_ns});
  }
  return steps;
}

void propagate_through_buffers(const CellNetlist& netlist, const Library& library,
                               std::span<const Load> loads, std::vector<NetTiming>& timing,
                               std::vector<Activity>& activity) {
  activity[kZero] = {0, 0};
  activity[kOne] = {0, 1};
  for (const auto [index, pin] : evaluation_order(netlist, library)) {
    const Cell& cell = library.cells[netlist.cells[index].type];
    const BusView nets = netlist.nets_of(netlist.cells[index]);
    NetTiming& output = timing[nets[pin]];
    output.load_ff = loads[nets[pin]].pin_ff;
    output.wire_ff = loads[nets[pin]].wire_ff;
    if (cell.inputs.empty()) {
      activity[nets[pin]] = activity[cell.truth(pin)];
      continue;
    }
    const Net input = nets[cell.inputs[0]];
    activity[nets[pin]] = activity[input];
    for (const Edge edge : {kRise, kFall}) {
      const Arc& arc = cell.output().arcs[0];
      output.slew_ns[edge] =
          arc.response(edge, timing[input].slew_ns[edge], output.load_ff).slew_ns;
    }
  }
}

}  // namespace scgen::estimator
