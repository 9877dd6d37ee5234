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

void MacroCounter::observe(const Simulator& simulator, std::size_t unit) {
  const Unit& macro = design_.units[unit];
  Counts& counts = counts_.at(unit);
  const std::uint64_t enable = simulator.get(macro.inputs[kMacroEnable]);
  const std::uint64_t write = simulator.get(macro.inputs[kMacroWrite]);
  counts.reads += std::popcount(enable & ~write);
  counts.writes += std::popcount(enable & write);
  word_.resize(macro.output_count);
  for (Net bit = 0; bit < macro.output_count; ++bit)
    word_[bit] = simulator.get(macro.first_output + bit);
  counts.word.sample(word_);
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
