#include "scgen/estimate/output/netlist_files.h"

#include <fmt/core.h>

#include <algorithm>
#include <ostream>
#include <set>

#include "scgen/estimate/output/cell_files.h"
#include "scgen/support/text.h"

namespace scgen::estimator {
namespace {

constexpr std::size_t kPartsPerLine = 8;

std::string range(std::size_t width) { return width > 1 ? fmt::format("[{}:0] ", width - 1) : ""; }

}  // namespace

Naming::Naming(const CellNetlist& netlist) : places_(netlist.net_count) {
  for (const auto* ports : {&netlist.inputs, &netlist.outputs}) {
    for (const Port& port : *ports) {
      if (!port.name.empty()) add_vector(port.name, port.nets);
    }
  }
  ports_ = vectors_.size();
  const auto collides = [&](const Vector& port) {
    const std::size_t digit = 1 + mark_.size();
    return std::string_view("nguw").find(port.name[0]) != std::string_view::npos &&
           port.name.compare(1, mark_.size(), mark_) == 0 && digit < port.name.size() &&
           std::isdigit(static_cast<unsigned char>(port.name[digit])) != 0;
  };
  while (std::ranges::any_of(vectors_, collides)) mark_ += '_';
}

void Naming::add_vector(std::string name, BusView nets) {
  const auto vector = static_cast<int>(vectors_.size());
  for (int bit = 0; bit < std::ssize(nets); ++bit) places_[nets[bit]] = {vector, bit};
  vectors_.push_back({std::move(name), nets.size()});
}

void Naming::add_wire(BusView nets) {
  if (std::ranges::any_of(nets, [&](Net one) { return is_in_vector(one); })) return;
  add_vector(fmt::format("w{}{}", mark_, vectors_.size()), nets);
}

std::string Naming::net(Net net) const {
  if (net <= kOne) return net == kOne ? "1'b1" : "1'b0";
  const auto [vector, bit] = places_[net];
  if (vector < 0) return fmt::format("n{}{}", mark_, net);
  const Vector& named = vectors_[vector];
  return named.width == 1 ? named.name : fmt::format("{}[{}]", named.name, bit);
}

std::string Naming::bus(BusView nets) const {
  std::vector<std::string> parts;
  for (std::size_t end = nets.size(); end > 0;) {
    const Place high = places_[nets[end - 1]];
    std::size_t run = 1;
    while (high.vector >= 0 && run < end && places_[nets[end - 1 - run]].vector == high.vector &&
           places_[nets[end - 1 - run]].bit + run == static_cast<std::size_t>(high.bit)) {
      ++run;
    }
    const bool wraps = !parts.empty() && parts.size() % kPartsPerLine == 0;
    parts.push_back((wraps ? "\n      " : "") +
                    (run == 1 ? net(nets[end - 1])
                              : fmt::format("{}[{}:{}]", vectors_[high.vector].name, high.bit,
                                            high.bit + 1 - run)));
    end -= run;
  }
  return parts.size() == 1 ? parts[0] : '{' + join(parts, ",") + '}';
}

std::string Naming::cell(std::size_t index) const { return fmt::format("g{}{}", mark_, index); }

std::string Naming::block(std::size_t index, const std::string& path) const {
  return fmt::format("u{}{}_{}", mark_, index, replace_all(path, ".", "_"));
}

NetlistFiles::NetlistFiles(const Measurement& measured, const Library& library,
                           const Module& source, const VerilogOptions& options)
    : measured_(measured),
      library_(library),
      source_(source),
      options_(options),
      top_(sheet_of(verilog_name(source, source, options), measured.top)) {
  std::set<std::string> taken{top_.name};
  for (const Cell& cell : library.cells) taken.insert(cell.name);
  for (const MappedBlock& block : measured.blocks) {
    if (block.sram != nullptr) taken.insert(verilog_name(*block.sram, source, options));
  }
  for (const MappedModule& module : measured.modules) {
    std::string name = options.prefix + module.name;
    for (int copy = 2; !taken.insert(name).second; ++copy) {
      name = fmt::format("{}{}_v{}", options.prefix, module.name, copy);
    }
    modules_.push_back(sheet_of(name, module.netlist));
  }
  for (const MappedBlock& block : measured.blocks) {
    BusView rest = block.outputs;
    for (const Port& port : outputs_of(block)) {
      top_.naming.add_wire(rest.first(port.nets.size()));
      rest = rest.subspan(port.nets.size());
    }
    top_.nets.insert(top_.nets.end(), block.outputs.begin(), block.outputs.end());
  }
}

const std::vector<Port>& NetlistFiles::outputs_of(const MappedBlock& block) const {
  return block.sram != nullptr ? block.sram->outputs
                               : measured_.modules[block.module].netlist.outputs;
}

NetlistFiles::Sheet NetlistFiles::sheet_of(std::string name, const CellNetlist& netlist) const {
  Sheet sheet{std::move(name), &netlist, Naming(netlist), {}};
  for (const Port& port : netlist.inputs) {
    if (!port.name.empty()) sheet.nets.insert(sheet.nets.end(), port.nets.begin(), port.nets.end());
  }
  for (const CellUse& use : netlist.cells) {
    for (const int pin : library_.cells[use.type].outputs)
      sheet.nets.push_back(netlist.nets_of(use)[pin]);
  }
  return sheet;
}

/// A module up to its blocks.
void NetlistFiles::write_cells(std::ostream& out, const Sheet& sheet) const {
  const CellNetlist& netlist = *sheet.netlist;
  std::vector<std::string> ports;
  std::string declarations;
  for (const auto* side : {&netlist.inputs, &netlist.outputs}) {
    for (const Port& port : *side) {
      if (port.name.empty()) continue;
      ports.push_back(port.name);
      declarations += fmt::format("  {} {}{};\n", side == &netlist.inputs ? "input" : "output",
                                  range(port.nets.size()), port.name);
    }
  }
  out << fmt::format("\nmodule {} (\n    {});\n", sheet.name, join(ports, ",\n    "))
      << declarations;
  for (const Naming::Vector& wire : sheet.naming.wires()) {
    out << "  wire " << range(wire.width) << wire.name << ";\n";
  }
  for (const Net net : sheet.nets) {
    if (!sheet.naming.is_in_vector(net)) out << "  wire " << sheet.naming.net(net) << ";\n";
  }
  for (std::size_t index = 0; index < netlist.cells.size(); ++index) {
    const Cell& cell = library_.cells[netlist.cells[index].type];
    const BusView nets = netlist.nets_of(netlist.cells[index]);
    std::vector<std::string> pins;
    for (std::size_t pin = 0; pin < nets.size(); ++pin) {
      if (cell.pins[pin].role == Pin::Role::state) continue;
      pins.push_back(
          fmt::format(".{}({})", verilog_word(cell.pins[pin].name), sheet.naming.net(nets[pin])));
    }
    out << fmt::format("  {} {} ({});\n", verilog_word(cell.name), sheet.naming.cell(index),
                       join(pins, ", "));
  }
}

void NetlistFiles::write_block(std::ostream& out, std::size_t index) const {
  const MappedBlock& block = measured_.blocks[index];
  const bool sram = block.sram != nullptr;
  std::vector<std::string> pins;
  if (sram) pins.emplace_back(".clk(clk)");
  const auto connect = [&](const std::vector<Port>& ports, BusView rest) {
    for (const Port& port : ports) {
      if (port.name == "clk") {
        pins.emplace_back(".clk(clk)");
        continue;
      }
      pins.push_back(
          fmt::format(".{}({})", port.name, top_.naming.bus(rest.first(port.nets.size()))));
      rest = rest.subspan(port.nets.size());
    }
  };
  connect(sram ? block.sram->inputs : modules_[block.module].netlist->inputs, block.inputs);
  connect(outputs_of(block), block.outputs);
  out << fmt::format(
      "  {} {} (\n    {});\n",
      sram ? verilog_name(*block.sram, source_, options_) : modules_[block.module].name,
      top_.naming.block(index, block.path), join(pins, ",\n    "));
}

void NetlistFiles::write_verilog(std::ostream& out) const {
  for (const std::string& line : options_.header) out << "// " << one_line(line) << '\n';
  out << "// Mapped to " << library_.name
      << (measured_.estimate.level == Level::layout ? ", with repeaters and a clock tree.\n"
                                                    : ", without a clock tree.\n");
  for (const Sheet& module : modules_) {
    if (module.netlist->cells.empty()) continue;
    write_cells(out, module);
    out << "endmodule\n";
  }
  write_cells(out, top_);
  for (std::size_t index = 0; index < measured_.blocks.size(); ++index) {
    if (!measured_.blocks[index].outputs.empty()) write_block(out, index);
  }
  out << "endmodule\n";
}

}  // namespace scgen::estimator
