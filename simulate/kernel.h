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

  bool operator==(const Slot&) const = default;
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

/// An input port of one bit whose value is known.
struct TiedPort {
  std::size_t port = 0;
  Net value = kZero;
};

[[nodiscard]] Kernel make_kernel(const Module& module, bool three_inputs,
                                 const std::vector<TiedPort>& tied);

inline constexpr std::uint32_t kNever = ~std::uint32_t{0};

/// For each input of each step, the next step that reads the same value, or kNever.
[[nodiscard]] std::vector<std::array<std::uint32_t, 3>> next_uses(const Kernel& kernel);

/// How a kernel finds the slots of one argument.
struct Access {
  bool shared = false;     // four bytes, all zeros or all ones, instead of a bit per lane
  bool contiguous = true;  // the argument is an arena offset, not the start of a table of them
  /// Unless 0, each slot is one of so many variants, which lie in rows from Calls::state. The
  /// argument is then a row of bytes in the arena, each how many kChoiceUnits into its row to look.
  std::uint32_t variants = 0;
  bool cached = false;  // of the state: there is no use in fetching what lies behind it

  bool operator<(const Access& other) const {
    return std::tie(shared, contiguous, variants, cached) <
           std::tie(other.shared, other.contiguous, other.variants, other.cached);
  }
};

inline constexpr std::uint32_t kSharedSlotBytes = 4;
inline constexpr std::uint32_t kChoiceUnit = 8;  // bytes

/// Runs of one kernel, one after another.
struct Calls {
  std::byte* arena = nullptr;
  std::byte* state = nullptr;  // what the argument kState is an offset from
  const std::uint32_t* tables = nullptr;
  const std::uint32_t* arguments = nullptr;  // of each run, end to end
  std::byte* scratch = nullptr;
  std::size_t count = 1;  // at least 1
  int cycles = 1;         // of a shared macro, with cycle c in bit c of its ports' slots
};

struct Executable {
  using Signature = void(std::byte* arena, const std::uint32_t* tables,
                         const std::uint32_t* arguments, std::byte* scratch);
  std::function<Signature> run;  // once, with its state in the arena
  std::size_t scratch_bytes = 0;
  std::function<void(const Calls&)> run_all;
};

[[nodiscard]] inline Executable executable_of(const auto& run_all, std::size_t scratch_bytes = 0) {
  const auto run = [run_all](std::byte* arena, const std::uint32_t* tables,
                             const std::uint32_t* arguments, std::byte* scratch) {
    run_all(Calls{arena, arena, tables, arguments, scratch});
  };
  return {run, scratch_bytes, run_all};
}

[[nodiscard]] inline std::uint32_t slot_bytes(Isa isa) { return isa == Isa::avx2 ? 32 : 64; }

[[nodiscard]] Executable interpret(const Kernel& kernel, const std::vector<Access>& access);
/// Machine code for AVX2 or AVX-512.
[[nodiscard]] Executable assemble(const Kernel& kernel, const std::vector<Access>& access, Isa isa);
[[nodiscard]] inline Executable compile(const Kernel& kernel, const std::vector<Access>& access,
                                        Isa isa) {
  return isa == Isa::portable ? interpret(kernel, access) : assemble(kernel, access, isa);
}
/// In place of a kernel, for a Module::macro.
[[nodiscard]] Executable macro_executable(const Macro& shape, const std::vector<Access>& access,
                                          Isa isa);

}  // namespace scgen
