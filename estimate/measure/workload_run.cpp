#include "scgen/estimate/measure/workload_run.h"

#include <algorithm>

#include "scgen/estimate/measure/stimulus.h"
#include "scgen/simulate/batch.h"

namespace scgen::estimator {
namespace {

/// Sets the inputs that are shared, or else the others, where they have changed. They start at 0.
class InputFeed {
 public:
  InputFeed(const Elaboration& design, const Workload& workload, bool shared)
      : ports_(design.inputs), workload_(workload), shared_(shared) {}

  void set(auto& simulator, int step) {
    std::vector<std::uint64_t> words = inputs_in(workload_, ports_, step - workload_.warm_up);
    before_.resize(words.size());
    std::size_t bit = 0;
    for (const Port& port : ports_) {
      const bool shared = std::ranges::count(workload_.shared_inputs, port.name) > 0;
      for (const Net net : port.nets) {
        if (shared == shared_ && words[bit] != before_[bit]) simulator.set(net, {&words[bit], 1});
        ++bit;
      }
    }
    before_ = std::move(words);
  }

 private:
  const std::vector<Port>& ports_;
  const Workload& workload_;
  bool shared_;
  std::vector<std::uint64_t> before_;
};

}  // namespace

void run_workload(const Program& program, const Workload& workload, BusView probes,
                  const ProbeObserver& observer) {
  const Elaboration& design = program.design();
  const Schedule schedule(program, 64, probes);
  BatchSimulator batch(schedule);
  for (std::size_t unit = 0; unit < design.units.size(); ++unit) {
    const auto state = workload.initial_state.find(design.units[unit].path);
    if (state != workload.initial_state.end()) batch.preset(unit, state->second);
  }
  InputFeed shared(design, workload, true);
  InputFeed others(design, workload, false);
  const SharedScript script{workload.warm_up + workload.cycles,
                            [&] { return start_workload(program, workload); },
                            [&](Simulator& simulator, int step) { shared.set(simulator, step); }};
  std::vector<std::uint64_t> probed(probes.size());
  batch.run(
      SharedTrace(schedule, script, 0), [&](int step) { others.set(batch, step); },
      [&](int step) {
        batch.get_probes(0, probed);
        observer(step - workload.warm_up, probed);
      });
}

}  // namespace scgen::estimator
