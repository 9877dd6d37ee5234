#include <kernel/consteval.h>
#include <kernel/ffinit.h>
#include <kernel/sigtools.h>
#include <kernel/yosys.h>

#include <sstream>

#include "scgen/estimate/cells/pack.h"
#include "scgen/estimate/tools/yosys.h"
#include "scgen/estimate/tools/yosys_session.h"
#include "scgen/support/text.h"

namespace scgen::estimator {
namespace {

namespace rtlil = Yosys::RTLIL;

constexpr std::int64_t kMaxBits = 1 << 22;  // in the flattened design's wires
constexpr std::int64_t kMaxMemoryBits = 1 << 18;

constexpr const char* kYosysTechmap =
#include "yosys_techmap.inc"
    ;

// Names that sort before those in Yosys's own rules take precedence over them.
constexpr const char* kKeepFullAdders = R"(
(* techmap_celltype = "$fa" *) module _10_keep (A, B, C, X, Y);
  parameter WIDTH = 1;
  input [WIDTH-1:0] A, B, C;
  output [WIDTH-1:0] X, Y;
  genvar i;
  for (i = 0; i < WIDTH; i = i + 1) \$__adder add (.A(A[i]), .B(B[i]), .C(C[i]), .X(X[i]), .Y(Y[i]));
endmodule
)";
constexpr const char* kRippleCarries = R"(
(* techmap_celltype = "$alu" *) module _10_ripple (A, B, CI, BI, X, Y, CO);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  (* force_downto *) input [A_WIDTH-1:0] A;
  (* force_downto *) input [B_WIDTH-1:0] B;
  input CI, BI;
  output [Y_WIDTH-1:0] X, Y, CO;
  wire [Y_WIDTH-1:0] left, plain;
  \$pos #(.A_SIGNED(A_SIGNED), .A_WIDTH(A_WIDTH), .Y_WIDTH(Y_WIDTH)) widen_a (.A(A), .Y(left));
  \$pos #(.A_SIGNED(B_SIGNED), .A_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH)) widen_b (.A(B), .Y(plain));
  wire [Y_WIDTH-1:0] right = plain ^ {Y_WIDTH{BI}};
  wire [Y_WIDTH:0] carries = {CO, CI};
  assign X = left ^ right;
  \$fa #(.WIDTH(Y_WIDTH)) add (.A(left), .B(right), .C(carries[Y_WIDTH-1:0]), .X(CO), .Y(Y));
endmodule
)";

void run(const std::string& commands) { Yosys::Pass::call(Yosys::yosys_design, commands); }

std::string plain(const rtlil::IdString& name) { return one_line(rtlil::unescape_id(name)); }

int find_cell(const Library& library, const rtlil::IdString& type) {
  const std::string name = rtlil::unescape_id(type);
  const auto found = std::ranges::lower_bound(library.cells, name, {}, &Cell::name);
  if (found == library.cells.end() || found->name != name) return -1;
  return static_cast<int>(found - library.cells.begin());
}

std::string choose_top(const VerilogSource& source) {
  std::set<std::string> used;
  std::vector<std::string> all;
  for (rtlil::Module* module : Yosys::yosys_design->modules()) {
    if (!module->get_blackbox_attribute()) all.push_back(rtlil::unescape_id(module->name));
    for (const rtlil::Cell* cell : module->cells()) used.insert(rtlil::unescape_id(cell->type));
  }
  std::ranges::sort(all);
  const std::string file = source.path.string();
  if (all.empty()) refuse("{} holds no module with any logic; give a Verilog design", file);
  if (!source.top.empty()) {
    if (std::ranges::binary_search(all, source.top)) return source.top;
    refuse("{} has no module '{}'{}", file, source.top, suggestion(source.top, all));
  }
  std::erase_if(all, [&](const std::string& name) { return used.contains(name); });
  if (all.size() == 1) return all[0];
  all.resize(std::min<std::size_t>(all.size(), 8));
  refuse("{} has no single top module; choose one with --top ({})", file, join(all, ", "));
}

