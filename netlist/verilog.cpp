#include "scgen/netlist/verilog.h"

#include <fmt/ostream.h>

#include <algorithm>
#include <map>
#include <ostream>
#include <set>

#include "scgen/netlist/identifier.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

/// Gates that Verilog has no primitive for become small modules.
struct Helper {
  std::string_view name;
  std::array<std::string_view, 3> inputs;
  std::array<std::string_view, 2> outputs;
  std::string_view body;
};

const std::map<Op, Helper>& helpers() {
  static const std::map<Op, Helper> all{
      {Op::mux,
       {"sc_mux",
        {"s", "a", "b"},
        {"y"},
        "(input wire s, input wire a, input wire b, output wire y);\n"
        "  assign y = s ? b : a;\n"}},
      {Op::half_adder,
       {"sc_half_adder",
        {"a", "b"},
        {"s", "co"},
        "(input wire a, input wire b, output wire s, output wire co);\n"
        "  xor g0 (s, a, b);\n  and g1 (co, a, b);\n"}},
      {Op::full_adder,
       {"sc_full_adder",
        {"a", "b", "ci"},
        {"s", "co"},
        "(input wire a, input wire b, input wire ci, output wire s, output wire co);\n"
        "  wire p, g, t;\n  xor g0 (p, a, b);\n  xor g1 (s, p, ci);\n  and g2 (g, a, b);\n"
        "  and g3 (t, p, ci);\n  or g4 (co, g, t);\n"}},
      {Op::dff,
       {"sc_dff",
        {"d"},
        {"q"},
        "(input wire clk, input wire d, output reg q);\n  always @(posedge clk) q <= d;\n"}},
      {Op::clock_gate,
       {"sc_clock_gate",
        {"enable", "clk"},
        {"gated"},
        "(input wire clk, input wire enable, output wire gated);\n"
        "  reg enabled;\n  always @(clk or enable) if (!clk) enabled <= enable;\n"
        "  and g0 (gated, clk, enabled);\n"}},
      {Op::gated_dff,
       {"sc_gated_dff",
        {"d", "clk"},
        {"q"},
        "(input wire clk, input wire d, output reg q);\n  always @(posedge clk) q <= d;\n"}},
      {Op::master_latch,
       {"sc_master_latch",
        {"d", "clk"},
        {"q"},
        "(input wire clk, input wire d, output reg q);\n  always @(clk or d) if (!clk) q <= d;\n"}},
      {Op::slave_latch,
       {"sc_slave_latch",
        {"d", "clk"},
        {"q"},
        "(input wire clk, input wire d, output reg q);\n  always @(clk or d) if (clk) q <= d;\n"}},
  };
  return all;
}

std::string_view primitive(Op op) {
  constexpr std::array<std::string_view, 7> names{"not", "and", "or", "xor", "nand", "nor", "xnor"};
  return names.at(static_cast<std::size_t>(op));
}

std::string inner_name(std::string_view name, const VerilogOptions& options) {
  return options.prefix + std::string(name);
}

std::string range(std::size_t width) { return width > 1 ? fmt::format("[{}:0] ", width - 1) : ""; }

/// Joins with commas, in lines short enough for any reader.
std::string wrapped(const std::vector<std::string>& items) {
  constexpr std::size_t kLineLength = 80;
  std::string text;
  std::size_t line_start = 0;
  for (const std::string& item : items) {
    if (!text.empty()) {
      const bool full = text.size() - line_start + item.size() > kLineLength;
      text += full ? ",\n      " : ", ";
      if (full) line_start = text.size();
    }
    text += item;
  }
  return text;
}

void write_ports(std::ostream& out, const Module& module, const std::string& name) {
  fmt::print(out, "\nmodule {} (\n", name);
  if (module.clocked) out << "  input  wire clk,  // rising edge\n";
  std::size_t left = module.inputs.size() + module.outputs.size();
  for (const auto* ports : {&module.inputs, &module.outputs}) {
    for (const Port& port : *ports) {
      fmt::print(out, "  {} wire {}{}{}{}\n", ports == &module.inputs ? "input " : "output",
                 range(port.nets.size()), port.name, --left > 0 ? "," : "",
                 port.meaning.empty() ? "" : "  // " + one_line(port.meaning));
    }
  }
  out << ");\n";
}

void write_sram_model(std::ostream& out, const Sram& sram) {
  fmt::print(out,
             "  reg [{0}:0] memory [0:{1}];\n"
             "  always @(posedge clk) if (write) memory[address] <= data;\n",
             sram.bits - 1, sram.words - 1);
  // One line a word: some tools limit the length of a generate loop.
  for (int word = 0; word < sram.words; ++word) {
    const std::string part =
        sram.words * sram.bits > 1 ? fmt::format("[{}+:{}]", word * sram.bits, sram.bits) : "";
    fmt::print(out, "  assign words{} = memory[{}];\n", part, word);
  }
}

