#include <kernel/consteval.h>
#include <kernel/ffinit.h>
#include <kernel/sigtools.h>
#include <kernel/yosys.h>

#include "scgen/estimate/cells/pack.h"
#include "scgen/estimate/resources.h"
#include "scgen/estimate/tools/yosys_session.h"
#include "scgen/estimate/tools/yosys_steps.h"
#include "scgen/estimate/verilog/diagnosis.h"
#include "scgen/support/text.h"

namespace scgen::estimator {
namespace {

namespace rtlil = Yosys::RTLIL;

constexpr std::int64_t kMaxBits = 1 << 22;  // in the flattened design's wires
constexpr std::int64_t kMaxMemoryBits = 1 << 18;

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
constexpr const char* kSquares = R"(
(* techmap_celltype = "$pow" *) module _10_power (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  parameter _TECHMAP_CONSTMSK_B_ = 0, _TECHMAP_CONSTVAL_B_ = 0;
  (* force_downto *) input [A_WIDTH-1:0] A;
  (* force_downto *) input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;
  localparam [B_WIDTH-1:0] KNOWN = _TECHMAP_CONSTMSK_B_, POWER = _TECHMAP_CONSTVAL_B_;
  wire _TECHMAP_FAIL_ = !(&KNOWN) || POWER != 2;
  \$mul #(.A_SIGNED(A_SIGNED), .B_SIGNED(A_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(A_WIDTH),
          .Y_WIDTH(Y_WIDTH)) square (.A(A), .B(A), .Y(Y));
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

/// The flattened size, found before flattening can exhaust the memory.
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
    if (inner != nullptr) bits += bits_in(inner, known);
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
  // The search for assertions would overflow the stack on a module that holds itself.
  Yosys::Pass::call(design,
                    std::vector<std::string>{"hierarchy", "-nokeep_asserts", "-top", "\\" + top});
  check_size(design->top_module());
  for (rtlil::Module* module : design->modules()) {
    // Other tools build the latch that an always_comb implies, where Yosys would stop.
    for (auto& [name, process] : module->processes)
      process->attributes.erase(rtlil::ID::always_comb);
  }
  run("proc -noopt");  // which would merge a net that has two drivers into a constant
  for (rtlil::Module* module : design->modules()) {
    module->attributes.erase(rtlil::ID::keep_hierarchy);
    for (rtlil::Cell* cell : module->cells()) cell->attributes.erase(rtlil::ID::keep_hierarchy);
    if (!module->get_blackbox_attribute()) recognise_adder(module);
  }
  run("flatten -wb");
  return design->top_module();
}

void reduce_to_gates(const Path& scratch, Goal goal) {
  write_file(scratch / "techmap.v", std::string(resources().at("techmap.v")) + kKeepFullAdders +
                                        kSquares + (goal == Goal::area ? kRippleCarries : ""));
  Yosys::yosys_share_dirname = scratch.string() + "/";
  run("opt -nodffe -nosdff; wreduce; opt_clean; alumacc; memory_collect; memory_map");
  run("opt -nodffe -nosdff -full; techmap; opt_clean");
  run("dfflegalize -cell $_DFF_?_ 01 -cell $_DFFSR_?PP_ 01 -cell $_DLATCH_?_ 01");
}

std::string operation_name(const std::string& type) {
  if (type == "$pow") return "a power other than a square or 2 ** n";
  if (type.starts_with("$mem")) return "a memory that several clocks write";
  return "the operation " + type;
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
        if (cell.is_supply(plain(port)) || named_like_a_supply(plain(port))) continue;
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
    } else if (type == "$_ANDNOT_" || type == "$_ORNOT_") {  // from asynchronous loads
      const Net inverse = design_.logic.add(Op::inv, in("B"));
      gates.push_back(
          {type == "$_ANDNOT_" ? Op::and2 : Op::or2, {in("A"), inverse}, {drive(bit("Y"))}});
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
      refuse("{} at {} cannot be mapped to cells; write it another way", operation_name(type),
             one_line(cell.get_src_attribute()));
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

VerilogDesign elaborate_verilog(const VerilogSource& source, bool system_verilog,
                                const Library& library, Goal goal, const Path& scratch) {
  VerilogDesign design;
  parse_verilog(source, system_verilog, design);
  rtlil::Module* top = flatten_top(design.top);
  const auto is_cell = [](const rtlil::Cell* cell) { return cell->type.isPublic(); };
  design.only_cells = std::ranges::all_of(top->cells().to_vector(), is_cell);
  drop_idle_cells(top, library, design);
  refuse_unmappable(top, library);
  ground_undriven_nets(top, library, design);
  const auto loads = [](const rtlil::Cell* cell) { return cell->type == "$aldff"; };
  if (std::ranges::any_of(top->cells().to_vector(), loads)) {
    design.notes.emplace_back(
        "Some registers load a signal asynchronously, which takes flip-flops with both set and "
        "reset. If none should, check that each reset's edge agrees with its test.");
  }
  if (!design.only_cells) {
    lower_word_selects(top);
    reduce_to_gates(scratch, goal);
  }
  LogicReader(top, library, design).read();
  return design;
}

}  // namespace

bool VerilogFile::is_system_verilog() const {
  return lower_case(path.extension().string()).starts_with(".sv");
}

std::vector<VerilogFile> VerilogSource::files() const {
  std::vector<VerilogFile> all{{path, text}};
  all.insert(all.end(), more_files.begin(), more_files.end());
  return all;
}

VerilogDesign read_verilog(const VerilogSource& source, const Library& library, Goal goal) {
  const auto read = [&](bool system_verilog) {
    return unpack<VerilogDesign>(run_yosys(Outcome::Status::refused, [&](const Path& scratch) {
      return pack(elaborate_verilog(source, system_verilog, library, goal, scratch));
    }));
  };
  // Plain Verilog comes first, since it may use SystemVerilog's keywords as names.
  for (bool last = std::ranges::all_of(source.files(), &VerilogFile::is_system_verilog);;
       last = true) {
    try {
      return read(last);
    } catch (const InputError& error) {
      if (last) throw InputError(explain_error(error.what(), source));
    }
  }
}

}  // namespace scgen::estimator