/// The flattened size, found before flattening can exhaust the memory. Instances with parameters
/// count only once the hierarchy is elaborated.
double bits_in(rtlil::Module* module, std::map<rtlil::Module*, double>& known) {
  if (const auto found = known.find(module); found != known.end()) return found->second;
  known[module] = kMaxBits + 1;  // the answer for a module that holds itself
  double bits = 0;
  for (const rtlil::Wire* wire : module->wires()) bits += wire->width;
  for (const auto& [name, memory] : module->memories) {
    bits += 1.0 * memory->width * memory->size * kMaxBits / kMaxMemoryBits;
  }
  for (const rtlil::Cell* cell : module->cells()) {
    rtlil::Module* inner = module->design->module(cell->type);
    if (inner != nullptr && cell->parameters.empty()) bits += bits_in(inner, known);
  }
  return known[module] = bits;
}

void check_size(rtlil::Module* module) {
  std::map<rtlil::Module*, double> sizes;
  if (bits_in(module, sizes) > kMaxBits) {
    refuse(
        "{} is too large or holds itself: the limits are {} wire bits and {} memory bits; "
        "estimate its parts one by one",
        plain(module->name), kMaxBits, kMaxMemoryBits);
  }
}

/// If a module computes what a half or full adder does, makes it one, to be mapped as such.
void recognise_adder(rtlil::Module* module) {
  rtlil::SigSpec inputs;
  rtlil::SigSpec outputs;
  for (const rtlil::IdString& port : module->ports) {
    (module->wire(port)->port_output ? outputs : inputs).append(module->wire(port));
  }
  if (outputs.size() != 2 || inputs.size() < 2 || inputs.size() > 3) return;
  const std::vector<rtlil::Cell*> cells = module->cells();
  for (const rtlil::Cell* cell : cells) {
    if (!Yosys::yosys_celltypes.cell_evaluable(cell->type)) return;
  }
  std::array<bool, 2> sum_at{true, true};
  for (int row = 0; row < 1 << inputs.size(); ++row) {
    Yosys::ConstEval evaluator(module);
    evaluator.set(inputs, rtlil::Const(row, inputs.size()));
    rtlil::SigSpec value = outputs;
    if (!evaluator.eval(value) || !value.is_fully_def()) return;
    const int count = std::popcount(static_cast<unsigned>(row));
    sum_at[0] = sum_at[0] && value.as_int() == count;
    sum_at[1] = sum_at[1] && value.as_int() == (count >> 1 | (count & 1) << 1);
  }
  if (!sum_at[0] && !sum_at[1]) return;
  for (rtlil::Cell* cell : cells) module->remove(cell);
  module->new_connections({});
  inputs.extend_u0(3);
  rtlil::Cell* adder = module->addCell("$adder", "$fa");
  adder->setParam(rtlil::ID::WIDTH, 1);
  adder->setPort(rtlil::ID::A, inputs[0]);
  adder->setPort(rtlil::ID::B, inputs[1]);
  adder->setPort(rtlil::ID::C, inputs[2]);
  adder->setPort(rtlil::ID::Y, outputs[sum_at[0] ? 0 : 1]);
  adder->setPort(rtlil::ID::X, outputs[sum_at[0] ? 1 : 0]);
}

rtlil::Module* flatten_top(const std::string& top) {
  rtlil::Design* design = Yosys::yosys_design;
  check_size(design->module("\\" + top));  // Yosys overflows its stack on endless recursion
  Yosys::Pass::call(design, std::vector<std::string>{"hierarchy", "-top", "\\" + top});
  check_size(design->top_module());
  run("proc");
  for (rtlil::Module* module : design->modules()) {
    module->attributes.erase(rtlil::ID::keep_hierarchy);
    for (rtlil::Cell* cell : module->cells()) cell->attributes.erase(rtlil::ID::keep_hierarchy);
    if (!module->get_blackbox_attribute()) recognise_adder(module);
  }
  run("flatten -wb");
  return design->top_module();
}

