#pragma once

#include <memory>
#include <span>
#include <vector>

#include "scgen/estimate/timed/gate_shape.h"
#include "scgen/estimate/timed/waves.h"
#include "scgen/estimate/tools/opensta.h"

namespace scgen::estimator {

/// Carries changes through a netlist with the library's delays, by pin, edge and state, under
/// Verilog's rules for module paths: the least delay counts when inputs change together, and a
/// pulse shorter than its delay is dropped. Each gate handles all its events before the next gate
/// runs, so no event queue is needed. A stored bit changes at tick 0, and passes no glitch.
///
/// It is immutable, so threads may share it. The library must outlive it.
class TimedSimulator {
 public:
  /// `wire_ns` is the delay to each of the netlist's pins, or empty.
  TimedSimulator(const CellNetlist& netlist, const Library& library,
                 std::span<const NetTiming> timing, std::span<const float> wire_ns, double tick_ns);

  /// The nets that no gate drives, and that a caller must set: ports, stored bits and buses.
  [[nodiscard]] const Bus& sources() const { return sources_; }
  /// Sets every other net.
  void run(Waves& waves) const;
  /// Sets `net` and what it depends on, unless they are set.
  void reach(Waves& waves, Net net) const;

 private:
  struct Gate {
    std::shared_ptr<const GateShape> shape;
    std::uint32_t first_input = 0;  // in inputs_
    std::size_t first_delay = 0;    // in delays_
    std::array<Net, GateShape::kMostOutputs> outputs{};
  };
  struct Input {
    Net net = 0;
    Event wire_ticks = 0;
  };

  void run(const Gate& gate, Waves& waves) const;
  /// `kInputs` is 0 where it is not worth a version of its own.
  template <int kInputs, int kOutputs>
  void run_as(const Gate& gate, Waves& waves) const;

  std::vector<Gate> gates_;  // each after those that feed it
  std::vector<Input> inputs_;
  std::vector<Event> delays_;  // of each gate, beside GateShape::path_at
  std::vector<int> driver_;    // by net; -1 for a source
  Bus sources_;
};

}  // namespace scgen::estimator
