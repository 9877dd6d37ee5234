#pragma once

// A single-port synchronous SRAM, as a memory compiler makes it. At a rising edge with `enable`:
//
//   write = 1   the parts of `data` whose `mask` line is 1 are stored at `address`
//   write = 0   the word at `address` is read, and stands on `word` for the next cycle
//
// In any other cycle nobody may rely on `word`. The simulator keeps the last one there, and the
// Verilog model makes it unknown.

#include <string>

#include "scgen/netlist/module.h"

namespace scgen {

/// The order of a macro's input ports.
enum MacroPort : std::uint8_t { kMacroEnable, kMacroWrite, kMacroAddress, kMacroMask, kMacroData };

/// Such as "sram_200x512_m32": words, bits, and the bits under a line of the mask.
[[nodiscard]] std::string name_of(const Macro& shape);

/// It is always a unit, so only modules that do nothing but wire instances may hold it.
[[nodiscard]] ModulePtr macro_module(const Macro& shape, std::string kind);

/// Its state in the simulator: every word, word 0 first, and then the one last read.
[[nodiscard]] inline std::size_t state_bits_of(const Macro& shape) {
  return (std::size_t{1} + shape.words) * shape.bits;
}

}  // namespace scgen
