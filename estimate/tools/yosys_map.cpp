#include <fcntl.h>
#include <kernel/sigtools.h>
#include <kernel/yosys.h>
#include <unistd.h>

#include <numeric>

#include "scgen/estimate/cells/pack.h"
#include "scgen/estimate/output/formula.h"
#include "scgen/estimate/tools/yosys.h"
#include "scgen/estimate/tools/yosys_session.h"
#include "scgen/support/bundled.h"
#include "scgen/support/text.h"

namespace scgen::estimator {
namespace {

namespace rtlil = Yosys::RTLIL;

/// ABC's time grows much faster than its input, so it gets a large design in pieces.
constexpr std::size_t kGatesPerPiece = 4000;
constexpr const char* kAreaScript = "strash; dch; amap -m -F 10\n";
constexpr const char* kDelayScript = "strash; dch; map; topo\n";

Outcome::Status error_status;
char* error_log = nullptr;
std::size_t error_log_size = 0;

struct Abc {
  std::string program;
  std::string version;
};

/// The bundle's own, else the first of Debian 12's and Debian 13's that is on the PATH.
const Abc& installed_abc() {
  static const Abc abc = []() -> Abc {
    std::vector<std::string> programs{"berkeley-abc", "yosys-abc"};
    if (const auto own = bundled_file("run-abc")) programs = {own->string()};
    for (const std::string& program : programs) {
      const CommandResult result = run_command({program, "-s", "-q", "version"});
      if (result.exit_code == 0) return {program, result.output};
    }
    return {programs[0], ""};
  }();
  return abc;
}

/// Yosys would end the process here. Its log has the file and line, which log_last_error lacks.
void report_error() {
  std::fflush(Yosys::log_errfile);
  const std::string log(error_log, error_log_size);
  const std::size_t line = log.rfind('\n', log.rfind("ERROR: ")) + 1;
  const std::string message = one_line(trim(replace_all(log.substr(line), "ERROR: ", "")));
  end_worker(error_status, error_status == Outcome::Status::refused
                               ? message
                               : "Yosys failed; is ABC (berkeley-abc or yosys-abc) installed, and "
                                 "is there room for temporary files? " +
                                     message);
}

std::string input_name(std::size_t input) { return {static_cast<char>('a' + input)}; }

/// The smallest cell of each function, named by its index, with its delays at a typical load.
std::string genlib_of(const Library& library) {
  std::map<std::pair<std::size_t, std::uint64_t>, int> chosen;
  const auto kind_of = [](const Cell& c) {
    return std::pair(c.inputs.size(), c.truth(c.outputs[0]));
  };
  const auto single = [](const Cell& cell) {
    return cell.is_gate() && cell.outputs.size() == 1 && !cell.inputs.empty() &&
           std::popcount(cell.output().function.support()) == std::ssize(cell.inputs);
  };
  for (const Cell& cell : library.cells) {
    if (!cell.usable() || !single(cell) || chosen.contains(kind_of(cell))) continue;
    chosen[kind_of(cell)] = library.smallest(
        [&](const Cell& other) { return single(other) && kind_of(other) == kind_of(cell); });
  }
  // Scaled, because ABC's tolerances are absolute.
  const Cell& inverter = library.cells[library.inverter];
  const double load_ff = 2 * inverter.input().capacitance_ff;
  std::string text = "GATE _const0_ 0 y=CONST0;\nGATE _const1_ 0 y=CONST1;\n";
  for (const auto& [kind, type] : chosen) {
    const Cell& cell = library.cells[type];
    std::vector<std::string> names(cell.pins.size());
    for (std::size_t i = 0; i < cell.inputs.size(); ++i) names[cell.inputs[i]] = input_name(i);
    text += fmt::format("GATE g{} {:.3f} y={};\n", type, 10 * cell.area_um2 / inverter.area_um2,
                        formula(cell.output().function, names, kGenlibSyntax));
    for (const int pin : cell.inputs) {
      double delay_ns = 0;
      for (const Arc& arc : cell.output().arcs) {
        if (arc.from != pin) continue;
        delay_ns = (arc.response(kRise, library.typical_slew_ns, load_ff).delay_ns +
                    arc.response(kFall, library.typical_slew_ns, load_ff).delay_ns) /
                   2;
      }
      text += fmt::format("  PIN {0} UNKNOWN 1 999 {1:.2f} 0 {1:.2f} 0\n", names[pin],
                          std::max(1.0, 100 * delay_ns / library.fo4_ns));
    }
  }
  return text;
}

/// Cuts the gates into pieces. They are taken depth first from the last one, which keeps a tree's
/// branches whole, and an inverter stays with the gate that feeds it.
std::vector<std::vector<Gate>> pieces_of(const Logic& logic) {
  const std::size_t count = (logic.gates.size() + kGatesPerPiece - 1) / kGatesPerPiece;
  if (count == 1) return {logic.gates};
  const Module reversed{.gates = {logic.gates.rbegin(), logic.gates.rend()},
                        .net_count = logic.netlist.net_count};
  std::vector<std::vector<Gate>> pieces(count);
  std::vector<std::size_t> piece_of(reversed.net_count, count);
  std::size_t position = 0;
  for (const Gate* gate : scgen::evaluation_order(reversed)) {
    const bool follows = gate->op == Op::inv && piece_of[gate->in[0]] < count;
    const std::size_t piece =
        follows ? piece_of[gate->in[0]] : position * count / logic.gates.size();
    piece_of[gate->out[0]] = piece;
    pieces[piece].push_back(*gate);
    ++position;
  }
  return pieces;
}

/// Some gates as a Yosys module.
class GateModule {
 public:
  /// `readers` counts each net's readers in the whole design; those elsewhere make it a port.
  GateModule(const std::vector<Gate>& gates, const std::vector<int>& readers)
      : module_(design_.addModule("\\gates")) {
    for (const Gate& gate : gates) add(gate);
    for (const auto& [net, seen] : wires_) {
      seen.wire->port_input = !seen.driven;
      seen.wire->port_output = seen.driven && seen.readers < readers[net];
    }
    module_->fixup_ports();
  }

