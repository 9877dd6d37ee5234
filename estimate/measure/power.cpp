#include "scgen/estimate/measure/power.h"

#include <algorithm>
#include <map>

namespace scgen::estimator {
namespace {

using States = std::vector<std::uint32_t>;

bool are_alternatives(const Energy& a, const Energy& b) {
  return a.related == b.related && a.supply == b.supply;
}

/// Where `energy` applies. A table with no `when` takes the states that the others leave.
States states_of(const Energy& energy, const Pin& pin, const CellStates& states) {
  const auto holds = [&](const Energy& table, std::size_t state) {
    return table.when && are_alternatives(table, energy) && states.holds(*table.when, state);
  };
  States found;
  for (std::uint32_t state = 0; state < states.size(); ++state) {
    const auto taken = [&](const Energy& other) { return holds(other, state); };
    if (energy.when ? holds(energy, state) : std::ranges::none_of(pin.energies, taken))
      found.push_back(state);
  }
  return found;
}

/// Keeps the states in which a change of `input` changes `output`.
void keep_sensitive(States& found, const CellStates& states, int input, int output) {
  const auto free = std::ranges::find(states.free_pins(), input);
  if (free == states.free_pins().end()) return;
  const std::uint32_t flip = 1U << (free - states.free_pins().begin());
  std::erase_if(found, [&](std::uint32_t state) {
    return states.is_high(output, state) == states.is_high(output, state ^ flip);
  });
}

}  // namespace

std::vector<Activity> with_glitches(std::vector<Activity> settled,
                                    std::span<const float> glitches) {
  for (std::size_t net = 0; net < glitches.size(); ++net) settled[net].toggles += glitches[net];
  return settled;
}

/// One use of the cell. Energies are in fJ a cycle.
class PowerModel::Use {
 public:
  Use(const PowerModel& model, BusView nets, const NetFacts& facts)
      : model_(model), cell_(*model.cell_), nets_(nets), facts_(facts) {
    chances_.reserve(model.leakage_uw_.size());
    chances_.push_back(1);
    for (const int pin : model.free_pins_) {
      const double duty = facts.activity[nets[pin]].duty;
      for (std::size_t state = 0, size = chances_.size(); state < size; ++state) {
        chances_.push_back(chances_[state] * duty);
        chances_[state] *= 1 - duty;
      }
    }
  }

  [[nodiscard]] double leakage_uw() const {
    double uw = 0;
    for (std::size_t i = 0; i < chances_.size(); ++i) uw += chances_[i] * model_.leakage_uw_[i];
    return uw;
  }

  /// For one toggle. A table with a related pin counts by how often that pin is the cause in the
  /// table's states, and any other by how often its states hold.
  [[nodiscard]] double internal_fj(int pin) const {
    struct Mean {
      double sum = 0;
      double weight = 0;
    };
    std::map<std::string_view, Mean> by_supply;
    double fj = 0;
    const Pin& own = cell_.pins[pin];
    for (std::size_t i = 0; i < own.energies.size(); ++i) {
      const Energy& energy = own.energies[i];
      const Table& table = model_.tables_[pin][i];
      double chance = 0;
      for (const std::uint32_t state : table.states) chance += chances_[state];
      if (!own.is_output() || energy.related < 0) {
        if (chance > 0) fj += chance * mean_fj(energy, pin, own.is_output() ? load_ff(pin) : 0);
        continue;
      }
      // Pins are not truly independent, so a state that seems impossible keeps a little weight.
      const double weight =
          facts_.activity[nets_[energy.related]].toggles * (chance + 1e-9) * table.weight;
      Mean& mean = by_supply[energy.supply];
      if (weight > 0) mean.sum += weight * mean_fj(energy, energy.related, load_ff(pin));
      mean.weight += weight;
    }
    for (const auto& [supply, mean] : by_supply) fj += mean.weight > 0 ? mean.sum / mean.weight : 0;
    return fj;
  }

