#include <kernel/ffinit.h>
#include <kernel/sigtools.h>
#include <kernel/yosys.h>

#include <algorithm>
#include <utility>

#include "scgen/estimate/tools/yosys_steps.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen::estimator {

namespace rtlil = Yosys::RTLIL;

namespace {

/// A cell with no signal pins, or an antenna diode that the library does not know.
bool is_physical(const rtlil::Cell& cell, const Library& library) {
  if (const int type = find_cell(library, cell.type); type >= 0) {
    const Cell& known = library.cells[type];
    const auto supply = [](const Pin& pin) { return named_like_a_supply(pin.name); };
    if (known.understood || !known.pins.empty()) return std::ranges::all_of(known.pins, supply);
  }
  int signals = 0;
  for (const auto& [port, signal] : cell.connections())
    signals += !named_like_a_supply(plain(port));
  const std::string name = lower_case(plain(cell.type));
  const auto has = [&](const char* part) { return name.find(part) != std::string::npos; };
  return signals <= (has("diode") || has("antenna") ? 1 : 0);
}

void drop_physical_cells(rtlil::Module* top, const Library& library, VerilogDesign& design) {
  std::map<std::string, int> counts;
  double area_um2 = 0;
  for (rtlil::Cell* cell : top->cells().to_vector()) {
    if (!cell->type.isPublic() || !is_physical(*cell, library)) continue;
    ++counts[plain(cell->type)];
    const int type = find_cell(library, cell->type);
    if (type >= 0) area_um2 += library.cells[type].area_um2;
    top->remove(cell);
  }
  if (counts.empty()) return;
  std::vector<std::string> kinds;
  for (const auto& [name, count] : counts) kinds.push_back(fmt::format("{} {}", count, name));
  design.notes.push_back(fmt::format(
      "Cells with no logic, such as taps and fillers, are in no figure: {}.{}", join(kinds, ", "),
      area_um2 > 0 ? fmt::format(" Those that the library has take {:.6g} µm².", area_um2) : ""));
}

/// Nets joined by assignments, but kept apart from constants, so that a second driver still shows.
Yosys::SigMap aliases_in(const rtlil::Module* module) {
  Yosys::SigMap same;
  for (const auto& [to, from] : module->connections()) {
    for (int i = 0; i < to.size(); ++i) {
      if (to[i].wire != nullptr && from[i].wire != nullptr) same.add(to[i], from[i]);
    }
  }
  return same;
}

/// Such as the register that each always block makes of a loop variable that they share.
void drop_dead_logic(rtlil::Module* top) {
  const Yosys::SigMap same = aliases_in(top);
  Yosys::dict<rtlil::SigBit, std::vector<rtlil::Cell*>> drivers;
  Yosys::pool<rtlil::Cell*> dead;
  std::vector<rtlil::SigSpec> pending;
  const auto read_inputs = [&](const rtlil::Cell* cell) {
    for (const auto& [port, signal] : cell->connections()) {
      if (cell->type.isPublic() || !cell->output(port)) pending.push_back(signal);
    }
  };
  for (rtlil::Cell* cell : top->cells()) {
    for (const auto& [port, signal] : cell->connections()) {
      if (cell->type.isPublic() || !cell->output(port)) continue;
      dead.insert(cell);
      for (const rtlil::SigBit& bit : same(signal)) drivers[bit].push_back(cell);
    }
    if (dead.count(cell) == 0) read_inputs(cell);
  }
  for (rtlil::Wire* wire : top->wires()) {
    if (wire->port_id != 0) pending.emplace_back(wire);
  }
  while (!pending.empty()) {
    const rtlil::SigSpec signal = same(pending.back());
    pending.pop_back();
    for (const rtlil::SigBit& bit : signal) {
      for (rtlil::Cell* cell : drivers[bit]) {
        if (dead.erase(cell) > 0) read_inputs(cell);
      }
    }
  }
  for (rtlil::Cell* cell : top->cells().to_vector()) {
    if (dead.count(cell) > 0) top->remove(cell);
  }
}

}  // namespace

