#include <fmt/format.h>

#include "scgen/estimate/measure/session.h"
#include "scgen/estimate/timed/timed_simulator.h"
#include "scgen/generators/block.h"
#include "scgen/support/process.h"
#include "tests/estimate/reference.h"

namespace scgen {
namespace {

using namespace estimator;

/// A library whose every pin, state and edge has a random delay of its own, and the same cells as
/// Verilog with inertial delays. Module paths will not do: after a dropped pulse, Icarus lets the
/// next change through at the dropped one's time.
class RandomCells {
 public:
  explicit RandomCells(Random& random) : random_(random) {
    add("gate_inv", "A", {{"Y", "!A"}});
    add("gate_nand", "AB", {{"Y", "!(A&B)"}});
    add("gate_xor", "AB", {{"Y", "A^B"}});
    add("gate_adder", "ABC", {{"Y", "A^B^C"}, {"Z", "(A&B)|(A&C)|(B&C)"}});
    add("gate_aoi", "ABCD", {{"Y", "!((A&B)|(C&D))"}});
    add("gate_wide", "ABCDE", {{"Y", "(A&B)^(C|D)^E"}});
    liberty += "}\n";
  }

  std::string liberty =
      "library (random) { delay_model : table_lookup; time_unit : \"1ps\"; nom_voltage : 1;\n"
      "capacitive_load_unit (1, ff);\n";
  std::string verilog;

 private:
  void add(const std::string& name, const std::string& inputs,
           const std::map<std::string, std::string>& outputs) {
    liberty += fmt::format("cell ({}) {{ area : 1;\n", name);
    verilog += fmt::format("module {} (input {}", name, fmt::join(inputs, ", "));
    for (const char pin : inputs)
      liberty += fmt::format("pin ({}) {{ direction : input; }}\n", pin);
    for (const auto& [pin, function] : outputs) verilog += ", output " + pin;
    verilog += ");\n";
    for (const auto& [pin, function] : outputs) {
      liberty += fmt::format("pin ({}) {{ direction : output; function : \"{}\";\n", pin, function);
      verilog += fmt::format(
          "reg new{0}; integer delay{0}; reg [7:0] last{0}; assign #(delay{0}) {0} = new{0};\n"
          "always @({1}) begin : {0}_paths reg value; integer least; #0 value = {2}; least = "
          "99999;\n",
          pin, fmt::join(inputs, ", "), function);
      for (std::size_t i = 0; i < inputs.size(); ++i) {
        const char other = inputs[(i + 1) % inputs.size()];
        for (const char* sign : {"", "!"})
          add_path(inputs[i], i, pin, sign + std::string(1, other));
      }
      liberty += "}\n";
      for (std::size_t i = 0; i < inputs.size(); ++i)
        verilog += fmt::format("last{}[{}] = {};\n", pin, i, inputs[i]);
      verilog += fmt::format("delay{0} = least; #0 new{0} = value; end\n", pin);
    }
    liberty += "}\n";
    verilog += "endmodule\n";
  }

  void add_path(char from, std::size_t index, const std::string& to, const std::string& when) {
    const auto rise = 10'000 + random_.below(30'000);
    const auto fall = 10'000 + random_.below(30'000);
    verilog += fmt::format(
        "if ({0} && {1} !== last{2}[{3}] && (value ? {4} : {5}) < least) least = value ? {4} : "
        "{5};\n",
        when, from, to, index, rise, fall);
    liberty += fmt::format(
        "timing () {{ related_pin : {}; timing_sense : non_unate; when : \"{}\";", from, when);
    for (const auto& [table, ps] : {std::pair{"cell_rise", rise},
                                    {"cell_fall", fall},
                                    {"rise_transition", 1},
                                    {"fall_transition", 1}})
      liberty += fmt::format(" {} (scalar) {{ values (\"{}\"); }}", table, ps);
    liberty += "}\n";
  }

  Random& random_;
};

constexpr int kInputs = 10;
constexpr int kGates = 60;

/// Each gate reads different nets, mostly recent ones, so that paths are long and meet again.
CellNetlist random_netlist(const Library& library, Random& random) {
  CellNetlist netlist{.inputs = {{"x"}}};
  while (netlist.inputs[0].nets.size() < kInputs)
    netlist.inputs[0].nets.push_back(netlist.net_count++);
  Bus driven = netlist.inputs[0].nets;
  while (netlist.cells.size() < kGates) {
    const auto type = static_cast<int>(random.below(library.cells.size()));
    Bus inputs;
    while (inputs.size() < library.cells[type].inputs.size()) {
      const Net net =
          driven[driven.size() - 1 - random.below(std::min<std::size_t>(driven.size(), 30))];
      if (std::ranges::count(inputs, net) == 0) inputs.push_back(net);
    }
    const std::span<Net> nets = netlist.add(library, type, inputs);
    for (const int pin : library.cells[type].outputs) driven.push_back(nets[pin]);
  }
  return netlist;
}

