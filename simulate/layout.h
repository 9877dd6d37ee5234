#pragma once

// Where a compiled design keeps its nets. A simulator owns one arena; these are offsets into it.

#include <deque>

#include "scgen/simulate/kernel.h"

namespace scgen {

/// Shared slots are recorded eight to a byte.
inline constexpr std::uint32_t kChunkBytes = 8 * kSharedSlotBytes;

struct Program::Layout {
  struct Call {
    const Executable* code = nullptr;
    std::uint32_t arguments = 0;  // where they start in `arguments`
    std::uint32_t state_bits = 0;
    bool shared = false;
  };
  /// A shared net that is also needed with a bit per lane.
  struct Widening {
    std::uint32_t from = 0;
    std::uint32_t to = 0;
  };

  ModulePtr top;
  Elaboration design;
  Isa isa = Isa::portable;
  std::uint32_t slot_bytes = 0;
  std::vector<std::uint32_t> offset;  // of each net; nets with lanes reuse those of dead ones
  std::vector<bool> shared;           // of each net
  std::vector<Call> calls;            // one per unit
  std::vector<std::uint32_t> arguments;
  std::vector<std::uint32_t> tables;
  std::deque<Executable> executables;
  std::vector<Widening> widenings;
  std::vector<std::uint32_t> recorded_chunks;  // those that hold shared nets which the rest reads
  std::size_t scratch = 0;                     // its offset, after every slot
  std::size_t arena_bytes = 0;
  std::uint64_t operations_per_cycle = 0;
};

}  // namespace scgen
