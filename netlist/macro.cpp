#include "scgen/netlist/macro.h"

#include <fmt/core.h>

#include <numeric>

#include "scgen/netlist/builder.h"
#include "scgen/support/error.h"

namespace scgen {

std::string name_of(const Macro& shape) {
  return fmt::format("sram_{}x{}_m{}", shape.words, shape.bits, shape.part_bits);
}

ModulePtr macro_module(const Macro& shape, std::string kind) {
  if (shape.words < 1 || shape.bits < 1 || shape.part_bits < 1 || shape.bits % shape.part_bits != 0)
    fail("{} is no shape for a macro", name_of(shape));
  Module module{name_of(shape), std::move(kind)};
  const auto port = [&](std::string name, int width, std::string meaning) {
    Bus nets(width);
    std::iota(nets.begin(), nets.end(), module.net_count);
    module.net_count += width;
    return Port{std::move(name), std::move(nets), std::move(meaning)};
  };
  module.inputs = {
      port("enable", 1, "reads or writes on the clock edge"),
      port("write", 1, "1 writes, 0 reads"),
      port("address", bits_for(shape.words - 1), ""),
      port("mask", shape.parts(), fmt::format("each 1 writes its {} bits", shape.part_bits)),
      port("data", shape.bits, ""),
  };
  module.outputs = {port("word", shape.bits, "valid only in the cycle after a read")};
  module.clocked = true;
  module.macro = shape;
  return std::make_shared<const Module>(std::move(module));
}

}  // namespace scgen
