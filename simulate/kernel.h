#pragma once

// One cycle of one module as straight-line code, before registers and addresses are chosen.

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <tuple>
#include <vector>

#include "scgen/netlist/module.h"
#include "scgen/simulate/simulator.h"

namespace scgen {

/// A kernel's arguments are rows of slots in the arena: these three, then the input ports.
enum Argument : std::uint32_t { kOutputs, kState, kZeroSlot, kFirstPort };

struct Slot {
  std::uint32_t argument = 0;
  std::uint32_t index = 0;
};

using ValueId = std::uint32_t;

/// A function of up to three values. Bit (a + 2b + 4c) of the table is its result.
struct Lut {
  std::array<ValueId, 3> in{};
  std::uint8_t arity = 0;
  std::uint8_t table = 0;

  [[nodiscard]] std::span<const ValueId> inputs() const { return std::span(in).first(arity); }
};

struct Step {
  Lut lut;
  bool is_store = false;
  ValueId result = 0;  // unless it is a store
  Slot target;         // of a store, whose value is lut.in[0]
};

struct Kernel {
  std::vector<Slot> sources;  // value i is read from sources[i]; steps make the others
  std::vector<Step> steps;
  ValueId value_count = 0;
  std::uint32_t state_bits = 0;
  std::uint32_t logic_steps = 0;
};

/// The tables that a kernel made without `three_inputs` keeps to.
enum SimpleTable : std::uint8_t {
  kNot = 0x55,
  kAnd = 0x88,
  kOr = 0xee,
  kXor = 0x66,
  kOnlyFirst = 0x22,
  kOnlySecond = 0x44,
};

/// With `three_inputs`, neighbouring gates fuse into any function of three values.
[[nodiscard]] Kernel make_kernel(const Module& module, bool three_inputs);

inline constexpr std::uint32_t kNever = ~std::uint32_t{0};

/// For each input of each step, the next step that reads the same value, or kNever.
[[nodiscard]] std::vector<std::array<std::uint32_t, 3>> next_uses(const Kernel& kernel);

/// How a kernel finds the slots of one argument.
struct Access {
  bool shared = false;     // four bytes, all zeros or all ones, instead of a bit per lane
  bool contiguous = true;  // the argument is an arena offset, not the start of a table of them

  bool operator<(const Access& other) const {
    return std::tie(shared, contiguous) < std::tie(other.shared, other.contiguous);
  }
};

inline constexpr std::uint32_t kSharedSlotBytes = 4;

struct Executable {
  using Signature = void(std::byte* arena, const std::uint32_t* tables,
                         const std::uint32_t* arguments, std::byte* scratch);
  std::function<Signature> run;
  std::size_t scratch_bytes = 0;
};

[[nodiscard]] inline std::uint32_t slot_bytes(Isa isa) { return isa == Isa::avx2 ? 32 : 64; }

[[nodiscard]] Executable interpret(const Kernel& kernel, const std::vector<Access>& access);
/// Machine code for AVX2 or AVX-512.
[[nodiscard]] Executable assemble(const Kernel& kernel, const std::vector<Access>& access, Isa isa);
/// In place of a kernel, for a Module::macro.
[[nodiscard]] Executable macro_executable(const Macro& shape, const std::vector<Access>& access,
                                          Isa isa);

}  // namespace scgen