  [[nodiscard]] double load_ff(int pin) const { return facts_.timing[nets_[pin]].load_ff; }

 private:
  [[nodiscard]] double mean_fj(const Energy& energy, int cause, double load) const {
    const auto& slew = facts_.timing[nets_[cause]].slew_ns;
    return (energy.fj(kRise, slew[energy.inverting ? kFall : kRise], load) +
            energy.fj(kFall, slew[energy.inverting ? kRise : kFall], load)) /
           2;
  }

  const PowerModel& model_;
  const Cell& cell_;
  BusView nets_;
  const NetFacts& facts_;
  std::vector<double> chances_;  // by state
};

PowerModel::PowerModel(const Cell& cell) : cell_(&cell) {
  const CellStates states(cell);
  free_pins_ = states.free_pins();
  for (std::size_t state = 0; state < states.size(); ++state)
    leakage_uw_.push_back(leakage_in(states, state));
  for (int index = 0; index < std::ssize(cell.pins); ++index) {
    const Pin& pin = cell.pins[index];
    std::vector<Table>& tables = tables_.emplace_back();
    for (const Energy& energy : pin.energies) {
      Table& table = tables.emplace_back(Table{states_of(energy, pin, states)});
      if (!pin.is_output() || energy.related < 0 || cell.memory) continue;
      keep_sensitive(table.states, states, energy.related, index);
      // As in OpenSTA, an input counts as a cause once for each table that it has.
      table.weight = static_cast<double>(std::ranges::count_if(
          pin.energies, [&](const Energy& other) { return are_alternatives(energy, other); }));
    }
  }
}

/// Each supply has its own states and its own default. The cell's mean stands in where none gives
/// a figure.
double PowerModel::leakage_in(const CellStates& states, std::size_t state) const {
  struct Supply {
    double stated_uw = 0;
    int stated = 0;
    std::optional<double> default_uw;
  };
  std::map<std::string_view, Supply> supplies;
  for (const Leakage& leakage : cell_->leakages) {
    if (leakage.is_default) {
      std::optional<double>& uw = supplies[leakage.supply].default_uw;
      uw = uw.value_or(0) + leakage.uw;
    } else if (states.holds(leakage.when, state)) {
      supplies[leakage.supply].stated_uw += leakage.uw;
      ++supplies[leakage.supply].stated;
    }
  }
  double uw = supplies.empty() ? cell_->leakage_uw : 0;
  for (const auto& [name, supply] : supplies)
    uw += supply.stated > 0 ? supply.stated_uw / supply.stated : supply.default_uw.value_or(0);
  return uw;
}

Cost PowerModel::cost(BusView nets, const NetFacts& facts) const {
  const Use use(*this, nets, facts);
  Cost cost{.area_um2 = cell_->area_um2, .leakage_uw = use.leakage_uw(), .cells = 1};
  for (int index = 0; index < std::ssize(cell_->pins); ++index) {
    const Pin& pin = cell_->pins[index];
    const Net net = nets[index];
    const double glitches_per_ns =
        facts.glitches.empty() ? 0 : facts.glitches[net] / facts.clock_ns;
    const double per_ns = facts.activity[net].toggles / facts.clock_ns + glitches_per_ns;
    if (per_ns == 0 || pin.role == Pin::Role::state) continue;
    const double internal_fj = use.internal_fj(index);
    const double fj_per_ff = pin.is_output() ? 0.5 * pin.volts * pin.volts : 0;
    cost.internal_uw += per_ns * internal_fj;
    cost.switching_uw += per_ns * fj_per_ff * use.load_ff(index);
    cost.wire_uw += per_ns * fj_per_ff * facts.timing[net].wire_ff;
    cost.glitch_uw += glitches_per_ns * (internal_fj + fj_per_ff * use.load_ff(index));
  }
  return cost;
}

Cost cost_of(const Cell& cell, BusView nets, const NetFacts& facts) {
  return PowerModel(cell).cost(nets, facts);
}

}  // namespace scgen::estimator