  /// Runs ABC and adds its cells to `netlist`, on new nets. `moved` learns where the outputs went.
  void map_into(CellNetlist& netlist, const Library& library, Bus& moved) {
    const char* here = access("/proc/self/cwd", F_OK) == 0 ? "/proc/self/cwd/" : "";
    Yosys::Pass::call(
        &design_,
        fmt::format("abc -exe $SCGEN_ABC -genlib {0}cells.genlib -script {0}map.abc", here));
    same_.set(module_);
    std::vector<std::pair<rtlil::Cell*, int>> cells;
    for (rtlil::Cell* cell : module_->cells()) {
      const int type = std::stoi(cell->type.str().substr(2));
      if (library.cells[type].is_buffer()) {
        same_.add(cell->getPort("\\y"), cell->getPort("\\a"));
      } else {
        cells.emplace_back(cell, type);
      }
    }
    for (const auto& [net, seen] : wires_) {
      if (seen.wire->port_input) nets_[same_(rtlil::SigBit(seen.wire))] = net;
    }
    for (const auto& [net, seen] : wires_) {
      if (seen.wire->port_output) moved[net] = net_of(seen.wire, netlist);
    }
    for (const auto& [cell, type] : cells) {
      Bus inputs;
      for (std::size_t i = 0; i < library.cells[type].inputs.size(); ++i) {
        inputs.push_back(net_of(cell->getPort("\\" + input_name(i)), netlist));
      }
      const Net output = net_of(cell->getPort("\\y"), netlist);
      netlist.add(library, type, inputs)[library.cells[type].outputs[0]] = output;
    }
  }

 private:
  struct Seen {
    rtlil::Wire* wire = nullptr;
    bool driven = false;
    int readers = 0;
  };

  rtlil::Wire* wire(Net net) {
    rtlil::Wire*& made = wires_[net].wire;
    if (made == nullptr) made = module_->addWire(fmt::format("\\n{}", net));
    return made;
  }

