#include "scgen/estimate/measure/measurement.h"

#include <algorithm>
#include <set>

#include "scgen/netlist/elaborate.h"
#include "scgen/support/error.h"

namespace scgen::estimator {
namespace {

/// True if some SRAM is not a unit of its own.
bool hides_an_sram(const Module& top) {
  std::set<const Module*> holders;
  const auto holds = [&](const Instance& instance) {
    return instance.module->sram || holders.contains(instance.module.get());
  };
  for (const Module* module : modules_of(top)) {
    if (std::ranges::none_of(module->instances, holds)) continue;
    if (!only_wires_instances(*module)) return true;
    holders.insert(module);
  }
  return false;
}

/// True for a path that ends at a latch, or at the AND that stands in for a clock gate.
bool has_half_a_cycle(const std::vector<PathStep>& path, const Library& library) {
  if (path.empty()) return false;
  const auto end = std::ranges::find(library.cells, path.back().cell, &Cell::name);
  if (end == library.cells.end() || end->gates_clock) return false;
  if (end->memory) return end->memory->latch;
  return std::ranges::any_of(
      end->inputs, [&](int pin) { return path.back().pin.ends_with('/' + end->pins[pin].name); });
}

}  // namespace

Measurement measure(const ModulePtr& top, const Context& context, Method method,
                    const std::optional<Workload>& workload) {
  if (workload && (workload->cycles < 2 || !workload->inputs)) {
    fail("a workload needs inputs and at least two cycles");
  }
  Measurement result = method == Method::roll_up ? measure_units(top, context, workload)
                                                 : measure_whole(top, context, method, workload);
  if (hides_an_sram(*top)) {
    result.estimate.warnings.emplace_back(
        "an SRAM inside a module that has gates or feedback of its own was built from flip-flops");
  }
  if (has_half_a_cycle(result.estimate.path, context.library)) {
    result.estimate.warnings.emplace_back(
        "the path with the least slack writes a latch or gates a clock, and has half a cycle, so "
        "its arrival is not the logic's longest delay; a shorter --clock may show that");
  }
  return result;
}

}  // namespace scgen::estimator
