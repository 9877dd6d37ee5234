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
  struct Site {
    std::byte* arena;
    const std::uint32_t* tables;
    const std::uint32_t* arguments;
    std::size_t slot_bytes;
  };

  MacroCycle(const Macro& shape, const std::vector<Access>& access, const Site& site)
      : shape_(shape), access_(access), site_(site) {}

  void run() const {
    std::memcpy(site_.arena + site_.arguments[kOutputs], row(shape_.words),
                shape_.bits * site_.slot_bytes);
    for (std::size_t at = 0; at < site_.slot_bytes; at += sizeof(Word)) {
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
        if (address < static_cast<std::size_t>(shape_.words)) use(address, lanes, at);
      }
    }
  }

 private:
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
    return site_.arena + site_.arguments[kState] + word * shape_.bits * site_.slot_bytes;
  }

  [[nodiscard]] Word input(MacroPort port, std::size_t bit, std::size_t at) const {
    const std::uint32_t argument = kFirstPort + std::uint32_t{port};
    const auto [shared, contiguous] = access_[argument];
    const std::uint32_t start = site_.arguments[argument];
    const std::byte* slot =
        site_.arena + (contiguous ? start + bit * (shared ? kSharedSlotBytes : site_.slot_bytes)
                                  : site_.tables[start + bit]);
    if (shared) return *slot == std::byte{0} ? Word{0} : ~Word{0};
    return load(slot + at);
  }

  void use(std::size_t address, Word lanes, std::size_t at) const {
    const Word writing = lanes & input(kMacroWrite, 0, at);
    for (int bit = 0; bit < shape_.bits; ++bit) {
      const std::size_t place = bit * site_.slot_bytes + at;
      blend(row(shape_.words) + place, load(row(address) + place), lanes & ~writing);
      if (writing == 0) continue;
      blend(row(address) + place, input(kMacroData, bit, at),
            writing & input(kMacroMask, bit / shape_.part_bits, at));
    }
  }

  const Macro& shape_;
  const std::vector<Access>& access_;
  Site site_;
};

}  // namespace

Executable macro_executable(const Macro& shape, const std::vector<Access>& access, Isa isa) {
  return {[shape, access, isa](std::byte* arena, const std::uint32_t* tables,
                               const std::uint32_t* arguments, std::byte* /*scratch*/) {
    if (access[kOutputs].shared) {
      MacroCycle<std::uint32_t>(shape, access, {arena, tables, arguments, kSharedSlotBytes}).run();
    } else {
      MacroCycle<std::uint64_t>(shape, access, {arena, tables, arguments, slot_bytes(isa)}).run();
    }
  }};
}

}  // namespace scgen
