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
  return result;
}

}  // namespace scgen::estimator