  void add(const Gate& gate) {
    static const std::map<Op, const char*> types{
        {Op::inv, "$_NOT_"},    {Op::and2, "$_AND_"}, {Op::or2, "$_OR_"},     {Op::xor2, "$_XOR_"},
        {Op::nand2, "$_NAND_"}, {Op::nor2, "$_NOR_"}, {Op::xnor2, "$_XNOR_"}, {Op::mux, "$_MUX_"}};
    rtlil::Cell* cell = module_->addCell(fmt::format("$g{}", gate.out[0]), types.at(gate.op));
    BusView inputs = gate.inputs();
    for (const Net net : inputs) ++wires_[net].readers;
    if (gate.op == Op::mux) {
      cell->setPort(rtlil::ID::S, wire(inputs[0]));
      inputs = inputs.subspan(1);
    }
    cell->setPort(rtlil::ID::A, wire(inputs[0]));
    if (inputs.size() > 1) cell->setPort(rtlil::ID::B, wire(inputs[1]));
    cell->setPort(rtlil::ID::Y, wire(gate.out[0]));
    wires_[gate.out[0]].driven = true;
  }

  Net net_of(const rtlil::SigSpec& signal, CellNetlist& netlist) {
    const rtlil::SigBit bit = same_(signal.as_bit());
    if (bit.wire == nullptr) return bit.data == rtlil::S1 ? kOne : kZero;
    if (nets_.count(bit) == 0) nets_[bit] = netlist.net_count++;
    return nets_[bit];
  }

  rtlil::Design design_;
  rtlil::Module* module_;
  std::map<Net, Seen> wires_;
  Yosys::SigMap same_;
  Yosys::dict<rtlil::SigBit, Net> nets_;
};

CellNetlist map_pieces(const Logic& logic, const Library& library) {
  CellNetlist netlist = logic.netlist;
  std::vector<int> readers(netlist.net_count, 0);
  for_each_sink(netlist, library, [&](Net net) { ++readers[net]; });
  for (const Gate& gate : logic.gates) {
    for (const Net net : gate.inputs()) ++readers[net];
  }
  Bus moved(netlist.net_count);
  std::iota(moved.begin(), moved.end(), 0);
  for (const std::vector<Gate>& piece : pieces_of(logic)) {
    GateModule(piece, readers).map_into(netlist, library, moved);
  }
  for_each_sink(netlist, library, [&](Net& net) {
    while (net < moved.size() && moved[net] != net) net = moved[net];
  });
  return netlist;
}

}  // namespace

std::string run_yosys(Outcome::Status on_error,
                      const std::function<std::string(const Path& scratch)>& job) {
  const TempDir scratch;
  return run_isolated([&] {
    dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
    error_status = on_error;
    Yosys::log_errfile = open_memstream(&error_log, &error_log_size);
    Yosys::log_error_atexit = report_error;
    Yosys::yosys_setup();
    return job(scratch.path());
  });
}

CellNetlist map_gates(const Logic& logic, const Library& library, Goal goal) {
  if (logic.gates.empty()) return logic.netlist;
  const Abc& abc = installed_abc();
  return unpack<CellNetlist>(run_yosys(Outcome::Status::failed, [&](const Path& scratch) {
    // Yosys hands paths to a shell unquoted, so it gets none that a user chose.
    std::filesystem::current_path(scratch);
    setenv("TMPDIR", ".", 1);
    setenv("SCGEN_ABC", abc.program.c_str(), 1);
    write_file("cells.genlib", genlib_of(library));
    write_file("map.abc", goal == Goal::area ? kAreaScript : kDelayScript);
    return pack(map_pieces(logic, library));
  }));
}

const std::string& abc_version() { return installed_abc().version; }

std::string yosys_version() {
  const std::vector<std::string> yosys = split(Yosys::yosys_version_str, ' ');
  const std::string& abc = abc_version();
  const std::size_t at = abc.find("ABC ");
  return fmt::format("Yosys {}, {}", yosys.at(1),
                     at == std::string::npos ? "no ABC" : abc.substr(at, abc.find(" (", at) - at));
}

}  // namespace scgen::estimator
