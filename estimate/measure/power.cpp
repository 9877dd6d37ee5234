#include "scgen/estimate/measure/power.h"

#include <algorithm>
#include <array>
#include <map>

namespace scgen::estimator {
namespace {

/// Energies are in fJ a cycle.
class CellPower {
 public:
  CellPower(const Cell& cell, BusView nets, const NetFacts& facts)
      : cell_(cell), nets_(nets), facts_(facts) {
    for (std::size_t pin = 0; pin < nets.size(); ++pin) duty_[pin] = facts.activity[nets[pin]].duty;
  }

  /// A table for each state of the other pins, weighted by how often that state holds.
  [[nodiscard]] double input_fj(int pin) const {
    if (toggles(pin) == 0) return 0;
    double fj = 0;
    for (const Energy& energy : cell_.pins[pin].energies) {
      fj += share_of_input(pin, energy) * mean_fj(energy, pin, 0);
    }
    return fj * toggles(pin);
  }

  /// A table for each input, weighted by how often that input is the cause.
  [[nodiscard]] double output_fj(int pin) const {
    if (toggles(pin) == 0) return 0;
    struct Mean {
      double sum = 0;
      double weight = 0;
    };
    std::map<std::string_view, Mean> by_supply;
    double fj = 0;
    for (const Energy& energy : cell_.pins[pin].energies) {
      if (energy.related < 0) {  // it holds whatever the cause
        fj += (energy.when ? energy.when->probability(duty_) : 1) *
              mean_fj(energy, pin, load_ff(pin));
        continue;
      }
      const double weight = toggles(energy.related) * share_of_output(pin, energy);
      Mean& mean = by_supply[energy.supply];
      mean.sum += weight * mean_fj(energy, energy.related, load_ff(pin));
      mean.weight += weight;
    }
    for (const auto& [supply, mean] : by_supply) fj += mean.weight > 0 ? mean.sum / mean.weight : 0;
    return fj * toggles(pin);
  }

  [[nodiscard]] double switching_fj(int pin) const {
    const double volts = cell_.pins[pin].volts;
    return 0.5 * load_ff(pin) * volts * volts * toggles(pin);
  }

  [[nodiscard]] double leakage_uw() const {
    double uw = 0;
    double covered = 0;
    for (const Leakage& leakage : cell_.leakages) {
      const double share = leakage.when.probability(duty_);
      uw += share * leakage.uw;
      covered += share;
    }
    return uw + std::max(0.0, 1 - covered) * cell_.leakage_uw;
  }

 private:
  [[nodiscard]] double toggles(int pin) const { return facts_.activity[nets_[pin]].toggles; }
  [[nodiscard]] double load_ff(int pin) const { return facts_.timing[nets_[pin]].load_ff; }

  [[nodiscard]] double mean_fj(const Energy& energy, int cause, double load) const {
    const auto& slew = facts_.timing[nets_[cause]].slew_ns;
    return (energy.fj(kRise, slew[energy.inverting ? kFall : kRise], load) +
            energy.fj(kFall, slew[energy.inverting ? kRise : kFall], load)) /
           2;
  }

  /// How often a change of `input` reaches `output`, if its function reads that pin.
  [[nodiscard]] std::optional<double> sensitivity(int output, int input) const {
    const Function& function = cell_.pins[output].function;
    if (cell_.gates_clock || (function.support() >> input & 1) == 0) return std::nullopt;
    return function.sensitivity(input).probability(duty_);
  }

  [[nodiscard]] double share_of_input(int pin, const Energy& energy) const {
    if (!energy.when) return 1;
    const double holds = energy.when->probability(duty_);
    for (const int output : cell_.outputs) {
      if ((energy.when->support() >> output & 1) != 0)
        return sensitivity(output, pin).value_or(holds);
    }
    return holds;
  }

  [[nodiscard]] double share_of_output(int pin, const Energy& energy) const {
    const double otherwise = energy.when ? energy.when->probability(duty_) : 0.5;
    return sensitivity(pin, energy.related).value_or(otherwise);
  }

  const Cell& cell_;
  BusView nets_;
  const NetFacts& facts_;
  std::array<float, kMaxPins> duty_{};
};

}  // namespace

Cost cost_of(const Cell& cell, BusView nets, const NetFacts& facts) {
  const CellPower power(cell, nets, facts);
  Cost cost{.area_um2 = cell.area_um2, .leakage_uw = power.leakage_uw(), .cells = 1};
  for (const int pin : cell.inputs) cost.internal_uw += power.input_fj(pin) / facts.clock_ns;
  for (const int pin : cell.outputs) {
    cost.internal_uw += power.output_fj(pin) / facts.clock_ns;
    cost.switching_uw += power.switching_fj(pin) / facts.clock_ns;
  }
  return cost;
}

}  // namespace scgen::estimator
