#include "scgen/estimate/output/spef.h"

#include <fmt/core.h>

#include <cctype>
#include <ostream>

#include "scgen/estimate/output/netlist_files.h"

namespace scgen::estimator {
namespace {

constexpr const char* kHeader = R"(*SPEF "IEEE 1481-1998"
*DESIGN "{}"
*DATE ""
*VENDOR "scgen"
*PROGRAM "scgen"
*VERSION "1"
*DESIGN_FLOW "PIN_CAP NONE" "NAME_SCOPE LOCAL"
*DIVIDER /
*DELIMITER :
*BUS_DELIMITER []
*T_UNIT 1 NS
*C_UNIT 1 FF
*R_UNIT 1 OHM
*L_UNIT 1 HENRY
)";

std::string escaped(std::string_view name) {
  std::string text;
  for (const char c : name) {
    if (std::isalnum(static_cast<unsigned char>(c)) == 0 && c != '_') text += '\\';
    text += c;
  }
  return text;
}

/// A bit of a vector keeps its brackets.
std::string net_name(const Naming& naming, Net net) {
  const std::string name = naming.net(net);
  const std::size_t bracket = std::min(name.find('['), name.size());
  return escaped(name.substr(0, bracket)) + name.substr(bracket);
}

}  // namespace

void write_spef(std::ostream& out, const std::string& top, const CellNetlist& netlist,
                const Wires& wires, const Library& library) {
  const Naming naming(netlist);
  std::vector<bool> is_named;  // by output bit; the others are pins of SRAMs
  for (const Port& port : netlist.outputs)
    is_named.insert(is_named.end(), port.nets.size(), !port.name.empty());
  out << fmt::format(fmt::runtime(kHeader), top);
  for (Net net = 0; net < netlist.net_count; ++net) {
    const std::span<const WireNode> tree = wires.of(net);
    const bool from_sram =
        !tree.empty() && !tree[0].terminal.is_cell() && !naming.is_in_vector(net);
    if (tree.empty() || from_sram) continue;  // no cell drives those
    const std::string name = net_name(naming, net);
    out << fmt::format("\n*D_NET {} {:.6g}\n*CONN\n", name, wires.capacitance_ff(net));
    std::vector<std::string> nodes;
    for (const WireNode& node : tree) {
      const auto [cell, index] = node.terminal;
      if (node.terminal.is_cell()) {
        const Pin& pin = library.cells[netlist.cells[cell].type].pins[index];
        nodes.push_back(naming.cell(cell) + ':' + escaped(pin.name));
        out << fmt::format("*I {} {}\n", nodes.back(), pin.is_input() ? 'I' : 'O');
      } else if (cell == Terminal::kSource || (cell == Terminal::kOutput && is_named[index])) {
        nodes.push_back(name);
        out << fmt::format("*P {} {}\n", name, cell == Terminal::kSource ? 'I' : 'O');
      } else {
        nodes.push_back(fmt::format("{}:{}", name, nodes.size()));
      }
    }
    out << "*CAP\n";
    const std::vector<double> ff = wires.node_capacitances_ff(net);
    for (std::size_t i = 0; i < tree.size(); ++i)
      out << fmt::format("{} {} {:.6g}\n", i + 1, nodes[i], ff[i]);
    out << "*RES\n";
    for (std::size_t i = 1; i < tree.size(); ++i) {
      out << fmt::format("{} {} {} {:.6g}\n", i, nodes[tree[i].parent], nodes[i],
                         wires.resistance_ohm(tree[i]));
    }
    out << "*END\n";
  }
}

}  // namespace scgen::estimator