/// In the form that FPGA tools take for block RAM.
void write_macro_model(std::ostream& out, const Macro& macro) {
  fmt::print(out,
             "  reg [{0}:0] memory [0:{1}];\n"
             "  reg [{0}:0] last_read;\n"
             "  always @(posedge clk) begin\n"
             "    last_read <= {{{2}{{1'bx}}}};\n"
             "    if (enable && !write) last_read <= memory[address];\n",
             macro.bits - 1, macro.words - 1, macro.bits);
  // One line a part: Verilator unrolls only short loops, and needs these unrolled.
  for (int part = 0; part < macro.parts(); ++part) {
    fmt::print(
        out, "    if (enable && write && mask{0}) memory[address][{1}+:{2}] <= data{3};\n",
        macro.parts() > 1 ? fmt::format("[{}]", part) : "", part * macro.part_bits, macro.part_bits,
        macro.parts() > 1 ? fmt::format("[{}+:{}]", part * macro.part_bits, macro.part_bits) : "");
  }
  out << "  end\n  assign word = last_read;\n";
}

class BodyWriter {
 public:
  BodyWriter(std::ostream& out, const Module& module, const VerilogOptions& options)
      : out_(out), module_(module), options_(options), bits_(module.net_count) {
    for (const auto* ports : {&module.inputs, &module.outputs}) {
      for (const Port& port : *ports) taken_.insert(port.name);
    }
    for (const Instance& instance : module.instances) taken_.insert(instance.name);
  }

  void write() {
    for (const Port& port : module_.inputs) name(port.nets, port.name);
    declare_wires();
    for (const Gate& gate : module_.gates) write(gate);
    for (const Instance& instance : module_.instances) write(instance);
    for (const Port& port : module_.outputs) {
      fmt::print(out_, "  assign {} = {};\n", port.name, expression(port.nets));
    }
  }

 private:
  struct Wire {
    std::string name;
    std::size_t width;
  };
  struct Bit {
    std::size_t wire = 0;
    std::size_t index = 0;
  };

  std::string unique(std::string wanted) {
    while (!is_identifier(wanted.substr(0, 32)) || !taken_.insert(wanted).second) wanted += '_';
    return wanted;
  }

  const std::string& name(BusView nets, std::string wire) {
    for (std::size_t i = 0; i < nets.size(); ++i) bits_[nets[i]] = {wires_.size(), i};
    return wires_.emplace_back(Wire{std::move(wire), nets.size()}).name;
  }

  void declare_wires() {
    std::vector<std::string> scalars;
    for (const Gate& gate : module_.gates) {
      for (const Net& net : gate.outputs()) {
        const char letter = holds_state(gate.op) ? 'q' : 'n';
        scalars.push_back(name({&net, 1}, unique(fmt::format("{}{}", letter, scalars.size()))));
      }
    }
    if (!scalars.empty()) fmt::print(out_, "  wire {};\n", wrapped(scalars));
    for (const Instance& instance : module_.instances) {
      BusView rest = instance.outputs;
      for (const Port& port : instance.module->outputs) {
        const std::size_t width = port.nets.size();
        fmt::print(out_, "  wire {}{};\n", range(width),
                   name(rest.first(width), unique(instance.name + '_' + port.name)));
        rest = rest.subspan(width);
      }
    }
  }

  /// A concatenation in which neighbouring bits of one wire form a range.
  [[nodiscard]] std::string expression(BusView nets) const {
    std::vector<std::string> parts;
    for (std::size_t end = nets.size(); end > 0;) {
      const Net top = nets[--end];
      if (top <= kOne) {
        parts.push_back(fmt::format("1'b{}", top));
        continue;
      }
      const auto [wire, high] = bits_[top];
      std::size_t low = high;
      for (; end > 0 && nets[end - 1] > kOne && bits_[nets[end - 1]].wire == wire &&
             bits_[nets[end - 1]].index + 1 == low;
           --end) {
        --low;
      }
      const Wire& whole = wires_[wire];
      parts.push_back(high - low + 1 == whole.width ? whole.name
                      : high == low                 ? fmt::format("{}[{}]", whole.name, low)
                                    : fmt::format("{}[{}:{}]", whole.name, high, low));
    }
    return parts.size() == 1 ? parts[0] : '{' + wrapped(parts) + '}';
  }

