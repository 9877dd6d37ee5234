#include "scgen/estimate/synthesis/synthesis.h"

#include <algorithm>
#include <numeric>

#include "scgen/estimate/cells/pack.h"
#include "scgen/estimate/synthesis/buffers.h"
#include "scgen/estimate/synthesis/lower.h"
#include "scgen/estimate/tools/opensta.h"
#include "scgen/estimate/tools/yosys.h"
#include "scgen/support/process.h"

namespace scgen::estimator {
namespace {

/// Above this many gates, adders and XORs are left to ABC only for speed: their cells win on area
/// in every library tried, and finding that out again takes longer than all the rest.
constexpr std::size_t kMostGatesToExpand = 500;

/// Replaces each inverter on a flip-flop's output by the flip-flop's other output, if it has one.
void use_inverted_outputs(CellNetlist& netlist, const Library& library) {
  Bus complement(netlist.net_count, kZero);
  for (const CellUse& use : netlist.cells) {
    const Cell& cell = library.cells[use.type];
    if (!cell.memory || cell.outputs.size() != 2) continue;
    const auto first = cell.pins[cell.outputs[0]].function.literal();
    const auto second = cell.pins[cell.outputs[1]].function.literal();
    if (!first || !second || (first->pin == second->pin) == (first->inverted == second->inverted)) {
      continue;
    }
    const BusView nets = netlist.nets_of(use);
    complement[nets[cell.outputs[0]]] = nets[cell.outputs[1]];
    complement[nets[cell.outputs[1]]] = nets[cell.outputs[0]];
  }
  Bus replacement(netlist.net_count);
  std::iota(replacement.begin(), replacement.end(), 0);
  const auto replaced = [&](const CellUse& use) {
    const Cell& cell = library.cells[use.type];
    if (!cell.is_inverter()) return false;
    const Net other = complement[netlist.nets_of(use)[cell.inputs[0]]];
    if (other != kZero) replacement[netlist.nets_of(use)[cell.outputs[0]]] = other;
    return other != kZero;
  };
  // Cells that the user placed stay.
  const auto ours = netlist.cells.begin() + std::ssize(netlist.names);
  netlist.cells.erase(std::remove_if(ours, netlist.cells.end(), replaced), netlist.cells.end());
  for_each_sink(netlist, library, [&](Net& net) { net = replacement[net]; });
}

/// Numbers the nets without gaps, so that simulation spends nothing on those that have gone.
void compact(CellNetlist& netlist) {
  Bus renamed(netlist.net_count, kZero);
  netlist.net_count = 2;
  const auto rename = [&](Net& net) {
    if (net <= kOne) return;
    if (renamed[net] == kZero) renamed[net] = netlist.net_count++;
    net = renamed[net];
  };
  for (Port& port : netlist.inputs) std::ranges::for_each(port.nets, rename);
  for (const CellUse& use : netlist.cells) {
    std::ranges::for_each(std::span(netlist.pins).subspan(use.first_pin, use.pin_count), rename);
  }
  for (Port& port : netlist.outputs) std::ranges::for_each(port.nets, rename);
}

CellNetlist map_and_buffer(const Logic& lowered, const Library& library, Goal goal) {
  CellNetlist netlist = map_gates(lowered, library, goal);
  use_inverted_outputs(netlist, library);
  compact(netlist);
  netlist.clocks = find_clocks(netlist, library);
  const std::vector<Load> loads(netlist.output_nets().size(), kOutputLoad);
  tie_and_separate(netlist, library, loads);
  insert_buffers(netlist, library, loads, strengths(netlist, library));
  return netlist;
}

/// The different results of the plans.
std::vector<Logic> lowerings(const Logic& logic, const Library& library,
                             const std::vector<AdderPlan>& plans) {
  const auto same = [](const Logic& a, const Logic& b) {
    return a.netlist.pins == b.netlist.pins &&
           std::ranges::equal(a.gates, b.gates, [](const Gate& x, const Gate& y) {
             return x.op == y.op && x.in == y.in;
           });
  };
  std::vector<Logic> results;
  for (const AdderPlan plan : plans) {
    Logic lowered = logic;
    if (plan.full_cells) {
      lower_xors(lowered, library);
      lowered = tidy(std::move(lowered), library);
    }
    lower_adders(lowered, library, plan);
    lowered = tidy(std::move(lowered), library);
    if (std::ranges::none_of(results, [&](const Logic& other) { return same(other, lowered); })) {
      results.push_back(std::move(lowered));
    }
  }
  return results;
}

std::vector<CellNetlist> smallest_first(const std::vector<Logic>& lowered, const Library& library,
                                        Goal goal) {
  std::vector<CellNetlist> netlists(lowered.size());
  run_workers(
      lowered.size(),
      [&](std::size_t i) { return pack(map_and_buffer(lowered[i], library, goal)); },
      [&](std::size_t i, const Outcome& done) { netlists[i] = unpack<CellNetlist>(done.value()); });
  std::ranges::stable_sort(netlists, {}, [&](const CellNetlist& n) { return n.area_um2(library); });
  return netlists;
}

}  // namespace

Mapping synthesise(Logic logic, const Library& library, double clock_ns) {
  library.require_basic_cells();
  logic = tidy(std::move(logic), library);
  lower_registers(logic, library);
  logic = tidy(std::move(logic), library);

  constexpr AdderPlan kOnlyGates;
  std::vector<AdderPlan> for_area{{true, true}, {true, false}, {true, false, true}};
  if (logic.gates.size() <= kMostGatesToExpand) for_area.push_back(kOnlyGates);
  const std::vector<AdderPlan> for_delay{{true, false}, kOnlyGates};

  std::optional<Mapping> fastest;
  for (const Goal goal : {Goal::area, Goal::delay}) {
    const auto lowered = lowerings(logic, library, goal == Goal::area ? for_area : for_delay);
    for (CellNetlist& netlist : smallest_first(lowered, library, goal)) {
      const double needs_ns = clock_ns - time_netlist(netlist, library, {clock_ns}).slack_ns;
      if (needs_ns <= clock_ns) return {std::move(netlist), needs_ns};
      if (!fastest || needs_ns < fastest->needs_ns) fastest = {std::move(netlist), needs_ns};
    }
  }
  return std::move(fastest).value_or(Mapping{});
}

}  // namespace scgen::estimator
