// The mapped netlists, judged by programs that share no code with the mapping: Icarus, Verilator,
// and stock Yosys and OpenSTA.

#include "scgen/estimate/mapped_design.h"

#include "scgen/generators/block.h"
#include "scgen/netlist/builder.h"
#include "scgen/support/process.h"
#include "scgen/support/text.h"
#include "tests/estimate/fixtures.h"

namespace scgen {
namespace {

using testing::HasSubstr;
using testing::Not;

constexpr int kClockNs = 20;  // slow enough for every library

class Mapped {
 public:
  Mapped(ModulePtr top, const std::vector<Path>& liberty, Method method,
         const std::optional<Workload>& workload = std::nullopt)
      : top_(std::move(top)),
        files(write_mapped_design(top_, {liberty, {}, kClockNs}, method, workload, {"mapped", "m_"},
                                  folder_.path())) {
    for (const bool black_boxes : {false, true}) {
      write_file(folder_ / (black_boxes ? "boxes.v" : "srams.v"), [&](std::ostream& out) {
        write_srams(out, *top_, {"mapped", "m_"}, black_boxes);
      });
    }
    write_file(folder_ / "source.v", [&](std::ostream& out) {
      write_verilog(out, *top_, {"source", "s_"});
    });
  }

  [[nodiscard]] std::string text(const std::string& file) const {
    return read_text(folder_ / file, file, 64 * kMiB);
  }
  void alter(const std::string& file, const std::string& from, const std::string& to) const {
    write_file(folder_ / file, replace_all(text(file), from, to));
  }

  [[nodiscard]] std::string run(const std::vector<std::string>& command) const {
    const CommandResult result = run_command(command, folder_.path());
    EXPECT_EQ(result.exit_code, 0) << result.output;
    return result.output;
  }

  /// Both netlists in Icarus on random inputs. Memories are filled while `rst` is high.
  [[nodiscard]] bool matches_source(int reset_cycles, int cycles) const {
    std::string declarations;
    std::string stimulus;
    std::array<std::string, 2> pins;
    std::string differs = "0";
    for (const Port& port : top_->inputs) {
      declarations += fmt::format("reg [{}:0] {};\n", port.nets.size() - 1, port.name);
      const std::string random =
          join(std::vector<std::string>(port.nets.size() / 32 + 1, "$random"), ",");
      const std::map<std::string, std::string> special{
          {"rst", fmt::format("t < {}", reset_cycles)},
          {"load", "rst"},
          {"load_address", "t"},
          {"start", fmt::format("t == {}", reset_cycles)}};
      stimulus +=
          fmt::format("{} = {};\n", port.name,
                      special.contains(port.name) ? special.at(port.name) : '{' + random + '}');
      for (std::string& list : pins) list += fmt::format(",.{0}({0})", port.name);
    }
    for (const Port& port : top_->outputs) {
      declarations += fmt::format("wire [{0}:0] {1}_0, {1}_1;\n", port.nets.size() - 1, port.name);
      for (const int side : {0, 1}) pins[side] += fmt::format(",.{0}({0}_{1})", port.name, side);
      differs += fmt::format(" || ({0}_0 == {0}_1) !== 1", port.name);
    }
    for (std::string& list : pins) list = top_->clocked ? ".clk(clk)" + list : list.substr(1);
    write_file(folder_ / "bench.v",
               fmt::format("module bench; reg clk = 0; integer t;\n{} source a({}); mapped b({});\n"
                           "initial begin for (t = 0; t < {}; t = t + 1) begin {}\n"
                           "#1 if (t >= {} && ({})) $display(\"differs\");\n"
                           "clk = 1; #1 clk = 0; #1; end $display(\"ended\"); end endmodule\n",
                           declarations, pins[0], pins[1], reset_cycles + cycles, stimulus,
                           reset_cycles, differs));
    EXPECT_EQ(run({"iverilog", "-o", "bench", "bench.v", "source.v", "srams.v", files.verilog,
                   files.cell_models}),
              "");
    return run({"vvp", "bench"}) == "ended\n";
  }

