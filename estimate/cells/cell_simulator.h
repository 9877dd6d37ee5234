#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "scgen/estimate/cells/cell_netlist.h"
#include "scgen/simulate/activity.h"

namespace scgen::estimator {

inline constexpr Activity kClockActivity{2, 0.5};

/// Runs a netlist of library cells in 64 lanes, by their Liberty functions, and counts the toggles
/// of its settled values. Unlike a Module, such a netlist may hold latches, asynchronous resets,
/// three-state buses and gated, inverted or divided clocks. It must outlive the simulator.
class CellSimulator {
 public:
  CellSimulator(const CellNetlist& netlist, const Library& library);

  /// Sets the flip-flops in some lanes, given in the order of the source module's.
  void set_state(const std::vector<bool>& bits, std::uint64_t lanes = ~std::uint64_t{0});
  /// One cycle: the clock rises, except in the first, the data inputs change, and the clock falls.
  void step(std::span<const std::uint64_t> inputs);
  /// Whether that left every stored bit as it was.
  [[nodiscard]] bool kept_its_state() const { return kept_state_; }
  /// Counts the last cycle again, at the cost of one. It must have kept its state, on the inputs
  /// of the cycle before it.
  void repeat(std::uint64_t times);

  /// Leaves the cycles so far out of the activity.
  void restart_counting() { counter_.restart(); }

  [[nodiscard]] std::uint64_t get(Net net) const { return values_[net]; }
  [[nodiscard]] std::vector<Activity> activity() const;
  /// How often the nets settle in a cycle: twice if the clock's fall matters too.
  [[nodiscard]] int steps_in_cycle() const { return phased_ ? 2 : 1; }
  /// `observer` is called each time they have.
  void watch(std::function<void()> observer) { observer_ = std::move(observer); }

 private:
  struct Output {
    const Pin* pin;
    const Net* nets;
    Net net;
  };
  struct Store {
    const Memory* memory;
    const CellUse* use;
    const Net* nets;
    std::uint64_t clock = ~std::uint64_t{0};
    std::uint64_t next = 0;
  };

  [[nodiscard]] std::uint64_t value(const Function& function, const Net* nets) const;
  [[nodiscard]] bool needs_phases(const Library& library) const;
  void write(const Store& store, std::uint64_t state);
  void settle();
  void sample(std::uint64_t times);
  bool update_stores();
  void run_phase(std::uint64_t clock, std::uint64_t times);
  void run_cycle(std::uint64_t times);

  const CellNetlist* netlist_;
  Bus inputs_;
  std::vector<Output> outputs_;
  std::vector<Store> stores_;
  std::vector<std::uint64_t> values_;
  ToggleCounter counter_;
  std::function<void()> observer_;
  bool phased_ = false;  // both halves of a cycle have to be simulated
  bool started_ = false;
  bool kept_state_ = false;
};

}  // namespace scgen::estimator
