#include "scgen/flows/export/macros.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <sstream>

#include "scgen/netlist/builder.h"
#include "scgen/netlist/elaborate.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

struct Shape {
  const Module* wrapper = nullptr;
  Macro macro;
  int count = 0;
};

std::map<std::string, Shape> shapes_in(const Module& top, const VerilogOptions& names) {
  std::map<std::string, Shape> shapes;
  for (const Unit& unit : elaborate(top).units) {
    const std::optional<Macro>& macro = unit.module->macro;
    if (!macro) continue;
    const std::string name = verilog_name(*unit.module, top, names);
    ++shapes.try_emplace(name, Shape{unit.module, *macro}).first->second.count;
  }
  return shapes;
}

Blanks blanks_of(const std::string& name, const Shape& shape, const SramEstimate& sram) {
  const auto [words, bits, part_bits] = shape.macro;
  const auto number = [](double value) { return fmt::format("{:.6g}", value); };
  return {{{"wrapper", name},
           {"macro", name + "_macro"},
           {"count", std::to_string(shape.count)},
           {"words", std::to_string(words)},
           {"bits", std::to_string(bits)},
           {"part_bits", std::to_string(part_bits)},
           {"parts", std::to_string(shape.macro.parts())},
           {"address_bits", std::to_string(bits_for(words - 1))},
           {"top_bit", std::to_string(bits - 1)},
           {"top_part", std::to_string(shape.macro.parts() - 1)},
           {"top_address_bit", std::to_string(bits_for(words - 1) - 1)},
           {"area", number(sram.area_um2)},
           {"access_ns", number(sram.access_ns)},
           {"leakage_uw", number(sram.leakage_uw)}},
          {{"several_parts", shape.macro.parts() > 1}}};
}

}  // namespace

bool has_macros(const Module& top) {
  return std::ranges::any_of(modules_of(top),
                             [](const Module* module) { return module->macro.has_value(); });
}

void add_macros(Bundle& bundle, const Module& top, const VerilogOptions& names, SramCell cell) {
  std::string wrappers =
      "// A wrapper for each shape of SRAM. Put your own macro in place of the instance in each.\n";
  std::ostringstream models;
  std::ostringstream black_boxes;
  std::string cells;
  std::string list =
      "wrapper,macro,count,words,bits,bits_under_a_mask_line,area_um2,access_ns,read_pj,write_pj,"
      "leakage_uw\n";
  std::vector<std::string> macros;
  models << "// Simulation models of the SRAM macros.\n";
  for (const auto& [name, shape] : shapes_in(top, names)) {
    const auto [words, bits, part_bits] = shape.macro;
    const SramEstimate sram = estimate_sram(words, bits, cell);
    const Blanks blanks = blanks_of(name, shape, sram);
    wrappers += fill_template("macro_wrapper.v", blanks);
    cells += fill_template("macro_cell.lib", blanks);
    Module inner = *shape.wrapper;
    inner.name = macros.emplace_back(blanks.values.at("macro"));
    write_srams(models, inner, {}, false);
    write_srams(black_boxes, inner, {}, true);
    list += fmt::format("{},{},{},{},{},{},{:.1f},{:.4f},{:.4f},{:.4f},{:.2f}\n", name, inner.name,
                        shape.count, words, bits, part_bits, sram.area_um2, sram.access_ns,
                        sram.read_pj, sram.write_pj, sram.leakage_uw);
  }
  bundle.blanks.values["sram_modules"] = join(macros, " ");
  write_file(bundle.add("macros.csv", "the shapes of the macros, with scgen's figures for one"),
             list);
  write_file(bundle.add("macro_wrappers.v", "a wrapper for each shape, where your macro goes"),
             wrappers);
  write_file(bundle.add("sram_models.v", "the macros, for simulation"), models.str());
  write_file(bundle.add("sram_black_boxes.v", "the macros as empty modules, for synthesis"),
             black_boxes.str());
  write_file(bundle.add("macros.lib", "the macros by scgen's SRAM model, for timing"),
             fill_template("macros.lib", {{{"cells", cells}}}));
}

}  // namespace scgen
