#include "scgen/generators/fold/macro_bank.h"

#include <algorithm>
#include <bit>

#include "scgen/netlist/macro.h"

namespace scgen {
namespace {

int divided_up(int whole, int parts) { return (whole + parts - 1) / parts; }

}  // namespace

MacroBank bank_for(int words, int parts, int part_bits) {
  // A macro that is much wider than deep is mostly sense amplifiers and drivers.
  const auto most_bits = static_cast<int>(std::clamp(std::bit_floor(1U * words), 64U, 256U));
  const int count = divided_up(parts, std::max(1, most_bits / part_bits));
  const int bits =
      part_bits * std::max(divided_up(parts, count), divided_up(kFewestMacroWordBits, part_bits));
  return {
      {std::max({words, kFewestMacroWords, divided_up(kFewestMacroBits, bits)}), bits, part_bits},
      count};
}

Bus add_bank(Scope& s, const std::string& name, const std::string& kind, const MacroBank& bank,
             const BankPort& port, const Site& site) {
  const Macro& shape = bank.shape;
  const ModulePtr macro = macro_module(shape, kind);
  const Bus address = resized(port.address, bits_for(shape.words - 1));
  const std::size_t count = bank.count;
  const auto masks = words_of(resized(port.mask, count * shape.parts()), shape.parts());
  const auto data = words_of(resized(port.data, count * shape.bits), shape.bits);
  Bus word;
  for (std::size_t i = 0; i < count; ++i) {
    append(word, s.instance(macro, name + std::to_string(i),
                            {{port.enable}, {port.write}, address, masks[i], data[i]}, site));
  }
  return resized(word, port.data.size());
}

}  // namespace scgen