/// Finds what optimisation would hide, and so turn into a wrong figure.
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
      refuse("the module {} is neither in the file nor in the library {}; add it to the file",
             plain(cell->type), library.name);
    }
    for (const auto& [port, signal] : cell->connections()) {
      if (cell->output(port)) drive(signal);
      if (cell->type == "$mux" && same(signal).to_sigbit_set().contains(rtlil::Sz)) {
        refuse("three-state logic at {} cannot be mapped; use a multiplexer or the library's cell",
               cell->get_src_attribute());
      }
    }
  }
}

/// Left alone, optimisation would give such nets whatever value removes the most logic.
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
  for (const rtlil::SigBit& bit : read) {
    if (same(bit).wire == nullptr || !driven.insert(same(bit)).second) continue;
    top->connect(bit, rtlil::S0);
    if (!design.warnings.empty()) continue;
    design.warnings.push_back(fmt::format("nets with no driver, such as {}, were held at 0",
                                          one_line(Yosys::log_signal(bit))));
  }
}

void reduce_to_gates(const Path& scratch, Goal goal) {
  write_file(scratch / "techmap.v", std::string(kYosysTechmap) + kKeepFullAdders +
                                        (goal == Goal::area ? kRippleCarries : ""));
  Yosys::yosys_share_dirname = scratch.string() + "/";
  run("opt -nodffe -nosdff; wreduce; opt_clean; alumacc; memory_collect; memory_map");
  run("opt -nodffe -nosdff -full; techmap; opt_clean");
  run("dfflegalize -cell $_DFF_?_ 01 -cell $_DFFSR_?PP_ 01 -cell $_DLATCH_?_ 01");
}

class LogicReader {
 public:
  LogicReader(rtlil::Module* module, const Library& library, VerilogDesign& design)
      : module_(module),
        library_(library),
        design_(design),
        same_(module),
        start_(&same_, module) {}

  void read() {
    std::vector<rtlil::Cell*> cells = module_->cells();
    std::ranges::reverse(cells);  // Yosys lists the newest first
    for (rtlil::Cell* cell : cells) {
      if (const int type = find_cell(library_, cell->type); type >= 0) {
        read_library_cell(*cell, type);
      } else {
        read_generic_cell(*cell);
      }
    }
    for (const rtlil::IdString& name : module_->ports) read_port(module_->wire(name));
  }

 private:
  Net net_of(const rtlil::SigBit& any) {
    const rtlil::SigBit bit = same_(any);
    if (bit.wire == nullptr) return bit.data == rtlil::S1 ? kOne : kZero;
    if (nets_.count(bit) == 0) nets_[bit] = design_.logic.netlist.net_count++;
    return nets_[bit];
  }

  Net drive(const rtlil::SigBit& bit, bool three_state = false) {
    const Net net = net_of(bit);
    const auto [driver, first] = drivers_.emplace(net, three_state);
    if (net <= kOne || (!first && !(three_state && driver->second))) {
      refuse("{} has more than one driver; give it one", one_line(Yosys::log_signal(bit)));
    }
    return net;
  }

  void read_port(rtlil::Wire* wire) {
    const rtlil::SigSpec bits(wire);
    // An inout port is an output if the design drives it.
    const bool output =
        wire->port_output && (!wire->port_input || drivers_.contains(net_of(bits[0])));
    Port port{plain(wire->name)};
    for (const rtlil::SigBit& bit : bits) port.nets.push_back(output ? net_of(bit) : drive(bit));
    CellNetlist& netlist = design_.logic.netlist;
    (output ? netlist.outputs : netlist.inputs).push_back(std::move(port));
  }

  void read_library_cell(const rtlil::Cell& found, int type) {
    const Cell& cell = library_.cells[type];
    if (!cell.understood) {
      refuse(
          "the library gives no function that can be simulated for {} (a macro, a bus or a "
          "state table); take it out of the design",
          cell.name);
    }
    CellNetlist& netlist = design_.logic.netlist;
    const std::span<Net> pins = netlist.add(library_, type, Bus(cell.inputs.size(), kZero));
    netlist.names.push_back(plain(found.name));
    for (const auto& [port, signal] : found.connections()) {
      const auto pin = std::ranges::find(cell.pins, plain(port), &Pin::name);
      if (pin == cell.pins.end() || pin->role == Pin::Role::state) {
        if (cell.is_supply(plain(port))) continue;
        refuse("{} ({}) has no pin {}; connect its pins by the names in the library",
               netlist.names.back(), cell.name, plain(port));
      }
      if (signal.empty()) continue;
      pins[pin - cell.pins.begin()] =
          pin->is_input() ? net_of(signal[0]) : drive(signal[0], !pin->floats.is_zero());
    }
  }

