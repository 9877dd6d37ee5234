#pragma once

#include <optional>

#include "scgen/estimate/estimate.h"
#include "scgen/flows/cost/measured_cost.h"
#include "scgen/flows/design/design.h"
#include "scgen/report/report.h"

namespace scgen {

/// The library, the clock, the SRAM cell and the cache.
[[nodiscard]] Parameters condition_parameters();
/// `name` is a value of the option `sram-cell`.
[[nodiscard]] SramCell sram_cell_named(const std::string& name);
/// Nangate45 unless `liberty` is given; OSU 0.18 um, with a warning, if that is not at hand.
[[nodiscard]] Conditions conditions_of(const Settings& settings,
                                       std::vector<std::string>& warnings);

/// A network classifying 64 sample images with its weights; nothing for a block.
[[nodiscard]] std::optional<Workload> workload_of(const Design& design);
[[nodiscard]] Method method_of(const Design& design, const Settings& settings);

[[nodiscard]] Report report_of(const std::string& subject, const MeasuredCost& cost);
[[nodiscard]] Report cost_report(const Design& design, const Settings& settings);
/// For logic that has no job of a known length, and so no latency or energy.
[[nodiscard]] Report logic_cost_report(const std::string& subject, const Estimate& estimate,
                                       const Conditions& conditions,
                                       std::vector<std::string> warnings);
[[nodiscard]] Report verilog_cost_report(const Path& file, const std::string& top,
                                         const Settings& settings);

/// Cost and accuracy in one report.
[[nodiscard]] Report design_report(const Design& design, const Settings& settings);

[[nodiscard]] Parameters sram_parameters();
[[nodiscard]] Report sram_report(const Settings& settings);

}  // namespace scgen
