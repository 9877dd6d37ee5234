// One cycle of an SRAM macro. Its state is far too large to pass through a kernel.

#include "scgen/netlist/macro.h"

#include <bit>
#include <cstring>

#include "scgen/simulate/kernel.h"

namespace scgen {
namespace {

/// The lanes of a slot are taken a `Word` at a time.
template <typename Word>
class MacroCycle {
 public:
  MacroCycle(const Macro& shape, const std::vector<Access>& access, const Calls& call,
             std::size_t slot_bytes)
      : shape_(shape), access_(access), call_(call), slot_bytes_(slot_bytes) {}

  void run() {
    std::byte* outputs = call_.arena + call_.arguments[kOutputs];
    std::memcpy(outputs, row(shape_.words), shape_.bits * slot_bytes_);
    for (cycle_ = 0; cycle_ < call_.cycles; ++cycle_) {
      if (!tick() || cycle_ + 1 == call_.cycles) continue;
      for (std::size_t at = 0; at < shape_.bits * slot_bytes_; at += sizeof(Word))
        blend(outputs + at, load(row(shape_.words) + at), ~Word{1} << cycle_);
    }
  }

 private:
  /// Returns whether any lane was enabled.
  bool tick() {
    bool enabled = false;
    for (std::size_t at = 0; at < slot_bytes_; at += sizeof(Word)) {
      // Lanes with one address go together, and mostly all have the same.
      for (Word left = input(kMacroEnable, 0, at); left != 0;) {
        const int first = std::countr_zero(left);
        Word lanes = left;
        std::size_t address = 0;
        for (int bit = 0; bit < address_bits(); ++bit) {
          const Word values = input(kMacroAddress, bit, at);
          const bool is_set = ((values >> first) & 1) != 0;
          lanes &= is_set ? values : ~values;
          address |= std::size_t{is_set} << bit;
        }
        left &= ~lanes;
        enabled = true;
        if (address < static_cast<std::size_t>(shape_.words)) use(address, lanes, at);
      }
    }
    return enabled;
  }

  static Word load(const std::byte* from) {
    Word word = 0;
    std::memcpy(&word, from, sizeof word);
    return word;
  }

  static void blend(std::byte* to, Word values, Word lanes) {
    const Word word = (load(to) & ~lanes) | (values & lanes);
    std::memcpy(to, &word, sizeof word);
  }

  [[nodiscard]] int address_bits() const {
    return std::max(1, static_cast<int>(std::bit_width(shape_.words - 1U)));
  }

  [[nodiscard]] std::byte* row(std::size_t word) const {
    return call_.state + call_.arguments[kState] + word * shape_.bits * slot_bytes_;
  }

  [[nodiscard]] Word input(MacroPort port, std::size_t bit, std::size_t at) const {
    const std::uint32_t argument = kFirstPort + std::uint32_t{port};
    const bool shared = access_[argument].shared;
    const std::uint32_t start = call_.arguments[argument];
    const std::byte* slot =
        call_.arena + (access_[argument].contiguous
                           ? start + bit * (shared ? kSharedSlotBytes : slot_bytes_)
                           : call_.tables[start + bit]);
    if (!shared) return load(slot + at);
    std::uint32_t cycles = 0;
    std::memcpy(&cycles, slot, sizeof cycles);
    return ((cycles >> cycle_) & 1) != 0 ? ~Word{0} : Word{0};
  }

  void use(std::size_t address, Word lanes, std::size_t at) const {
    const Word writing = lanes & input(kMacroWrite, 0, at);
    for (int bit = 0; bit < shape_.bits; ++bit) {
      const std::size_t place = bit * slot_bytes_ + at;
      blend(row(shape_.words) + place, load(row(address) + place), lanes & ~writing);
      if (writing == 0) continue;
      blend(row(address) + place, input(kMacroData, bit, at),
            writing & input(kMacroMask, bit / shape_.part_bits, at));
    }
  }

  const Macro& shape_;
  const std::vector<Access>& access_;
  const Calls& call_;
  std::size_t slot_bytes_;
  int cycle_ = 0;
};

}  // namespace

Executable macro_executable(const Macro& shape, const std::vector<Access>& access, Isa isa) {
  return executable_of([shape, access, isa](Calls calls) {
    for (; calls.count > 0; --calls.count, calls.arguments += access.size()) {
      if (access[kOutputs].shared) {
        MacroCycle<std::uint32_t>(shape, access, calls, kSharedSlotBytes).run();
      } else {
        MacroCycle<std::uint64_t>(shape, access, calls, slot_bytes(isa)).run();
      }
    }
  });
}

}  // namespace scgen
