#include <algorithm>
#include <utility>

#include "scgen/estimate/cells/pack.h"
#include "scgen/estimate/measure/ledger.h"
#include "scgen/estimate/measure/measurement.h"
#include "scgen/estimate/measure/stimulus.h"
#include "scgen/estimate/roll_up/charges.h"
#include "scgen/estimate/roll_up/mean_timing.h"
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
    words.insert(words.end(), {r.q, r.data, r.clock, static_cast<Net>(r.origin), r.latch, r.falling,
                               r.gates_clock});
  }
  return hasher.add(words).hex();
}

/// Maps each variant listed, to meet the clock period beside it.
void map_variants(const Grouping& grouping, const std::map<int, double>& budgets,
                  const Context& context, std::vector<Mapping>& mappings) {
  const Cache& cache = context.conditions.cache;
  std::vector<std::pair<int, double>> jobs;  // a process as large as this is slow to fork
  for (const auto& [variant, ns] : budgets) {
    if (const auto found = cache.find(key_of(grouping.variants[variant].logic, context, ns))) {
      mappings[variant] = unpack<Mapping>(*found);
    } else {
      jobs.emplace_back(variant, ns);
    }
  }
  std::ranges::stable_sort(jobs, std::greater(), [&](const auto& job) {
    return grouping.variants[job.first].logic.gates.size();
  });
  Progress progress("Synthesising", jobs.size());
  run_workers(
      jobs.size(),
      [&](std::size_t job) {
        const Logic& logic = grouping.variants[jobs[job].first].logic;
        const double budget_ns = jobs[job].second;
        return cache.get(key_of(logic, context, budget_ns),
                         [&] { return pack(synthesise(logic, context.library, budget_ns)); });
      },
      [&](std::size_t job, const Outcome& outcome) {
        mappings[jobs[job].first] = unpack<Mapping>(outcome.value());
        progress.advance();
      });
}

std::vector<float> access_times(const Elaboration& design, const Context& context) {
  Ledger memories(context);
  std::vector<float> times;
  for (const Unit& unit : design.units)
    times.push_back(unit.module->macro ? static_cast<float>(memories.sram_of(unit).access_ns) : 0);
  return times;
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

/// Simulates a design whose timing is closed, and adds it to the ledger.
std::pair<DesignFacts, Charges> measure_power(const Program& program, const MappedUnits& units,
                                              Closure& closure, const Workload& workload,
                                              const Context& context, Ledger& ledger) {
  DesignFacts facts =
      facts_of(units, closure.wiring, std::move(closure.timing.groups),
               sample_activity(program, units, workload), context.conditions.clock_ns);
  if (context.conditions.level != Level::synthesis) {
    facts.glitches = count_glitches(program, units, closure.wiring, facts.timing, facts.top_timing,
                                    workload, closure.timing.worst.arrival_ns);
  }
  Charges charges = charge(ledger, units, closure.wiring, facts, workload.cycles);
  return {std::move(facts), std::move(charges)};
}

/// Its netlists stand for many units whose repeaters differ, so only the estimate is returned.
Estimate measure_laid_out(const Program& program, const MappedUnits& mapped, bool clocked,
                          const Workload& workload, const Context& context) {
  const double clock_ns = context.conditions.clock_ns;
  Ledger ledger(context);
  UnitLayout layout = lay_out_units(
      mapped, clocked, [&](const Unit& unit) { return ledger.sram_of(unit).area_um2; });
  Closure closure{std::move(layout.wiring)};
  closure.timing = time_units(layout.units(layout.longest, mapped), closure.wiring, clock_ns);
  const MappedUnits typical = layout.units(layout.typical, mapped);
  closure.timing.groups = mean_timing(typical, closure.wiring, clock_ns);
  const Charges charges =
      measure_power(program, typical, closure, workload, context, ledger).second;
  charge_layout(ledger, mapped, layout, charges, clock_ns);
  return std::move(ledger).finish(closure.timing.worst, std::move(closure.timing.path),
                                  workload.description);
}

}  // namespace

Measurement measure_units(const ModulePtr& top, const Context& context,
                          const std::optional<Workload>& given) {
  context.library.require_basic_cells();
  const Workload workload = given ? *given : random_workload(top->inputs, kNetworkCycles);
  const Program program(top, workload.shared_inputs);
  const Grouping grouping = group_units(program.design(), context.library);
  std::vector<Mapping> mappings(grouping.variants.size());
  const std::vector<float> access_ns = access_times(program.design(), context);
  const MappedUnits units{program.design(), grouping, mappings, context.library, {}, access_ns};
  Closure closure = close_timing(units, mappings, context, top->clocked);
  if (context.conditions.level == Level::layout) {
    closure = {};
    return {measure_laid_out(program, units, top->clocked, workload, context)};
  }

  Ledger ledger(context);
  DesignFacts facts = measure_power(program, units, closure, workload, context, ledger).first;
  Measurement result;
  ledger.add_clock_tree();
  result.estimate = std::move(ledger).finish(closure.timing.worst, std::move(closure.timing.path),
                                             workload.description);
  result.cycles = workload.cycles;
  result.blocks = blocks_of(units, closure.wiring);
  result.top = std::move(closure.wiring.netlist);
  result.activity = with_glitches(std::move(facts.top_activity), facts.glitches.top);
  facts.glitches.groups.resize(facts.activity.size());
  for (std::size_t group = 0; group < facts.activity.size(); ++group)
    result.block_activity.push_back(
        with_glitches(std::move(facts.activity[group]), facts.glitches.groups[group]));
  for (std::size_t i = 0; i < mappings.size(); ++i) {
    result.modules.push_back({grouping.variants[i].module->name, std::move(mappings[i].netlist)});
  }
  return result;
}

}  // namespace scgen::estimator
