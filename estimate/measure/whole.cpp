// Designs that are mapped, timed and simulated as one netlist.

#include <algorithm>
#include <numeric>

#include "scgen/estimate/cells/cell_simulator.h"
#include "scgen/estimate/measure/flat.h"
#include "scgen/estimate/measure/ledger.h"
#include "scgen/estimate/measure/measurement.h"
#include "scgen/estimate/measure/stimulus.h"
#include "scgen/estimate/synthesis/synthesis.h"
#include "scgen/netlist/builder.h"
#include "scgen/support/error.h"

namespace scgen::estimator {
namespace {

constexpr double kMaxGates = 2e6;  // in one piece

Bus outputs_of(const Unit& unit) {
  Bus nets(unit.output_count);
  std::iota(nets.begin(), nets.end(), unit.first_output);
  return nets;
}

std::map<const Module*, double> gate_counts(const Module& top, bool only_flip_flops) {
  std::map<const Module*, double> counts;
  for (const Module* module : modules_of(top)) {
    double& count = counts[module];
    if (module->sram && !only_flip_flops) continue;
    count = only_flip_flops ? std::ranges::count_if(module->gates, holds_state, &Gate::op)
                            : std::ssize(module->gates);
    for (const Instance& instance : module->instances) count += counts[instance.module.get()];
  }
  return counts;
}

/// All but the SRAMs, whose pins become a last input and a last output port with no name.
Module without_srams(const Module& top, const Elaboration& design) {
  Module logic{top.name, top.kind, design.inputs, design.outputs};
  logic.net_count = design.net_count;
  logic.clocked = top.clocked;
  Port& from_srams = logic.inputs.emplace_back();
  Port& to_srams = logic.outputs.emplace_back();
  for (const Unit& unit : design.units) {
    if (unit.module->is_memory()) {
      append(from_srams.nets, outputs_of(unit));
      append(to_srams.nets, unit.inputs);
    } else {
      const ModulePtr borrowed(ModulePtr(), unit.module);
      logic.instances.push_back({unit.path, borrowed, unit.inputs, outputs_of(unit)});
    }
  }
  return logic;
}

std::vector<bool> initial_state(const Module& top, const Elaboration& design,
                                const Workload& workload) {
  const auto flip_flops = gate_counts(top, true);
  std::vector<bool> state;
  std::size_t found = 0;
  for (const Unit& unit : design.units) {
    const auto given = workload.initial_state.find(unit.path);
    found += given != workload.initial_state.end();
    if (unit.module->is_memory()) continue;
    const std::size_t end = state.size() + static_cast<std::size_t>(flip_flops.at(unit.module));
    if (given != workload.initial_state.end()) {
      state.insert(state.end(), given->second.begin(), given->second.end());
    }
    state.resize(end, false);
  }
  if (found != workload.initial_state.size()) fail("the workload sets a unit that does not exist");
  return state;
}

void simulate_whole(const ModulePtr& top, const Elaboration& design, const Workload& workload,
                    CellSimulator& mapped) {
  mapped.set_state(initial_state(*top, design, workload));
  std::vector<std::size_t> srams;
  for (std::size_t unit = 0; unit < design.units.size(); ++unit) {
    if (design.units[unit].module->is_memory()) srams.push_back(unit);
  }
  // The source design runs alongside to say what the SRAMs hold.
  std::optional<Simulator> source;
  std::map<std::size_t, std::vector<std::uint64_t>> contents;
  if (!srams.empty()) {
    Simulator& simulator =
        source.emplace(start_workload(Program(top, workload.shared_inputs), workload));
    simulator.watch(srams, [&](std::size_t unit) {
      contents[unit].clear();
      for (const Net net : outputs_of(design.units[unit])) {
        contents[unit].push_back(simulator.get(net));
      }
    });
  }
  for (int cycle = -workload.warm_up; cycle < workload.cycles; ++cycle) {
    if (cycle == 0) mapped.restart_counting();
    std::vector<std::uint64_t> inputs = inputs_in(workload, design.inputs, cycle);
    if (source) run_cycle(*source, design, inputs);
    for (const auto& [unit, bits] : contents) inputs.insert(inputs.end(), bits.begin(), bits.end());
    mapped.step(inputs);
  }
}

MacroActivities count_macros(const ModulePtr& top, const Elaboration& design,
                             const Workload& workload) {
  MacroCounter counter(design);
  if (counter.units().empty()) return {};
  Simulator source = start_workload(Program(top, workload.shared_inputs), workload);
  source.watch(counter.units(), [&](std::size_t unit) { counter.observe(source, unit); });
  for (int cycle = -workload.warm_up; cycle < workload.cycles; ++cycle) {
    if (cycle == 0) counter.restart();
    run_cycle(source, design, inputs_in(workload, design.inputs, cycle));
  }
  return counter.activities();
}

void charge_macro_outputs(Ledger& ledger, const Elaboration& design, const MacroActivities& macros,
                          const FlatMeasurement& flat, const Library& library) {
  if (macros.empty()) return;
  const std::vector<Load> loads = loads_with(flat.wires, flat.netlist, library, {});
  auto net = flat.netlist.inputs.back().nets.begin();
  for (std::size_t index = 0; index < design.units.size(); ++index) {
    const Unit& unit = design.units[index];
    if (!unit.module->is_memory()) continue;
    std::vector<Load> own;
    while (own.size() < unit.output_count) own.push_back(loads[*net++]);
    if (unit.module->macro) ledger.add_macro_outputs(unit, macros.at(index), own);
  }
}

/// The SRAMs, on the netlist's last ports.
std::vector<MappedBlock> blocks_of(const Elaboration& design, const CellNetlist& netlist) {
  std::vector<MappedBlock> blocks;
  std::size_t input = 0;
  std::size_t output = 0;
  for (const Unit& unit : design.units) {
    if (!unit.module->is_memory()) continue;
    blocks.push_back({.path = unit.path,
                      .sram = unit.module,
                      .inputs = slice(netlist.outputs.back().nets, input, unit.inputs.size()),
                      .outputs = slice(netlist.inputs.back().nets, output, unit.output_count)});
    input += unit.inputs.size();
    output += unit.output_count;
  }
  return blocks;
}

void warn_of_timing_limits(Ledger& ledger, const CellNetlist& netlist, const Library& library,
                           const Timing& timing, std::span<const Activity> activity) {
  if (timing.path.empty() && !netlist.cells.empty()) {
    ledger.warn("no path could be timed, so the critical path is given as 0");
  }
  if (!timing.path.empty() && timing.path.back().cell >= 0) {
    const auto& end = library.cells[netlist.cells[timing.path.back().cell].type].memory;
    if (end && end->latch) {
      ledger.warn(
          "the path with the least slack ends at a latch; an open latch has a slack of 0, so a "
          "longer path may exist");
    }
  }
  for (const CellUse& use : netlist.cells) {
    const std::optional<Memory>& memory = library.cells[use.type].memory;
    if (!memory || memory->latch || memory->clock.support() == 0) continue;
    const Net clock = netlist.nets_of(use)[std::countr_zero(memory->clock.support())];
    if (activity[clock].toggles < 1.9) {
      ledger.warn(
          "some flip-flops have a gated or derived clock, and paths that start at a clock made "
          "by another flip-flop are not timed");
    }
  }
}

}  // namespace

double gates_in(const Module& top) { return gate_counts(top, false).at(&top); }

void check_whole_size(const Module& top) {
  if (const double gates = gates_in(top); gates > kMaxGates) {
    refuse("{} has {} gates, and at most {} can be synthesised as one piece; make it smaller",
           top.name, gates, kMaxGates);
  }
}

Measurement measure_whole(const ModulePtr& top, const Context& context, Method method,
                          const std::optional<Workload>& given) {
  check_whole_size(*top);
  const Library& library = context.library;
  const double clock_ns = context.conditions.clock_ns;
  const Elaboration design = elaborate(*top);
  CellNetlist netlist =
      synthesise(logic_of(without_srams(*top, design)), library, clock_ns).netlist;
  const int cycles = method == Method::block ? cycles_for(netlist.cells.size()) : kNetworkCycles;
  const Workload workload = given ? *given : random_workload(top->inputs, cycles);

  Ledger ledger(context);
  ledger.add("", top->kind, {});  // so that it comes first
  FlatJob job{top->kind, workload.cycles,
              [&](CellSimulator& mapped) { simulate_whole(top, design, workload, mapped); }};
  job.warm_up = workload.warm_up;
  const MacroActivities macros = count_macros(top, design, workload);
  for (std::size_t index = 0; index < design.units.size(); ++index) {
    const Unit& unit = design.units[index];
    if (!unit.module->is_memory()) continue;
    const SramEstimate& sram = ledger.sram_of(unit);
    job.macros.push_back({sram.area_um2, unit.inputs.size(), unit.output_count});
    if (unit.module->macro) job.macros.back().access_ns = sram.access_ns;
    job.macro_costs.push_back(unit.module->macro
                                  ? ledger.add_macro(unit, macros.at(index), workload.cycles)
                                  : ledger.add_sram(unit, workload.cycles));
  }
  FlatMeasurement flat = measure_flat(std::move(netlist), job, context, ledger);
  charge_macro_outputs(ledger, design, macros, flat, library);
  if (method == Method::flat && context.conditions.level != Level::layout) ledger.add_clock_tree();
  Measurement result{.activity = std::move(flat.activity),
                     .cycles = workload.cycles,
                     .blocks = blocks_of(design, flat.netlist),
                     .wires = std::move(flat.wires)};
  result.estimate = std::move(ledger).finish(
      flat.timing, path_steps(flat.timing, flat.netlist, library), workload.description);
  result.top = std::move(flat.netlist);
  return result;
}

Estimate measure_netlist(const CellNetlist& netlist, const Context& context,
                         const Workload& workload) {
  const auto run = [&](CellSimulator& simulator) {
    for (int cycle = 0; cycle < workload.cycles; ++cycle) simulator.step(workload.inputs(cycle));
  };
  Ledger ledger(context);
  const FlatMeasurement flat =
      measure_flat(netlist, {"logic", workload.cycles, run}, context, ledger);
  warn_of_timing_limits(ledger, flat.netlist, context.library, flat.timing, flat.activity);
  if (netlist.clocks.size() > 1) ledger.warn("all clock inputs were given the same clock");
  return std::move(ledger).finish(
      flat.timing, path_steps(flat.timing, flat.netlist, context.library), workload.description);
}

}  // namespace scgen::estimator
