#pragma once

// A Schedule from inside.
//
//   block  cycles that a task runs before the next task starts
//   frame  the nets with lanes in one cycle of a block; a dead net's slot is used again
//   part   the bytes of a slot that hold one net; a narrow batch has several in a slot

#include <array>
#include <deque>
#include <unordered_map>
#include <variant>

#include "scgen/simulate/batch.h"
#include "scgen/simulate/layout.h"

namespace scgen {

inline constexpr int kBlockCycles = 8;  // so a shared net takes a byte
inline constexpr std::size_t kCacheLine = 64;

/// Each control (wiring.h) doubles a module's kernels.
inline constexpr std::size_t kMostControls = 2;

struct Range {
  std::size_t first = 0;
  std::size_t size = 0;

  template <class T>
  [[nodiscard]] std::span<const T> of(const std::vector<T>& all) const {
    return std::span(all).subspan(first, size);
  }
};

/// Calls of one kernel.
struct Invocation {
  /// For each case of the task's recorded nets, which are its controls; the first is bit 0.
  using Cases = std::array<const Executable*, 1 << kMostControls>;

  Cases code{};
  std::size_t arguments = 0;  // where they start in Tasks::arguments
  std::size_t count = 0;
};

/// Its lists lie end to end with those of the other tasks, or it would wait for memory on each.
struct Task {
  /// The top module's inputs, which the caller sets.
  struct Inputs {};
  /// Each recorded net as a slot of zeros or ones.
  struct Spread {
    std::size_t slot_bytes = 0;
  };
  /// A gang's choices among variants, from one or two planes of recorded nets.
  struct Choose {};
  /// Parts from anywhere in the frame, put in a row.
  struct Gather {
    Range parts;  // in Tasks::tables
  };
  /// Units, or the stages of a gang.
  struct Run {
    Range invocations;
    bool is_macro = false;
  };

  std::variant<Inputs, Spread, Choose, Gather, Run> work;
  Range outputs;    // bytes of a frame
  Range recorded;   // what it reads of the shared trace
  Range state;      // bytes
  Range producers;  // the tasks whose outputs it reads
};

struct Probe {
  std::uint32_t offset = 0;  // in a frame, or in Tasks::shared_probes
  bool shared = false;
};

struct Schedule::Tasks {
  std::shared_ptr<const Program::Layout> layout;
  std::uint32_t part_bytes = 0;
  std::vector<Task> in_order;  // the first is Task::Inputs
  std::vector<std::uint32_t> producers;
  std::vector<Invocation> invocations;
  std::vector<std::uint32_t> arguments;
  std::vector<std::uint32_t> tables;
  std::deque<Executable> executables;
  std::vector<std::uint32_t> recorded;            // shared slots in a Simulator's arena
  std::unordered_map<Net, std::uint32_t> inputs;  // their offsets in a frame
  std::vector<Probe> probes;                      // and then the outputs
  std::unordered_map<Net, std::uint32_t> probe_of;
  Range shared_probes;                // in `recorded`
  std::vector<std::size_t> state_of;  // where each unit's starts
  std::vector<std::uint32_t> probed_tasks;
  std::size_t frame_bytes = 0;
  std::size_t state_bytes = 0;
  std::size_t workspace_bytes = 0;
  std::size_t scratch_bytes = 0;
  std::uint64_t operations_per_cycle = 0;
};

}  // namespace scgen