  void write(const Gate& gate) {
    const auto helper = helpers().find(gate.op);
    const bool by_name = helper != helpers().end();
    std::vector<std::string> pins;
    const auto connect = [&](BusView nets, std::span<const std::string_view> ports) {
      for (std::size_t i = 0; i < nets.size(); ++i) {
        const bool is_root_clock = has_clock_input(gate.op) && i == 1 && nets[i] == kOne;
        const std::string net = is_root_clock ? "clk" : expression(nets.subspan(i, 1));
        pins.push_back(by_name ? fmt::format(".{}({})", ports[i], net) : net);
      }
    };
    if (gate.op == Op::dff) pins.emplace_back(".clk(clk)");
    const Helper ports = by_name ? helper->second : Helper{};
    connect(gate.outputs(), ports.outputs);
    connect(gate.inputs(), ports.inputs);
    fmt::print(out_, "  {} {} ({});\n",
               by_name ? inner_name(ports.name, options_) : std::string(primitive(gate.op)),
               unique(fmt::format("g{}", &gate - module_.gates.data())), join(pins, ", "));
  }

  void write(const Instance& instance) {
    std::vector<std::string> pins;
    if (instance.module->clocked) pins.emplace_back(".clk(clk)");
    const auto connect = [&](const std::vector<Port>& ports, BusView nets) {
      for (const Port& port : ports) {
        pins.push_back(fmt::format(".{}({})", port.name, expression(nets.first(port.nets.size()))));
        nets = nets.subspan(port.nets.size());
      }
    };
    connect(instance.module->inputs, instance.inputs);
    connect(instance.module->outputs, instance.outputs);
    fmt::print(out_, "  {} {} ({});\n", inner_name(instance.module->name, options_), instance.name,
               wrapped(pins));
  }

  std::ostream& out_;
  const Module& module_;
  const VerilogOptions& options_;
  std::vector<Wire> wires_;
  std::vector<Bit> bits_;
  std::set<std::string> taken_;
};

/// Generators may build one module twice; it is written once. Two circuits may not share a name.
std::vector<const Module*> distinct_modules(const Module& top) {
  std::map<std::string_view, const Module*> named;
  std::vector<const Module*> distinct;
  for (const Module* module : modules_of(top)) {
    const auto [first, added] = named.try_emplace(module->name, module);
    if (added) {
      distinct.push_back(module);
    } else if (fingerprint(*first->second) != fingerprint(*module)) {
      fail("two different modules are named {}", module->name);
    }
  }
  return distinct;
}

std::set<Op> helpers_used(const Module& top) {
  std::set<Op> used;
  for (const Module* module : modules_of(top)) {
    for (const Gate& gate : module->gates) {
      if (!module->sram && helpers().contains(gate.op)) used.insert(gate.op);
    }
  }
  return used;
}

}  // namespace

std::string verilog_name(const Module& module, const Module& top, const VerilogOptions& options) {
  return &module == &top && !options.top.empty() ? options.top : inner_name(module.name, options);
}

void check(const Module& top, const VerilogOptions& options) {
  if (!options.top.empty()) require_identifier(options.top, "--top");
  const std::string top_name = verilog_name(top, top, options);
  std::vector<std::string> inner;
  for (const Module* module : modules_of(top)) {
    if (module != &top) inner.push_back(inner_name(module->name, options));
  }
  for (const Op op : helpers_used(top)) inner.push_back(inner_name(helpers().at(op).name, options));
  require_identifier(top_name, "with that --prefix, the name");
  for (const std::string& name : inner) {
    require_identifier(name, "with that --prefix, the name");
    if (name == top_name) refuse("--top '{}' is the name of a module inside the design", name);
  }
  // Verilator cannot tell a top module from its own port.
  const auto named_alike = [&](const Port& port) { return port.name == top_name; };
  if (top_name == "clk" || std::ranges::any_of(top.inputs, named_alike) ||
      std::ranges::any_of(top.outputs, named_alike)) {
    refuse("--top '{}' is the name of one of the design's ports", top_name);
  }
}

void write_verilog(std::ostream& out, const Module& top, const VerilogOptions& options) {
  check(top, options);
  const std::vector<const Module*> modules = distinct_modules(top);
  for (const std::string& line : options.header) fmt::print(out, "// {}\n", one_line(line));
  for (auto each = modules.rbegin(); each != modules.rend(); ++each) {  // the top first
    if ((*each)->is_memory()) continue;
    write_ports(out, **each, verilog_name(**each, top, options));
    BodyWriter(out, **each, options).write();
    out << "endmodule\n";
  }
  if (options.sram_models) write_srams(out, top, options, false);
  for (const Op op : helpers_used(top)) {
    const Helper& helper = helpers().at(op);
    fmt::print(out, "\nmodule {} {}endmodule\n", inner_name(helper.name, options), helper.body);
  }
}

void write_srams(std::ostream& out, const Module& top, const VerilogOptions& options,
                 bool black_boxes) {
  for (const Module* module : distinct_modules(top)) {
    if (!module->is_memory()) continue;
    if (black_boxes) out << "\n(* blackbox, black_box *)";
    write_ports(out, *module, verilog_name(*module, top, options));
    if (!black_boxes && module->sram) write_sram_model(out, *module->sram);
    if (!black_boxes && module->macro) write_macro_model(out, *module->macro);
    out << "endmodule\n";
  }
}

}  // namespace scgen
