#include "scgen/estimate/measure/macro_activity.h"

#include <bit>

#include "scgen/netlist/macro.h"

namespace scgen::estimator {

MacroCounter::MacroCounter(const Elaboration& design) : design_(design) {
  for (std::size_t unit = 0; unit < design.units.size(); ++unit) {
    if (design.units[unit].module->macro)
      counts_.emplace(unit, Counts{ToggleCounter(design.units[unit].output_count)});
  }
}

std::vector<std::size_t> MacroCounter::units() const {
  std::vector<std::size_t> all;
  for (const auto& [unit, counts] : counts_) all.push_back(unit);
  return all;
}

Bus MacroCounter::probes(std::size_t unit) const {
  const Unit& macro = design_.units[unit];
  Bus nets{macro.inputs[kMacroEnable], macro.inputs[kMacroWrite]};
  for (Net bit = 0; bit < macro.output_count; ++bit) nets.push_back(macro.first_output + bit);
  return nets;
}

void MacroCounter::observe(std::span<const std::uint64_t> probed, std::size_t unit) {
  Counts& counts = counts_.at(unit);
  const std::uint64_t enable = probed[0];
  const std::uint64_t write = probed[1];
  counts.reads += std::popcount(enable & ~write);
  counts.writes += std::popcount(enable & write);
  counts.word.sample(probed.subspan(2));
}

void MacroCounter::observe(const Simulator& simulator, std::size_t unit) {
  std::vector<std::uint64_t> probed;
  for (const Net net : probes(unit)) probed.push_back(simulator.get(net));
  observe(probed, unit);
}

void MacroCounter::restart() {
  for (auto& [unit, counts] : counts_) {
    counts.word.restart();
    counts.reads = counts.writes = 0;
  }
}

MacroActivities MacroCounter::activities() const {
  constexpr double kLanes = 64;
  MacroActivities all;
  for (const auto& [unit, counts] : counts_) {
    all[unit] = {static_cast<double>(counts.reads) / kLanes,
                 static_cast<double>(counts.writes) / kLanes, counts.word.activity()};
  }
  return all;
}

}  // namespace scgen::estimator
