#pragma once

// Whole runs of a design on batch after batch of stimuli. The results are those of a Simulator,
// several times sooner. No unit feeds an earlier one, so each can run a block of cycles while its
// state and operands are in the cache. docs/performance.md describes the rest.

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <vector>

#include "scgen/simulate/arena.h"
#include "scgen/simulate/simulator.h"

namespace scgen {

/// A program's work, in the order that runs fastest. It is immutable, so threads may share it.
class Schedule {
 public:
  /// A batch of fewer than the program's lanes costs less where units differ only in their inputs
  /// with lanes. `probes` are the nets to be read besides the top module's outputs.
  Schedule(const Program& program, std::size_t wanted_lanes, BusView probes = {});

  /// The wanted ones rounded up to a power of two, from 64 to the program's.
  [[nodiscard]] int lanes() const;
  /// Vector logic instructions in one cycle, shared logic aside.
  [[nodiscard]] std::uint64_t operations_per_cycle() const;

  struct Tasks;

 private:
  friend class SharedTrace;
  friend class BatchSimulator;
  std::shared_ptr<const Tasks> tasks_;
};

/// What is the same in every batch.
struct SharedScript {
  int cycles = 0;
  /// A new simulator of the program. Only the state of its shared units may have been set.
  std::function<Simulator()> start;
  /// Sets the shared inputs before a cycle.
  std::function<void(Simulator&, int cycle)> set_inputs;
};

/// What the shared logic gives the rest, through a whole run. Threads may share it.
class SharedTrace {
 public:
  /// It is recorded here if that takes at most `most_bytes`, and else made anew for each batch.
  SharedTrace(const Schedule& schedule, SharedScript script, std::size_t most_bytes);

 private:
  friend class BatchSimulator;
  using Block = std::vector<std::uint8_t>;  // for each recorded net, a bit for each cycle

  void for_each_block(const std::function<void(const Block&)>& use) const;

  std::shared_ptr<const Schedule::Tasks> tasks_;
  SharedScript script_;
  std::vector<Block> recording_;
};

class BatchSimulator {
 public:
  using CycleHook = std::function<void(int cycle)>;

  explicit BatchSimulator(const Schedule& schedule);

  /// As Simulator::set_state, for the start of every run. Shared units are left to the script.
  void preset(std::size_t unit, const std::vector<bool>& bits);

  /// One batch, from inputs and all other flip-flops at 0. Each hook is called for every cycle in
  /// turn, but `feed` is up to a block ahead of `observe`.
  void run(const SharedTrace& trace, const CycleHook& feed, const CycleHook& observe);

  /// In `feed`: sets a top-level input that is not shared, from lanes() / 64 words. It holds until
  /// it is set again.
  void set(Net input, std::span<const std::uint64_t> lanes);

  /// In `observe`, or for the last cycle after a run: the lanes of an output or a probe.
  [[nodiscard]] std::span<const std::uint64_t> get(Net net) const;
  [[nodiscard]] std::uint64_t get_lane(BusView nets, int lane) const;
  /// Likewise, but quicker: the first 64 lanes of each of the schedule's probes from `first`.
  void get_probes(std::size_t first, std::span<std::uint64_t> words) const;

 private:
  /// How a task's outputs go through the present block.
  enum class Pace : std::uint8_t { moving, steady, steady_in_first_frame };

  [[nodiscard]] std::byte* frame(int cycle) const;
  [[nodiscard]] const std::byte* lanes_of(std::size_t probe) const;
  void reset();
  void feed_block(int first, int cycles, const CycleHook& feed);
  void run_block(const SharedTrace::Block& shared);
  void run_task(std::size_t index, const SharedTrace::Block& shared);
  void fill_frames(std::size_t task);

  std::shared_ptr<const Schedule::Tasks> tasks_;
  Arena frames_;  // the nets, for each cycle of a block
  Arena state_;
  Arena workspace_;  // of a gang
  Arena scratch_;    // of a kernel
  std::vector<Pace> paces_;
  std::vector<std::byte> state_before_;
  std::map<std::size_t, std::vector<bool>> presets_;
  SharedTrace::Block shared_probes_;
  int cycle_ = 0;         // of the block, for set and get
  int stale_frames_ = 0;  // those yet to get the inputs that were last set
};

}  // namespace scgen
