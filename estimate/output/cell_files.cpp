#include "scgen/estimate/output/cell_files.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "scgen/estimate/output/formula.h"
#include "scgen/netlist/identifier.h"
#include "scgen/support/text.h"

namespace scgen::estimator {
namespace {

std::string model_of(const Cell& cell) {
  std::vector<std::string> names;
  std::vector<std::string> ports;
  for (const Pin& pin : cell.pins) {
    names.push_back(verilog_word(pin.name));
    if (pin.role == Pin::Role::state) continue;
    // The mark stops Verilator merging cells, which 5.006 does wrongly (its issues 4059 and 4832).
    ports.push_back(pin.is_input()
                        ? "input wire " + names.back()
                        : "output wire " + names.back() + " /*verilator public_flat_rd*/");
  }
  const auto of = [&](const Function& f) { return formula(f, names, kVerilogSyntax); };
  std::string text = fmt::format("module {} ({});\n", verilog_word(cell.name), join(ports, ", "));
  if (cell.memory) {
    // Generated designs tie any set or reset inactive.
    const Memory& memory = *cell.memory;
    const std::string& state = names[memory.state];
    const Literal clock = memory.clock.literal().value_or(Literal{});
    text += fmt::format("  reg {} = 1'b0;\n", state);
    if (memory.inverse >= 0)
      text += fmt::format("  wire {} = !{};\n", names[memory.inverse], state);
    std::string next = fmt::format("({}) === 1'b1", of(memory.data));
    if (!memory.preset.is_zero()) next = fmt::format("({}) || {}", of(memory.preset), next);
    if (!memory.clear.is_zero()) next = fmt::format("!({}) && ({})", of(memory.clear), next);
    text +=
        memory.latch
            ? fmt::format("  always @* if ({}) {} <= {};\n", of(memory.clock), state, next)
            : fmt::format("  always @({} {}) {} <= {};\n", clock.inverted ? "negedge" : "posedge",
                          names[clock.pin], state, next);
  }
  for (const int pin : cell.outputs) {
    text += fmt::format("  assign {} = {};\n", names[pin], of(cell.pins[pin].function));
  }
  return text + "endmodule\n";
}

class LibertyWriter {
 public:
  explicit LibertyWriter(const Library& library) : library_(library) {
    const double pin_ff = library.cells[library.inverter].input().capacitance_ff;
    for (int i = 0; i < kPoints; ++i) {
      slews_ns_[i] = library.typical_slew_ns * (1 << 2 * i) / 4;
      loads_ff_[i] = pin_ff * (1 << 2 * i);
    }
  }

  std::string write() && {
    text_ = fmt::format(
        "/* The usable cells of {}, simplified for synthesis. Not for timing. */\n"
        "library (cells) {{\n  delay_model : table_lookup;\n  time_unit : \"1ns\";\n"
        "  capacitive_load_unit (1, pf);\n  lu_table_template (grid) {{\n"
        "    variable_1 : input_net_transition;\n    variable_2 : total_output_net_capacitance;\n"
        "    index_1 ({});\n    index_2 ({});\n  }}\n",
        replace_all(library_.name, "*/", ""), row(slews_ns_, 1), row(loads_ff_, 1e-3));
    for (const Cell& cell : library_.cells) {
      const auto floats = [](const Pin& pin) { return !pin.floats.is_zero(); };
      const bool may_occur = cell.usable() || cell.barred == kClockGate;
      if (may_occur && std::ranges::none_of(cell.pins, floats)) add_cell(cell);
    }
    return text_ + "}\n";
  }

 private:
  static constexpr int kPoints = 4;
  using Row = std::array<double, kPoints>;

  static std::string row(const Row& values, double scale) {
    std::vector<std::string> parts;
    for (const double value : values) parts.push_back(fmt::format("{:.7f}", value * scale));
    return '"' + join(parts, ", ") + '"';
  }

  void attribute(const char* name, const Function& function) {
    text_ += fmt::format("      {} : \"{}\";\n", name, formula(function, names_, kLibertySyntax));
  }

  void add_cell(const Cell& cell) {
    names_.clear();
    for (const Pin& pin : cell.pins) names_.push_back(pin.name);
    text_ += fmt::format("  cell (\"{}\") {{\n    area : {};\n", cell.name, cell.area_um2);
    if (cell.memory) add_memory(*cell.memory);
    for (const Pin& pin : cell.pins) {
      if (pin.role == Pin::Role::state) continue;
      text_ +=
          fmt::format("    pin (\"{}\") {{\n      direction : {};\n      capacitance : {:.7f};\n",
                      pin.name, pin.is_input() ? "input" : "output", pin.capacitance_ff / 1e3);
      if (pin.is_output()) attribute("function", pin.function);
      for (const Arc& arc : pin.arcs) {
        if ((pin.function.support() >> arc.from & 1) != 0) add_arc(arc);
      }
      text_ += "    }\n";
    }
    text_ += "  }\n";
  }

  void add_memory(const Memory& memory) {
    const std::string& state = names_[memory.state];
    text_ += fmt::format("    {} ({}, {}) {{\n", memory.latch ? "latch" : "ff", state,
                         memory.inverse >= 0 ? names_[memory.inverse] : state + "_N");
    if (!memory.clock.is_zero()) attribute(memory.latch ? "enable" : "clocked_on", memory.clock);
    if (!memory.data.is_zero()) attribute(memory.latch ? "data_in" : "next_state", memory.data);
    if (!memory.clear.is_zero()) attribute("clear", memory.clear);
    if (!memory.preset.is_zero()) attribute("preset", memory.preset);
    text_ += "    }\n";
  }

  void add_arc(const Arc& arc) {
    text_ += fmt::format(
        "      timing () {{\n        related_pin : \"{}\";\n"
        "        timing_sense : non_unate;\n",
        names_[arc.from]);
    add_table("cell_rise", arc, kRise, &Response::delay_ns);
    add_table("cell_fall", arc, kFall, &Response::delay_ns);
    add_table("rise_transition", arc, kRise, &Response::slew_ns);
    add_table("fall_transition", arc, kFall, &Response::slew_ns);
    text_ += "      }\n";
  }

  void add_table(const char* name, const Arc& arc, Edge edge, double Response::*field) {
    std::vector<std::string> rows;
    for (const double slew_ns : slews_ns_) {
      Row values{};
      for (int i = 0; i < kPoints; ++i)
        values[i] = arc.response(edge, slew_ns, loads_ff_[i]).*field;
      rows.push_back(row(values, 1));
    }
    text_ += fmt::format("        {} (grid) {{\n          values ({});\n        }}\n", name,
                         join(rows, ", "));
  }

  const Library& library_;
  Row slews_ns_{};
  Row loads_ff_{};
  std::vector<std::string> names_;  // of the current cell's pins
  std::string text_;
};

}  // namespace

std::string verilog_word(const std::string& name) {
  return is_identifier(name) ? name : '\\' + replace_all(one_line(name), " ", "_") + ' ';
}

std::string cell_models(const Library& library, const std::map<std::string, std::int64_t>& used) {
  std::string text = fmt::format(
      "// Zero-delay models of cells of {}, from their Liberty functions.\n"
      "// Flip-flops start at 0 and store an unknown as 0: mapping can hide a synchronous reset\n"
      "// behind gates that a simulator, unlike silicon, leaves unknown.\n",
      library.name);
  for (const Cell& cell : library.cells) {
    if (used.contains(cell.name)) text += '\n' + model_of(cell);
  }
  return text;
}

std::string plain_liberty(const Library& library) { return LibertyWriter(library).write(); }

}  // namespace scgen::estimator
