#pragma once

#include <iosfwd>
#include <string>
#include <vector>

#include "scgen/netlist/module.h"

namespace scgen {

struct VerilogOptions {
  std::string top;                  // the top module's name; by default its own, prefixed
  std::string prefix;               // starts every other module's name
  std::vector<std::string> header;  // comment lines
  bool sram_models = true;          // without them, SRAMs are left to another file
};

/// Refuses a top name or prefix that is no identifier or that makes two names collide.
void check(const Module& top, const VerilogOptions& options);

/// The name that `module` has in the Verilog of `top`.
[[nodiscard]] std::string verilog_name(const Module& module, const Module& top,
                                       const VerilogOptions& options);

/// Self-contained structural Verilog-2001, each distinct module once. Only flip-flops, latches
/// and SRAMs are behavioural.
void write_verilog(std::ostream& out, const Module& top, const VerilogOptions& options = {});

/// The SRAMs of a design alone: as simulation models, or as empty black boxes.
void write_srams(std::ostream& out, const Module& top, const VerilogOptions& options,
                 bool black_boxes);

}  // namespace scgen
