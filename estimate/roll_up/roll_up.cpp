#include <algorithm>
#include <utility>

#include "scgen/estimate/cells/pack.h"
#include "scgen/estimate/measure/ledger.h"
#include "scgen/estimate/measure/measurement.h"
#include "scgen/estimate/measure/stimulus.h"
#include "scgen/estimate/roll_up/sampling.h"
#include "scgen/estimate/roll_up/timing.h"
#include "scgen/support/hash.h"
#include "scgen/support/process.h"
#include "scgen/support/progress.h"

namespace scgen::estimator {
namespace {

/// How often the units on a failing path are mapped again.
constexpr int kSpeedRounds = 4;

/// By the logic's content; its bytes would not do, having padding between fields.
std::string key_of(const Logic& logic, const Context& context, double budget_ns) {
  Hasher hasher;
  hasher.add("mapping").add(context.library_key).add(std::vector{budget_ns});
  hasher.add(pack(logic.netlist.inputs)).add(pack(logic.netlist.outputs));
  Bus words;
  for (const Gate& g : logic.gates) {
    words.insert(words.end(),
                 {static_cast<Net>(g.op), g.in[0], g.in[1], g.in[2], g.out[0], g.out[1]});
  }
  hasher.add(std::exchange(words, {}));
  for (const Register& r : logic.registers) {
    words.insert(words.end(), {r.q, r.data, static_cast<Net>(r.origin)});
  }
  return hasher.add(words).hex();
}

/// Maps each variant listed, to meet the clock period beside it.
void map_variants(const Grouping& grouping, const std::map<int, double>& budgets,
                  const Context& context, std::vector<Mapping>& mappings) {
  std::vector<std::pair<int, double>> jobs(budgets.begin(), budgets.end());
  std::ranges::stable_sort(jobs, std::greater(), [&](const auto& job) {
    return grouping.variants[job.first].logic.gates.size();
  });
  Progress progress("Synthesising", jobs.size());
  run_workers(
      jobs.size(),
      [&](std::size_t job) {
        const Logic& logic = grouping.variants[jobs[job].first].logic;
        const double budget_ns = jobs[job].second;
        return context.conditions.cache.get(key_of(logic, context, budget_ns), [&] {
          return pack(synthesise(logic, context.library, budget_ns));
        });
      },
      [&](std::size_t job, const Outcome& outcome) {
        mappings[jobs[job].first] = unpack<Mapping>(outcome.value());
        progress.advance();
      });
}

struct Closure {
  Wiring wiring;
  DesignTiming timing;
};

/// Maps every variant for the clock. While a path through several misses it, they each get their
/// share of the period and are mapped again, for as long as that helps.
Closure close_timing(const MappedUnits& units, std::vector<Mapping>& mappings,
                     const Context& context, bool clocked) {
  const double clock_ns = context.conditions.clock_ns;
  std::map<int, double> budgets;
  for (int variant = 0; variant < std::ssize(mappings); ++variant) budgets[variant] = clock_ns;
  std::vector<bool> fastest(mappings.size(), false);
  for (int round = 0;; ++round) {
    map_variants(units.grouping, budgets, context, mappings);
    for (const auto& [variant, ns] : budgets) fastest[variant] = mappings[variant].needs_ns > ns;
    Closure closure{wire_units(units, clocked)};
    closure.timing = time_units(units, closure.wiring, clock_ns);
    const double share = clock_ns / (clock_ns - closure.timing.worst.slack_ns);
    budgets.clear();
    for (const int variant : closure.timing.variants_on_path) {
      if (!fastest[variant]) budgets[variant] = share * mappings[variant].needs_ns;
    }
    if (share >= 1 || budgets.empty() || round == kSpeedRounds) return closure;
  }
}

/// Charges the top level's buffers and ties to the layers they feed. Returns its nets' activity.
std::vector<Activity> charge_wiring(Ledger& ledger, const MappedUnits& units,
                                    const Closure& closure, const DesignActivity& sampled,
                                    double clock_ns) {
  const CellNetlist& top = closure.wiring.netlist;
  std::vector<NetTiming> timing(top.net_count);
  std::vector<Activity> activity(top.net_count, {0, 0.5});  // as an SRAM's outputs
  std::ranges::copy(sampled.inputs, activity.begin() + 2);
  for (const Net net : top.clocks) activity[net] = {2, 0.5};
  for (std::size_t index = 0; index < units.grouping.groups.size(); ++index) {
    const Group& group = units.grouping.groups[index];
    const Bus inner = units.netlist_of(group).output_nets();
    for (const std::size_t unit : group.units) {
      const Bus outer = units.outputs_of(unit);
      for (std::size_t bit = 0; bit < outer.size(); ++bit) {
        timing[outer[bit]] = closure.timing.groups[index][inner[bit]];
        activity[outer[bit]] = sampled.groups[index][inner[bit]];
      }
    }
  }
  propagate_through_buffers(top, units.library, closure.wiring.loads, timing, activity);

  const std::size_t last = units.design.units.size() - 1;
  std::vector<std::uint32_t> feeds(top.net_count, last);  // a unit; the last for an output port
  for (std::size_t unit = 0; unit <= last; ++unit) {
    for (const Net net : closure.wiring.inputs_of(unit)) feeds[net] = unit;
  }
  std::vector<CellOutput> order = evaluation_order(top, units.library);
  std::ranges::reverse(order);
  for (const CellOutput output : order) {
    const CellUse& use = top.cells[output.cell];
    const Cell& cell = units.library.cells[use.type];
    const std::uint32_t unit = feeds[top.nets_of(use)[output.pin]];
    for (const int pin : cell.inputs) feeds[top.nets_of(use)[pin]] = unit;
    if (output.pin != cell.outputs[0]) continue;
    ledger.add_cell(layer_of(units.design.units[unit]), "buffers", top, use,
                    {timing, activity, clock_ns});
  }
  return activity;
}

void charge_units(Ledger& ledger, const MappedUnits& units, const DesignTiming& timing,
                  const DesignActivity& sampled, int cycles, double clock_ns) {
  for (std::size_t index = 0; index < units.design.units.size(); ++index) {
    const Unit& unit = units.design.units[index];
    const int number = units.grouping.group_of[index];
    if (number < 0) {
      ledger.add_sram(unit, cycles);
      continue;
    }
    const Group& group = units.grouping.groups[number];
    if (group.units[0] != index) continue;
    const CellNetlist& netlist = units.netlist_of(group);
    for (const CellUse& use : netlist.cells) {
      ledger.add_cell(group.layer, unit.module->kind, netlist, use,
                      {timing.groups[number], sampled.groups[number], clock_ns},
                      std::ssize(group.units));
    }
  }
}

std::vector<MappedBlock> blocks_of(const MappedUnits& units, const Wiring& wiring) {
  std::vector<MappedBlock> blocks;
  for (std::size_t index = 0; index < units.design.units.size(); ++index) {
    const Unit& unit = units.design.units[index];
    const int group = units.grouping.group_of[index];
    const BusView inputs = wiring.inputs_of(index);
    blocks.push_back({unit.path,
                      group < 0 ? unit.module : nullptr,
                      group < 0 ? -1 : units.grouping.groups[group].variant,
                      group,
                      {inputs.begin(), inputs.end()},
                      units.outputs_of(index)});
  }
  return blocks;
}

}  // namespace

Measurement measure_units(const ModulePtr& top, const Context& context,
                          const std::optional<Workload>& given) {
  context.library.require_basic_cells();
  const double clock_ns = context.conditions.clock_ns;
  const Workload workload = given ? *given : random_workload(top->inputs, kNetworkCycles);
  const Program program(top, workload.shared_inputs);
  const Grouping grouping = group_units(program.design(), context.library);
  std::vector<Mapping> mappings(grouping.variants.size());
  const MappedUnits units{program.design(), grouping, mappings, context.library};
  Closure closure = close_timing(units, mappings, context, top->clocked);
  DesignActivity sampled = sample_activity(program, units, workload);

  Ledger ledger(context);
  charge_units(ledger, units, closure.timing, sampled, workload.cycles, clock_ns);
  Measurement result;
  result.activity = charge_wiring(ledger, units, closure, sampled, clock_ns);
  ledger.add_clock_tree();
  result.estimate = std::move(ledger).finish(closure.timing.worst, std::move(closure.timing.path),
                                             workload.description);
  result.cycles = workload.cycles;
  result.blocks = blocks_of(units, closure.wiring);
  result.top = std::move(closure.wiring.netlist);
  result.block_activity = std::move(sampled.groups);
  for (std::size_t i = 0; i < mappings.size(); ++i) {
    result.modules.push_back({grouping.variants[i].module->name, std::move(mappings[i].netlist)});
  }
  return result;
}

}  // namespace scgen::estimator
