#include "scgen/estimate/roll_up/sampling.h"

#include <algorithm>
#include <map>
#include <utility>

#include "scgen/estimate/cells/cell_simulator.h"
#include "scgen/estimate/measure/workload_run.h"
#include "scgen/netlist/builder.h"
#include "scgen/support/progress.h"
#include "scgen/support/random.h"

namespace scgen::estimator {
namespace {

constexpr std::size_t kLanes = 64;
// A group gets as many sampled units as these allow. Large units need fewer, being averages
// themselves.
constexpr std::size_t kMostReplays = 4;
constexpr std::size_t kCellsPerGroup = 8192;
constexpr std::size_t kInputsPerGroup = 32768;
constexpr int kLongJobCycles = 8192;  // a longer job gets less of both, to bound the time

/// One mapped netlist running 64 samples.
struct Replay {
  std::size_t group;
  CellSimulator simulator;
  std::vector<std::uint64_t> inputs;
  std::vector<std::uint64_t> last_inputs;
  bool is_at_rest = false;           // as most of a folded network is, most of the time
  std::uint64_t cycles_at_rest = 0;  // that are yet to be counted

  void step() {
    const bool same_inputs = inputs == last_inputs;
    if (same_inputs && is_at_rest) {
      ++cycles_at_rest;
      return;
    }
    catch_up();
    simulator.step(inputs);
    is_at_rest = same_inputs && simulator.kept_its_state();
    last_inputs = inputs;
  }

  void catch_up() { simulator.repeat(std::exchange(cycles_at_rest, 0)); }
};

/// The lanes of a replay that follow one unit.
struct Tap {
  std::size_t replay;
  std::uint64_t lanes;
};

class Sampler {
 public:
  Sampler(const MappedUnits& units, const Workload& workload) : units_(units), workload_(workload) {
    for (std::size_t group = 0; group < units.grouping.groups.size(); ++group) add_group(group);
  }

  [[nodiscard]] std::vector<std::size_t> watched() const {
    std::vector<std::size_t> all;
    for (const auto& [unit, taps] : taps_) all.push_back(unit);
    return all;
  }

  void observe(std::span<const std::uint64_t> inputs, std::size_t unit) {
    for (const auto [replay, lanes] : taps_.at(unit)) {
      std::vector<std::uint64_t>& words = replays_[replay].inputs;
      for (std::size_t i = 0; i < inputs.size(); ++i) {
        words[i] = (words[i] & ~lanes) | (inputs[i] & lanes);
      }
    }
  }

  void step() {
    for (Replay& replay : replays_) replay.step();
  }

  void restart_counting() {
    for (Replay& replay : replays_) {
      replay.catch_up();
      replay.simulator.restart_counting();
    }
  }

  [[nodiscard]] std::vector<std::vector<Activity>> means() {
    std::vector<std::vector<Activity>> groups(units_.grouping.groups.size());
    for (Replay& replay : replays_) {
      replay.catch_up();
      const auto count =
          static_cast<float>(std::ranges::count(replays_, replay.group, &Replay::group));
      const std::vector<Activity> nets = replay.simulator.activity();
      std::vector<Activity>& mean = groups[replay.group];
      mean.resize(nets.size());
      for (std::size_t net = 0; net < nets.size(); ++net) {
        mean[net].toggles += nets[net].toggles / count;
        mean[net].duty += nets[net].duty / count;
      }
    }
    return groups;
  }

 private:
  void add_group(std::size_t index) {
    const Group& group = units_.grouping.groups[index];
    const CellNetlist& netlist = units_.netlist_of(group);
    const std::size_t inputs = units_.design.units[group.units[0]].inputs.size();
    const std::size_t size = group.units.size();
    const std::size_t thrift = 1 + 2 * (workload_.cycles / kLongJobCycles);
    // A stored bit is always 0 or always 1. The mean over several memories would make it look
    // random, and a flip-flop's clock energy depends on that.
    const bool stores = workload_.initial_state.contains(units_.design.units[group.units[0]].path);
    const std::size_t replays =
        stores ? 1
               : std::clamp<std::size_t>(kCellsPerGroup / thrift / (netlist.cells.size() + 1), 1,
                                         std::min(size, kMostReplays));
    const std::size_t samples =
        stores
            ? 1
            : std::clamp<std::size_t>(kInputsPerGroup / thrift / (inputs + 1), 8, replays * kLanes);
    // One unit at random from each stretch of the group; a fixed stride could match the design's.
    std::vector<std::size_t> chosen = group.units;
    if (samples < size) {
      chosen.clear();
      for (std::size_t i = 0; i < samples; ++i) {
        chosen.push_back(group.units[(i * size + random_.below(size)) / samples]);
      }
    }
    for (std::size_t replay = 0; replay < replays; ++replay) {
      replays_.push_back({index, {netlist, units_.library}, std::vector<std::uint64_t>(inputs)});
      std::map<std::size_t, std::uint64_t> lanes_of;
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        const std::size_t slot = replay * kLanes + lane;
        lanes_of[chosen[slot * chosen.size() / (replays * kLanes)]] |= std::uint64_t{1} << lane;
      }
      for (const auto& [unit, lanes] : lanes_of) tap(unit, lanes);
    }
  }

  void tap(std::size_t unit, std::uint64_t lanes) {
    taps_[unit].push_back({replays_.size() - 1, lanes});
    const auto state = workload_.initial_state.find(units_.design.units[unit].path);
    if (state == workload_.initial_state.end()) return;
    replays_.back().simulator.set_state(state->second, lanes);
  }

  const MappedUnits& units_;
  const Workload& workload_;
  Random random_{1};
  std::vector<Replay> replays_;
  std::map<std::size_t, std::vector<Tap>> taps_;  // by unit
};

}  // namespace

DesignActivity sample_activity(const Program& program, const MappedUnits& units,
                               const Workload& workload) {
  Sampler sampler(units, workload);
  MacroCounter macros(units.design);
  std::vector<std::size_t> watched = sampler.watched();
  std::ranges::copy(macros.units(), std::back_inserter(watched));
  const auto is_macro = [&](std::size_t unit) {
    return units.design.units[unit].module->macro.has_value();
  };
  Bus probes;
  for (const Port& port : units.design.inputs) append(probes, port.nets);
  std::vector first_probe{probes.size()};  // of each watched unit, and one past the last
  for (const std::size_t unit : watched) {
    append(probes, is_macro(unit) ? macros.probes(unit) : units.design.units[unit].inputs);
    first_probe.push_back(probes.size());
  }

  ToggleCounter inputs(first_probe[0]);
  Progress progress("Simulating", workload.warm_up + workload.cycles);
  run_workload(program, workload, probes, [&](int cycle, std::span<const std::uint64_t> probed) {
    if (cycle == 0) {
      inputs.restart();
      sampler.restart_counting();
      macros.restart();
    }
    inputs.sample(probed.first(first_probe[0]));
    for (std::size_t i = 0; i < watched.size(); ++i) {
      const auto own = probed.subspan(first_probe[i], first_probe[i + 1] - first_probe[i]);
      is_macro(watched[i]) ? macros.observe(own, watched[i]) : sampler.observe(own, watched[i]);
    }
    sampler.step();
    progress.advance();
  });
  return {inputs.activity(), sampler.means(), macros.activities()};
}

}  // namespace scgen::estimator