  [[nodiscard]] double stock_area_um2() const {
    const std::string& library = files.synthesis_liberty;
    const std::string log =
        run({"yosys", "-p",
             fmt::format("read_liberty -lib {0}; read_verilog -lib boxes.v; read_verilog {1}; "
                         "hierarchy -check -top mapped; flatten; check -assert; stat -liberty {0}",
                         library, files.verilog)});
    return std::stod(log.substr(log.find(": ", log.rfind("Chip area")) + 2));
  }

  [[nodiscard]] double stock_arrival_ns() const {
    std::string script;
    for (const std::string& file : files.timing_liberty) script += "read_liberty " + file + '\n';
    script += fmt::format(
        "read_verilog boxes.v\nread_verilog {}\nlink_design mapped\ncreate_clock -name clk -period "
        "{} {}\n",
        files.verilog, kClockNs / files.time_unit_ns, top_->clocked ? "clk" : "");
    for (const Port& port : top_->inputs)
      script += "set_input_delay 0 -clock clk [get_ports " + port.name + "*]\n";
    script += fmt::format(
        "set_output_delay 0 -clock clk [all_outputs]\nset_load {} [all_outputs]\n"
        "report_checks -digits 5\nexit\n",
        1 / files.capacitance_unit_ff);
    write_file(folder_ / "time.tcl", script);
    const std::string log = run({"sta", "-no_init", "-no_splash", "time.tcl"});
    return std::stod(log.substr(log.rfind('\n', log.find("data arrival time")))) *
           files.time_unit_ns;
  }

 private:
  ModulePtr top_;
  TempDir folder_;

