#pragma once

#include <string>
#include <tuple>
#include <vector>

#include "scgen/estimate/cells/library.h"
#include "scgen/netlist/module.h"

namespace scgen::estimator {

/// An instance of a library cell.
struct CellUse {
  int type = 0;  // in Library::cells
  std::uint32_t first_pin = 0;
  std::uint32_t pin_count = 0;
  int origin = -1;       // which of the source module's flip-flops this is
  bool flipped = false;  // its state is 1 where the source's is 0
};

/// A flat netlist of library cells. Every pin has a net, unused outputs and internal state too.
/// A port with no name holds the pins of blocks that are costed elsewhere, such as SRAMs.
struct CellNetlist {
  std::vector<Port> inputs;
  std::vector<Port> outputs;
  Bus clocks;  // among the inputs
  std::vector<CellUse> cells;
  Bus pins;
  std::vector<std::string> names;  // of the first cells, if they came with names
  Net net_count = 2;

  static auto fields(auto& self) {
    return std::tie(self.inputs, self.outputs, self.clocks, self.cells, self.pins, self.names,
                    self.net_count);
  }

  [[nodiscard]] BusView nets_of(const CellUse& use) const {
    return BusView(pins).subspan(use.first_pin, use.pin_count);
  }
  /// Adds a cell with its inputs, in the order of Cell::inputs, and new nets on its other pins.
  /// The result holds until the next one is added.
  std::span<Net> add(const Library& library, int type, BusView input_nets);
  /// Adds a cell with one input and one output, and returns the latter.
  Net add_buffer(const Library& library, int type, Net input);

  [[nodiscard]] bool is_clock(Net net) const;
  /// The input bits, clocks aside.
  [[nodiscard]] Bus data_inputs() const;
  [[nodiscard]] Bus output_nets() const;
  void set_output_nets(BusView nets);
  [[nodiscard]] std::string name_of(std::size_t cell) const;
  [[nodiscard]] double area_um2(const Library& library) const;
};

/// A port's name for `net`, such as "count[3]"; empty if it is on none of them.
[[nodiscard]] std::string port_bit_name(const std::vector<Port>& ports, Net net);

/// Calls `visit` with a reference to the net of every cell input and output port bit.
void for_each_sink(auto& netlist, const Library& library, const auto& visit) {
  for (const CellUse& use : netlist.cells) {
    for (const int pin : library.cells[use.type].inputs) visit(netlist.pins[use.first_pin + pin]);
  }
  for (auto& port : netlist.outputs) {
    for (auto& net : port.nets) visit(net);
  }
}

struct CellOutput {
  std::uint32_t cell = 0;
  int pin = 0;
};

/// Every cell output, after those its function reads. Refuses a combinational loop.
[[nodiscard]] std::vector<CellOutput> evaluation_order(const CellNetlist& netlist,
                                                       const Library& library);

/// The load on each net, given that on each output bit.
[[nodiscard]] std::vector<Load> net_loads(const CellNetlist& netlist, const Library& library,
                                          std::span<const Load> output_loads);

/// The inputs that are clocks: `clk`, and whatever else clocks a flip-flop.
[[nodiscard]] Bus find_clocks(const CellNetlist& netlist, const Library& library);

}  // namespace scgen::estimator
