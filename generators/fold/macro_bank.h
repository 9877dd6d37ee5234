#pragma once

// Equal macros side by side, for a memory that is too wide for one.

#include <string>

#include "scgen/generators/scope.h"

namespace scgen {

// The shapes that the SRAM model is calibrated on.
inline constexpr int kFewestMacroWords = 32;
inline constexpr int kMostMacroWords = 65536;
inline constexpr int kFewestMacroWordBits = 8;
inline constexpr int kFewestMacroBits = 512;

struct MacroBank {
  Macro shape;
  int count = 1;
};

/// For `words` words of `parts` parts, each of which can be written alone. Too small a memory is
/// filled up.
[[nodiscard]] MacroBank bank_for(int words, int parts, int part_bits);

struct BankPort {
  Net enable = kZero;
  Net write = kZero;
  Bus address;
  Bus mask;  // a line for each part
  Bus data;
};

/// Places the macros as `name`0, `name`1 and so on. Returns the word that was read.
[[nodiscard]] Bus add_bank(Scope& s, const std::string& name, const std::string& kind,
                           const MacroBank& bank, const BankPort& port, const Site& site);

}  // namespace scgen
