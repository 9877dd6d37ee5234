#pragma once

// Cycle-by-cycle execution of any netlist, on many stimuli at once.
//
//   lane    one of the stimuli; a net holds one bit per lane
//   shared  an input that is the same in every lane, and all logic that only such inputs feed.
//           That logic runs once, not once per lane, and can be recorded and replayed.
//
// Nets and units are those of the design's Elaboration. Flip-flops start at 0. Whole runs whose
// inputs are known beforehand are several times faster with batch.h.

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "scgen/netlist/elaborate.h"
#include "scgen/simulate/arena.h"

namespace scgen {

enum class Isa { portable, avx2, avx512 };

/// The instruction sets this processor runs, slowest first.
[[nodiscard]] std::vector<Isa> supported_isas();
/// $SCGEN_ISA (portable, avx2 or avx512) if set, else the fastest.
[[nodiscard]] Isa default_isa();
[[nodiscard]] std::string_view name_of(Isa isa);

/// A compiled design. It is immutable, so threads may share it.
class Program {
 public:
  explicit Program(ModulePtr top, const std::vector<std::string>& shared_inputs = {},
                   Isa isa = default_isa());

  [[nodiscard]] const Elaboration& design() const;
  /// A port of the top module, on the design's nets.
  [[nodiscard]] const Bus& port(std::string_view name) const;
  /// A multiple of 64.
  [[nodiscard]] int lanes() const;
  /// Vector logic instructions in one cycle, shared logic aside.
  [[nodiscard]] std::uint64_t operations_per_cycle() const;

  struct Layout;

 private:
  friend class Simulator;
  friend class Schedule;
  std::shared_ptr<const Layout> layout_;
};

/// What the shared logic gave the rest in one cycle.
using SharedValues = std::vector<std::uint8_t>;

class Simulator {
 public:
  /// Called in a step just after a watched unit has run, when get() sees its inputs and outputs.
  using Observer = std::function<void(std::size_t unit)>;

  explicit Simulator(const Program& program);

  /// Sets a top-level input bit from lanes() / 64 words. A shared input takes lane 0.
  void set(Net input, std::span<const std::uint64_t> lanes);
  /// Sets a whole input port that is not shared, from lanes() / 64 words for each bit.
  void set_port(BusView port, std::span<const std::uint64_t> lanes);
  /// Sets up to 64 input bits, in every lane.
  void set_all(BusView inputs, std::uint64_t value);
  /// Sets up to 64 input bits, in one lane.
  void set_lane(BusView inputs, int lane, std::uint64_t value);

  /// 64 lanes, from lane 64 * `word`, of a top-level port's net as the last step saw it.
  [[nodiscard]] std::uint64_t get(Net net, int word = 0) const;
  [[nodiscard]] std::uint64_t get_lane(BusView nets, int lane) const;

  /// Sets a unit's flip-flops in every lane, in the order of its flattened module's gates.
  void set_state(std::size_t unit, const std::vector<bool>& bits);
  [[nodiscard]] std::size_t state_bits(std::size_t unit) const;
  /// The first 64 lanes of one of them, as the next step will see it.
  [[nodiscard]] std::uint64_t get_state(std::size_t unit, std::size_t bit) const;
  void watch(const std::vector<std::size_t>& units, Observer observer);

  /// One cycle: the logic settles on the current inputs and state, and then the clock ticks.
  /// Outputs keep their values from before the tick.
  void step();
  /// One cycle of the shared logic alone.
  [[nodiscard]] SharedValues step_shared();
  /// One cycle of the rest, on what step_shared gave in any simulator of this program.
  void step_lanes(const SharedValues& shared);

 private:
  friend class SharedSpans;

  void run(std::size_t unit);
  void run_unless_settled(std::size_t unit);
  void run_shared();
  void run_lanes();

  std::shared_ptr<const Program::Layout> layout_;
  Arena arena_;
  std::vector<bool> watched_;
  std::vector<bool> settled_;  // shared units whose last step left their state as it was
  std::vector<std::uint64_t> last_inputs_;
  Observer observer_;
};

}  // namespace scgen