 public:
  MappedDesign files;
};

/// Every kind of gate at random, with feedback, constants and repeated and unused outputs.
ModulePtr random_circuit(std::uint64_t seed) {
  Random random(seed);
  Builder b("circuit");
  Bus nets = b.input("g1", 12);  // a name that the mapped netlist would use too
  const Bus state = b.state(8);
  append(nets, state);
  const auto any = [&] { return nets[random.below(nets.size())]; };
  for (int i = 0; i < 25; ++i) {
    const std::array in{any(), any(), any(), any(), any(), any()};
    const auto [sum, carry] = b.full_adder(b.and2(in[0], in[1]), b.or2(in[2], in[3]), b.inv(in[4]));
    const auto [odd, both] = b.half_adder(in[5], in[0]);
    append(nets, Bus{sum, carry, odd, both, b.mux(in[1], in[2], in[3]), b.xnor2(in[4], in[5]),
                     b.nand2(in[0], in[2])});
  }
  b.drive(state, slice(nets, nets.size() - state.size(), state.size()), random.next());
  Bus outputs{kZero, kOne, nets[0], state[0], state[0]};
  for (int i = 0; i < 60; ++i) outputs.push_back(any());
  b.output("y", outputs);
  return b.finish();
}

std::vector<Path> files_in(const Path& folder) {
  std::vector<Path> files(std::filesystem::directory_iterator(folder), {});
  std::ranges::sort(files);
  return files;
}

void expect_stock_tools_to_agree(const std::vector<Path>& liberty, std::uint64_t seed) {
  SCOPED_TRACE(liberty[0].string());
  const Mapped mapped(random_circuit(seed), liberty, Method::block);
  EXPECT_TRUE(mapped.matches_source(1, 200));
  EXPECT_NEAR(mapped.stock_area_um2() / mapped.files.estimate.total.area_um2, 1, 1e-5);
  EXPECT_NEAR(mapped.stock_arrival_ns() / mapped.files.estimate.critical_path_ns, 1, 1e-3);
  EXPECT_THAT(mapped.text(mapped.files.verilog), Not(HasSubstr("assign")));
  const std::string& plain = mapped.files.synthesis_liberty;
  EXPECT_THAT(
      mapped.run(
          {"yosys", "-p",
           fmt::format("read_verilog source.v; proc; flatten; techmap; "
                       "dfflibmap -liberty {0}; abc -fast -liberty {0}; select -assert-none t:$_*",
                       plain)}),
      HasSubstr("ABC RESULTS"));
}

TEST(MappedDesign, AgreesWithStockToolsOnOsu018) {
  REQUIRE_FILE(osu018());
  for (const int seed : {1, 2}) expect_stock_tools_to_agree({osu018()}, seed);
}

TEST(MappedDesign, AgreesWithStockToolsOnNangate45) {
  REQUIRE_FILE(nangate45());
  expect_stock_tools_to_agree({nangate45()}, 3);
}

TEST(MappedDesign, AgreesWithStockToolsOnSky130) {
  REQUIRE_FILE(data_file("liberty/sky130hd"));
  expect_stock_tools_to_agree(files_in(data_file("liberty/sky130hd")), 4);
}

TEST(MappedDesign, AgreesWithStockToolsOnAsap7WhoseAddersAndFlipFlopsInvert) {
  REQUIRE_FILE(data_file("liberty/asap7"));
  expect_stock_tools_to_agree(files_in(data_file("liberty/asap7")), 5);
}

TEST(MappedDesign, IsProvedEquivalentForACounterAndCaughtWhenACellIsAltered) {
  REQUIRE_FILE(osu018());
  const Mapped mapped(make_block("apc", {{"inputs", "19"}}), {osu018()}, Method::block);
  EXPECT_THAT(
      mapped.run(
          {"yosys", "-p",
           "read_liberty -ignore_miss_func cells_synthesis.lib; read_verilog source.v mapped.v; "
           "proc; miter -equiv -flatten source mapped both; sat -verify -prove trigger 0 both"}),
      HasSubstr("SUCCESS"));
  EXPECT_TRUE(mapped.matches_source(0, 100));
  mapped.alter(mapped.files.verilog, "NAND2X1", "NOR2X1");
  EXPECT_FALSE(mapped.matches_source(0, 100));
}

TEST(MappedDesign, OfARolledUpNetworkBehavesAndMeasuresAsEstimated) {
  REQUIRE_FILE(osu018());
  const auto [top, workload] = test_network("4x4,c2k3p2,f2", Pool::max, {.length = 32});
  for (const Method method : {Method::roll_up, Method::flat}) {
    const Mapped mapped(top, {osu018()}, method, workload);
    const Estimate& estimate = mapped.files.estimate;
    EXPECT_TRUE(mapped.matches_source(1 << top->port("load_address").nets.size(), 40));
    EXPECT_NEAR(mapped.stock_area_um2() + estimate.sram_area_um2 + estimate.clock_tree_area_um2,
                estimate.total.area_um2, 0.01);
    EXPECT_NEAR(mapped.stock_arrival_ns() / estimate.critical_path_ns, 1, 0.02);
    EXPECT_THAT(estimate.warnings, testing::Contains(HasSubstr("a 180 nm one")));
    EXPECT_THAT(mapped.run({"verilator", "--lint-only", "--top-module", "mapped", "mapped.v",
                            "cells.v", "srams.v"}),
                testing::Not(HasSubstr("%")));  // as in %Warning; newer versions add statistics

    const std::string saif = mapped.text(mapped.files.saif);
    const int cycles = 64 * workload.cycles;
    EXPECT_EQ(std::ranges::count(saif, '('), std::ranges::count(saif, ')'));
    EXPECT_THAT(saif, HasSubstr(fmt::format("(clk (T0 {0}) (T1 {0}) (TX 0) (TC {1}))",
                                            500 * kClockNs * cycles, 2 * cycles)));
  }
}

}  // namespace
}  // namespace scgen
