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

constexpr AdderPlan kOnlyGates;
constexpr AdderPlan kFullCells{true, false};

/// Gates that ABC maps in about the time that any estimate takes.
constexpr std::size_t kFreeGates = 1500;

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

Logic without_registers(Logic logic, const Library& library) {
  library.require_basic_cells();
  logic = tidy(std::move(logic), library);
  lower_registers(logic, library);
  return tidy(std::move(logic), library);
}

std::vector<Logic> lowerings_for_area(const Logic& logic, const Library& library) {
  std::vector<AdderPlan> plans{{true, true}, kFullCells, {true, false, true}};
  if (logic.gates.size() <= kMostGatesToExpand) plans.push_back(kOnlyGates);
  return lowerings(logic, library, plans);
}

/// The longest path through tidy logic, in simple gates.
int depth_of(const Logic& logic) {
  std::vector<int> depths(logic.netlist.net_count, 0);
  for (const Gate& gate : logic.gates) {
    int depth = 0;
    for (const Net net : gate.inputs()) depth = std::max(depth, depths[net]);
    const bool slow = gate.op == Op::xor2 || gate.op == Op::xnor2 || gate.op == Op::mux;
    depth += gate.op == Op::full_adder           ? 4
             : gate.op == Op::inv                ? 0
             : slow || gate.op == Op::half_adder ? 2
                                                 : 1;
    for (const Net net : gate.outputs()) depths[net] = depth;
  }
  return std::ranges::max(depths);
}

/// Keeps the first mapping that meets the clock, and until then the fastest.
class Search {
 public:
  Search(const Library& library, double clock_ns) : library_(library), clock_ns_(clock_ns) {}

  /// True once the clock is met.
  bool attempt(const std::vector<Logic>& lowered, Goal goal) {
    for (CellNetlist& netlist : smallest_first(lowered, library_, goal)) {
      const double needs_ns = clock_ns_ - time_netlist(netlist, library_, {clock_ns_}).slack_ns;
      if (!best_ || needs_ns < best_->needs_ns) best_ = {std::move(netlist), needs_ns};
      if (needs_ns <= clock_ns_) return true;
    }
    return false;
  }
  Mapping result() { return std::move(best_).value_or(Mapping{}); }

 private:
  const Library& library_;
  double clock_ns_;
  std::optional<Mapping> best_;
};

}  // namespace

Mapping synthesise(Logic logic, const Library& library, double clock_ns) {
  logic = without_registers(std::move(logic), library);
  Search search(library, clock_ns);
  if (!search.attempt(lowerings_for_area(logic, library), Goal::area)) {
    search.attempt(lowerings(logic, library, {kFullCells, kOnlyGates}), Goal::delay);
  }
  return search.result();
}

Mapping synthesise(Logic logic, const Library& library, double clock_ns,
                   const std::function<Logic()>& look_ahead) {
  logic = without_registers(std::move(logic), library);
  Search search(library, clock_ns);
  const std::vector<Logic> smallest = lowerings_for_area(logic, library);
  if (search.attempt(smallest, Goal::area)) return search.result();

  std::vector<std::pair<Logic, Goal>> retries;  // the likely smallest first
  if (std::ranges::any_of(logic.gates, [](const Gate& g) { return output_count(g.op) == 2; })) {
    // Sums in a row overlap their ripples, and then look-ahead is larger and no faster.
    Logic other = without_registers(look_ahead(), library);
    if (depth_of(other) < depth_of(logic)) {
      logic = std::move(other);
      retries.emplace_back(lowerings(logic, library, {kFullCells})[0], Goal::area);
    }
  }
  for (Logic& lowered : lowerings(logic, library, {kFullCells, kOnlyGates})) {
    retries.emplace_back(std::move(lowered), Goal::delay);
  }
  std::size_t allowed = kFreeGates;
  for (const Logic& lowered : smallest)
    allowed += lowered.gates.size() + lowered.netlist.cells.size();
  std::size_t spent = 0;
  for (const auto& [lowered, goal] : retries) {
    const bool first = spent == 0;
    spent += lowered.gates.size() + lowered.netlist.cells.size();
    if ((!first && spent > allowed) || search.attempt({lowered}, goal)) break;
  }
  return search.result();
}

}  // namespace scgen::estimator
