#include "scgen/netlist/port_widths.h"

#include <fmt/core.h>

namespace scgen {

std::vector<std::string> port_width_warnings(const Module& top) {
  constexpr std::size_t kWidestPortable = 65'536;  // IEEE 1364 lets a tool set its limit here
  std::vector<std::string> warnings;
  std::size_t widest = kWidestPortable;
  for (const Module* module : modules_of(top)) {
    for (const auto* side : {&module->inputs, &module->outputs}) {
      for (const Port& port : *side) {
        if (port.nets.size() <= widest) continue;
        widest = port.nets.size();
        warnings = {fmt::format(
            "the port {} of {} is {} bits wide, and Verilog tools need only support 65,536; if "
            "yours refuses it, make the design smaller",
            port.name, module->name, widest)};
      }
    }
  }
  return warnings;
}

}  // namespace scgen