/// Prints how often each net changes over the 64 steps between these vectors.
std::string testbench(const CellNetlist& netlist, const Library& library,
                      const std::vector<std::uint64_t>& vectors) {
  std::string text = "module bench;\nreg [9:0] x;\nreg counting = 0;\n";
  std::string print;
  for (Net net = 2; net < netlist.net_count; ++net) {
    // A change and its undoing at one time are no pulse, so each net is looked at once it rests.
    text += fmt::format(
        "wire n{0}; reg last{0}; integer count{0} = 0;\n"
        "always @(n{0}) begin #0.5 count{0} = count{0} + (counting && n{0} !== last{0}); last{0} = "
        "n{0}; end\n",
        net);
    if (net < 2 + kInputs) text += fmt::format("assign n{} = x[{}];\n", net, net - 2);
    print += fmt::format("$write(\"%0d \", count{});\n", net);
  }
  for (const CellUse& use : netlist.cells) {
    const Cell& cell = library.cells[use.type];
    std::vector<std::string> pins;
    for (const Pin& pin : cell.pins)
      pins.push_back(fmt::format(".{}(n{})", pin.name, netlist.nets_of(use)[pins.size()]));
    text += fmt::format("{} g{} ({});\n", cell.name, use.first_pin, join(pins, ", "));
  }
  text += "initial begin #1;\n";
  for (const std::uint64_t vector : vectors)
    text += fmt::format("x = {}; #10000000 counting = 1;\n", vector);
  return text + print + "end\nendmodule\n";
}

/// Ours on the first line, and a testbench after it.
std::string toggles_and_testbench(const Library& library, Random& random) {
  const CellNetlist netlist = random_netlist(library, random);
  std::vector<std::uint64_t> vectors(65);
  for (std::uint64_t& vector : vectors) vector = random.below(1 << kInputs);
  Waves waves(netlist.net_count);
  for (int bit = 0; bit < kInputs; ++bit) {
    std::array<std::uint64_t, 2> words{};
    for (int lane = 0; lane < 64; ++lane) {
      for (const int after : {0, 1}) words[after] |= (vectors[lane + after] >> bit & 1) << lane;
    }
    waves.set(2 + bit, words[0], words[1]);
  }
  const std::vector<NetTiming> timing(netlist.net_count);
  TimedSimulator(netlist, library, timing, {}, 1e-3).run(waves);
  std::string counts;
  for (Net net = 2; net < netlist.net_count; ++net)
    counts += fmt::format("{} ", waves.events(net).size());
  return counts + '\n' + testbench(netlist, library, vectors);
}

TEST(TimedSimulator, CountsTheTogglesThatIcarusCountsOnRandomNetlists) {
  for (const int seed : {1, 2, 3, 4, 5, 6}) {
    Random random(seed);
    const TempDir folder;
    const RandomCells cells(random);
    write_file(folder / "cells.lib", cells.liberty);
    const Conditions conditions{{folder / "cells.lib"}};
    const std::string made = Session(conditions).run([&](const Context& context) {
      return toggles_and_testbench(context.library, random);
    });
    const std::string ours = made.substr(0, made.find('\n'));
    write_file(folder / "bench.v",
               "`timescale 1ps/100fs\n" + cells.verilog + made.substr(ours.size()));
    const CommandResult built =
        run_command({"iverilog", "-gspecify", "-o", "bench", "bench.v"}, folder.path());
    ASSERT_EQ(built.exit_code, 0) << built.output;
    EXPECT_EQ(ours, run_command({"vvp", "bench"}, folder.path()).output) << "seed " << seed;
  }
}

TEST(TimedLevel, AgreesWithTheReferenceOnEveryNetlist) {
  REQUIRE_FILE(nangate45());
  const std::vector<Reference> all = references("power", ".v");
  ASSERT_EQ(all.size(), 5);
  for (const Reference& reference : all) {
    const Cost total = reference.at(Level::timed).total;
    EXPECT_NEAR(total.power_uw() / reference["timed_total_uw"], 1, 0.025) << reference.netlist;
    EXPECT_NEAR((total.power_uw() - total.glitch_uw) / reference["total_uw"], 1, 0.015)
        << reference.netlist;
  }
}

TEST(TimedLevel, ChargesAPulseThatOutlastsTheGatesDelayAndDropsAShorterOne) {
  const TempDir folder;
  // The NAND sees a and, 100 or 300 ps later, its complement; it takes 200 ps itself.
  std::string library = toy_library();
  const std::size_t nand = library.find("cell (cat)");
  write_file(folder / "toy.lib",
             library.substr(0, nand) + replace_all(library.substr(nand), "\"100\"", "\"200\""));
  const auto glitch_uw = [&](const std::string& delay) {
    write_file(folder / "top.v", "module top (input a, output y); wire m, n, k;" + delay +
                                     "cat g (.A(a), .B(n), .Y(y)); endmodule");
    return estimate_verilog(folder / "top.v", "",
                            {.liberty = {folder / "toy.lib"}, .level = Level::timed})
        .total.glitch_uw;
  };
  EXPECT_EQ(glitch_uw("ant i (.A(a), .Y(n));"), 0);
  // A pulse at every rise of a, so half a toggle a cycle, of 20 fJ inside and 2 fJ on the port.
  EXPECT_NEAR(glitch_uw("ant i (.A(a), .Y(m)); bee b (.A(m), .Y(k)); bee c (.A(k), .Y(n));"),
              0.5 * 22 / 5, 0.06);
}

}  // namespace
}  // namespace scgen