  void read_generic_cell(const rtlil::Cell& cell) {
    static const std::map<std::string, Op> binary{{"$_AND_", Op::and2}, {"$_OR_", Op::or2},
                                                  {"$_XOR_", Op::xor2}, {"$_NAND_", Op::nand2},
                                                  {"$_NOR_", Op::nor2}, {"$_XNOR_", Op::xnor2}};
    const auto bit = [&](const char* port) { return cell.getPort(std::string("\\") + port)[0]; };
    const auto in = [&](const char* port) { return net_of(bit(port)); };
    const std::string type = cell.type.str();
    std::vector<Gate>& gates = design_.logic.gates;
    if (binary.contains(type)) {
      gates.push_back({binary.at(type), {in("A"), in("B")}, {drive(bit("Y"))}});
    } else if (type == "$_NOT_") {
      gates.push_back({Op::inv, {in("A")}, {drive(bit("Y"))}});
    } else if (type == "$_MUX_") {
      gates.push_back({Op::mux, {in("S"), in("A"), in("B")}, {drive(bit("Y"))}});
    } else if (type.ends_with("$__adder")) {
      gates.push_back(
          {Op::full_adder, {in("A"), in("B"), in("C")}, {drive(bit("Y")), drive(bit("X"))}});
    } else if (type.starts_with("$_DFF") || type.starts_with("$_DLATCH_")) {
      const bool latch = type.starts_with("$_DLATCH_");
      const bool forced = type.starts_with("$_DFFSR_");
      design_.logic.registers.push_back({drive(bit("Q")), in("D"), in(latch ? "E" : "C"),
                                         forced ? in("R") : kZero, forced ? in("S") : kZero, latch,
                                         type[type.find('_', 2) + 1] == 'N',
                                         start_(bit("Q")) == rtlil::S1});
    } else if (!cell.type.in("$assert", "$assume", "$cover")) {
      refuse("the operation {} at {} cannot be mapped to cells; write it another way", type,
             cell.get_src_attribute());
    }
  }

  rtlil::Module* module_;
  const Library& library_;
  VerilogDesign& design_;
  Yosys::SigMap same_;
  Yosys::FfInitVals start_;
  Yosys::dict<rtlil::SigBit, Net> nets_;
  std::unordered_map<Net, bool> drivers_;  // whether they are three-state
};

VerilogDesign elaborate_verilog(const VerilogSource& source, const Library& library, Goal goal,
                                const Path& scratch) {
  std::istringstream text(source.text + '\n');
  std::vector<std::string> command{"verilog"};
  if (lower_case(source.path.extension().string()) == ".sv") command.emplace_back("-sv");
  Yosys::Frontend::frontend_call(Yosys::yosys_design, &text, source.path.string(), command);
  VerilogDesign design{choose_top(source)};
  rtlil::Module* top = flatten_top(design.top);
  refuse_unmappable(top, library);
  ground_undriven_nets(top, library, design);
  design.only_cells = true;
  for (const rtlil::Cell* cell : top->cells()) design.only_cells &= cell->type.isPublic();
  if (!design.only_cells) reduce_to_gates(scratch, goal);
  LogicReader(top, library, design).read();
  return design;
}

}  // namespace

VerilogDesign read_verilog(const VerilogSource& source, const Library& library, Goal goal) {
  return unpack<VerilogDesign>(run_yosys(Outcome::Status::refused, [&](const Path& scratch) {
    return pack(elaborate_verilog(source, library, goal, scratch));
  }));
}

}  // namespace scgen::estimator