std::string plain(const rtlil::IdString& name) { return one_line(rtlil::unescape_id(name)); }

int find_cell(const Library& library, const rtlil::IdString& type) {
  const std::string name = rtlil::unescape_id(type);
  const auto found = std::ranges::lower_bound(library.cells, name, {}, &Cell::name);
  if (found == library.cells.end() || found->name != name) return -1;
  return static_cast<int>(found - library.cells.begin());
}

bool named_like_a_supply(const std::string& pin) {
  const std::string name = lower_case(pin);
  return std::ranges::any_of(std::array{"vdd", "vss", "vcc", "gnd", "vpwr", "vgnd", "vpb", "vnb",
                                        "vnw", "vpw", "vbp", "vbn", "kapwr"},
                             [&](const char* supply) { return name.starts_with(supply); });
}

void drop_idle_cells(rtlil::Module* top, const Library& library, VerilogDesign& design) {
  drop_physical_cells(top, library, design);
  drop_dead_logic(top);
}

void refuse_unmappable(rtlil::Module* top, const Library& library) {
  Yosys::SigMap same(top);
  Yosys::pool<rtlil::SigBit> driven;
  const auto drive = [&](const rtlil::SigSpec& signal) {
    for (const rtlil::SigBit& bit : signal) {
      if (same(bit).wire != nullptr && driven.insert(same(bit)).second) continue;
      refuse("{} has more than one driver; give it one", one_line(Yosys::log_signal(bit)));
    }
  };
  for (rtlil::Wire* wire : top->wires()) {
    if (wire->port_input && !wire->port_output) drive(wire);
  }
  for (rtlil::Cell* cell : top->cells()) {
    if (cell->type.isPublic()) {
      if (find_cell(library, cell->type) >= 0) continue;
      refuse(
          "the module {} is neither in the file nor in the library {}; give its file with another "
          "--verilog",
          plain(cell->type), library.name);
    }
    const bool switches = cell->type == "$mux" && !same(cell->getPort("\\S")).is_fully_const();
    for (const auto& [port, signal] : cell->connections()) {
      if (cell->output(port)) drive(signal);
      if (switches && same(signal).to_sigbit_set().contains(rtlil::Sz)) {
        refuse("three-state logic at {} cannot be mapped; use a multiplexer or the library's cell",
               cell->get_src_attribute());
      }
    }
  }
}

void ground_undriven_nets(rtlil::Module* top, const Library& library, VerilogDesign& design) {
  Yosys::SigMap same(top);
  Yosys::pool<rtlil::SigBit> driven;
  rtlil::SigSpec read;
  const auto note = [&](const rtlil::SigSpec& signal, bool drives) {
    if (!drives) read.append(signal);
    if (drives)
      for (const rtlil::SigBit& bit : same(signal)) driven.insert(bit);
  };
  for (rtlil::Wire* wire : top->wires()) {
    if (wire->port_id != 0) note(wire, wire->port_input);
  }
  for (const rtlil::Cell* cell : top->cells()) {
    const int type = find_cell(library, cell->type);
    for (const auto& [port, signal] : cell->connections()) {
      if (type < 0) {
        note(signal, cell->output(port));
        continue;
      }
      const std::vector<Pin>& pins = library.cells[type].pins;
      const auto pin = std::ranges::find(pins, plain(port), &Pin::name);
      if (pin != pins.end()) note(signal, pin->is_output());
    }
  }
  const Yosys::FfInitVals starts(&same, top);
  bool warned = false;
  for (const rtlil::SigBit& bit : read) {
    if (same(bit).wire == nullptr || !driven.insert(same(bit)).second) continue;
    const rtlil::State start = starts(bit);  // a variable that nothing assigns keeps it
    top->connect(bit, start == rtlil::S1 ? rtlil::S1 : rtlil::S0);
    if (start != rtlil::Sx || std::exchange(warned, true)) continue;
    design.warnings.push_back(fmt::format("nets with no driver, such as {}, were held at 0",
                                          one_line(Yosys::log_signal(bit))));
  }
}

}  // namespace scgen::estimator
