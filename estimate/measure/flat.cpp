#include "scgen/estimate/measure/flat.h"

#include "scgen/estimate/timed/moments.h"
#include "scgen/estimate/timed/timed_simulator.h"

namespace scgen::estimator {
namespace {

struct Toggles {
  std::vector<Activity> settled;
  std::vector<float> glitches;  // empty at Level::synthesis
};

/// Ports change with the clock, and macros' outputs an access later.
std::vector<Signal> arrivals(const CellNetlist& netlist, const FlatJob& job) {
  if (job.macros.empty()) return {};
  std::vector<Signal> signals(netlist.data_inputs().size() - netlist.inputs.back().nets.size());
  for (const Footprint& macro : job.macros) {
    signals.insert(signals.end(), macro.outputs,
                   macro.access_ns ? Signal{{*macro.access_ns, *macro.access_ns}} : kStatic);
  }
  return signals;
}

Toggles simulate(const CellNetlist& netlist, const FlatJob& job, const Context& context,
                 const Timing& timing, std::span<const float> wire_ns) {
  CellSimulator simulator(netlist, context.library);
  if (context.conditions.level == Level::synthesis) {
    job.run(simulator);
    return {simulator.activity()};
  }
  const TimedSimulator timed(netlist, context.library, timing.nets, wire_ns,
                             tick_ns_for(context.conditions.clock_ns - timing.slack_ns));
  const Bus& sources = timed.sources();
  const int lead = std::min(job.warm_up, 1);  // so the change into cycle 0 counts too
  Moments moments(netlist.cells.size(), lead + job.cycles * simulator.steps_in_cycle(),
                  sources.size());
  int step = lead - job.warm_up * simulator.steps_in_cycle();
  simulator.watch([&] {
    for (std::size_t i = 0; moments.wants(step) && i < sources.size(); ++i)
      moments.record(step, i, simulator.get(sources[i]));
    ++step;
  });
  job.run(simulator);
  std::vector<float> glitches =
      moments.mean(netlist.net_count, [&](const Moments::Batch& batch, Moments::Counts& counts) {
        Waves waves(netlist.net_count);
        for (std::size_t i = 0; i < sources.size(); ++i)
          waves.set(sources[i], batch.before[i], batch.after[i]);
        timed.run(waves);
        waves.count_glitches(counts);
      });
  for (float& count : glitches) count *= static_cast<float>(simulator.steps_in_cycle());
  return {simulator.activity(), std::move(glitches)};
}

FlatMeasurement measure_laid_out(CellNetlist netlist, const FlatJob& job, const Context& context,
                                 Ledger& ledger) {
  const double clock_ns = context.conditions.clock_ns;
  FlatLayout layout = lay_out(std::move(netlist), context.library, job.macros);
  PlacedNetlist& placed = layout.placed;
  Timing timing = time_netlist(
      placed.netlist, context.library,
      {.clock_ns = clock_ns, .inputs = arrivals(placed.netlist, job), .wires = &placed.wires});
  // The clock is ideal, so its trees need no simulating.
  Toggles toggles = simulate(
      layout.unclocked, job, context, timing,
      delays_of(placed.wires, placed.netlist, context.library, placed.output_loads).to_pin);
  toggles.settled.resize(placed.netlist.net_count, kClockActivity);
  toggles.glitches.resize(placed.netlist.net_count);

  PowerMap map(layout.core.placement.side_um, placed.netlist.cells.size());
  for (std::size_t i = 0; i < placed.netlist.cells.size(); ++i) {
    const bool clocks = i >= layout.unclocked.cells.size();
    const std::string& kind = clocks                       ? kClockTree
                              : i >= layout.first_repeater ? kBuffers
                                                           : job.kind;
    map.add(
        placed.sites.cells[i],
        ledger.add_cell(clocks ? kClockLayer : "", kind, placed.netlist, placed.netlist.cells[i],
                        {timing.nets, toggles.settled, clock_ns, toggles.glitches}));
  }
  for (std::size_t i = 0; i < job.macros.size(); ++i) map.add(layout.macros[i], job.macro_costs[i]);
  ledger.add_layout(layout.core, placed.wires.length_um(), map);
  return {std::move(placed.netlist), std::move(placed.wires),
          with_glitches(std::move(toggles.settled), toggles.glitches), std::move(timing)};
}

}  // namespace

FlatMeasurement measure_flat(CellNetlist netlist, const FlatJob& job, const Context& context,
                             Ledger& ledger) {
  if (context.conditions.level == Level::layout)
    return measure_laid_out(std::move(netlist), job, context, ledger);
  const double clock_ns = context.conditions.clock_ns;
  Timing timing = time_netlist(netlist, context.library, {clock_ns, arrivals(netlist, job)});
  Toggles toggles = simulate(netlist, job, context, timing, {});
  for (const CellUse& use : netlist.cells)
    ledger.add_cell("", job.kind, netlist, use,
                    {timing.nets, toggles.settled, clock_ns, toggles.glitches});
  return {std::move(netlist),
          {},
          with_glitches(std::move(toggles.settled), toggles.glitches),
          std::move(timing)};
}

}  // namespace scgen::estimator
