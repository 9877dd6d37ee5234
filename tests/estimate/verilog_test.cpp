// A user's Verilog: its files, hierarchy, physical cells, resets and errors.

#include "scgen/estimate/verilog/verilog.h"

#include "scgen/support/text.h"
#include "tests/estimate/fixtures.h"

namespace scgen {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

using Counts = std::map<std::string, std::int64_t>;

class Verilog : public testing::Test {
 protected:
  Verilog() { write_file(folder / "toy.lib", toy_library()); }

  Path file(const std::string& name, const std::string& text) {
    write_file(folder / name, text);
    return folder / name;
  }
  VerilogEstimate measure(const std::string& verilog, const Path& library,
                          const std::vector<std::string>& resets = {}) {
    return estimate_verilog({{file("désign.v", verilog)}, "", {}, resets}, {{library}});
  }
  VerilogEstimate measure(const std::string& verilog) { return measure(verilog, toy); }
  Counts cells(const VerilogRequest& request) {
    return estimate_verilog(request, {.liberty = {toy}, .cache = Cache(folder / "cache")})
        .estimate.cell_counts;
  }

  TempDir folder;
  Path toy = folder / "toy.lib";
};

const std::string kNand = "module part(input x, w, output p); assign p = ~(x & w); endmodule\n";

TEST_F(Verilog, TakesSeveralFilesAndParameters) {
  const Path top =
      file("top.v", R"(module top #(parameter N = `FEW, KIND = "nand", parameter real F = 1)
      (input [15:0] x, w, output [N*$rtoi(2*F)/2-1:0] p);
    localparam M = N*$rtoi(2*F)/2;
    if (KIND == "nand") part g[M-1:0] (x[M-1:0], w[M-1:0], p); else assign p = ~x; endmodule)");
  const Path part = file("part.v", "`define FEW 4\n" + kNand);
  const auto with = [&](const std::vector<std::string>& parameters) {
    return cells({{part, top}, "", parameters});
  };
  EXPECT_EQ(with({}), (Counts{{"cat", 4}}));
  EXPECT_EQ(with({"N=10"}), (Counts{{"cat", 10}}));
  EXPECT_EQ(with({"N=4'hA", "F=0.5", "KIND=not"}), (Counts{{"ant", 5}}));
  EXPECT_REFUSED(with({"n=1"}), "has no parameter 'n'; it has N, KIND, F");
  EXPECT_REFUSED(with({"M=1"}), "localparam");
  EXPECT_REFUSED(with({"N=1); endmodule"}), "no Verilog constant");
  EXPECT_REFUSED(with({"N"}), "NAME=VALUE");
  EXPECT_REFUSED(with({"N=1", "N=2"}), "twice");
  EXPECT_REFUSED(cells({{top, part}}), "earlier --verilog");
}

TEST_F(Verilog, LooksOnlyAtTheTopsHierarchy) {
  const std::string bench = R"(module bench; real r; part dut(a, b, c);
    initial forever begin @(posedge c) r = $urandom(1); wait (a); end endmodule)";
  EXPECT_EQ(measure(bench + '\n' + kNand).top, "part");
  const Path broken = file("b.v", "(* keep *) module other(input a); assign ? `NONE endmodule");
  EXPECT_EQ(cells({{broken, file("a.v", kNand)}, "part"}), (Counts{{"cat", 1}}));
  EXPECT_REFUSED(measure(bench), "such as the testbench bench");
}

TEST_F(Verilog, TakesAModuleTwiceOnlyIfItIsTheSame) {
  const Path part = file("part.v", kNand);
  const Path top = file("top.v",
                        "`include \"part.v\"\nmodule top(input a, b, output y);\n"
                        "part u(a, b, y);\nendmodule\n");
  EXPECT_EQ(cells({{top, part}}), (Counts{{"cat", 1}}));
  EXPECT_REFUSED(cells({{top, file("other.v", replace_all(kNand, "&", "|"))}}), "in two ways");
  file("part.v", "\n\nmodule part(input x, w, output p);\nassign p = ;\nendmodule\n");
  EXPECT_REFUSED(cells({{top}}), "part.v:4: syntax error in 'assign p = ;'");
  std::filesystem::remove(part);
  EXPECT_REFUSED(cells({{top}}), "top.v:1: the `include file part.v was not found");
}

TEST_F(Verilog, LeavesOutTapsAndFillersAndSaysSo) {
  for (const std::string stub : {"", "module tap(VPWR); inout VPWR; endmodule\n"}) {
    const VerilogEstimate got = measure(stub + R"(module placed(input a, inout VPWR, output y);
      ant g(.A(a), .Y(y), .VPWR(VPWR)); tap t1(), t2(.VPWR(VPWR)); diode_2 d(.DIODE(a)); endmodule)");
    EXPECT_EQ(got.estimate.cell_counts, (Counts{{"ant", 1}}));
    EXPECT_THAT(got.notes, ElementsAre(HasSubstr("1 diode_2, 2 tap")));
  }
}

std::string shift_register(const std::string& reset, const std::string& condition,
                           const std::string& start = "1", const std::string& edge = "") {
  return fmt::format(R"(module top(input ck, {}, enable, input [7:0] seed, output reg [7:0] q);
    always @(posedge ck{}) if ({}) q <= {}; else if (enable) q <= {{q, ^(q & 8'hb8)}}; endmodule)",
                     reset, edge, condition, start);
}

TEST_F(Verilog, TakesAResetsPolarityFromTheLogic) {
  const VerilogEstimate honest = measure(shift_register("rst_n", "!rst_n"));
  EXPECT_THAT(honest.clocks, ElementsAre("ck"));
  for (const std::string name : {"rst", "RST_X", "sysReset", "init"}) {
    const VerilogEstimate low = measure(shift_register(name, "!" + name));
    EXPECT_THAT(low.resets, ElementsAre(name + ":low"));
    EXPECT_NEAR(low.estimate.total.power_uw() / honest.estimate.total.power_uw(), 1, 0.02);
  }
  EXPECT_THAT(measure(shift_register("rst_n", "rst_n", "seed")).resets, ElementsAre("rst_n:high"));
  EXPECT_THAT(measure(shift_register("first", "first", "seed")).resets, IsEmpty());
  EXPECT_THAT(measure(R"(module top(input clk, rst, d, output reg q); reg [1:0] late;
    always @(posedge clk) begin late <= {late, rst}; q <= late[1] ? q ^ d : 0; end endmodule)")
                  .resets,
              ElementsAre("rst:low"));
}

TEST_F(Verilog, LetsTheUserOverrideTheReset) {
  const std::string design = shift_register("rst", "!rst");
  const VerilogEstimate held = measure(design, toy, {"rst:high"});
  EXPECT_THAT(held.estimate.activity, HasSubstr("rst high in the first cycle"));
  EXPECT_THAT(held.estimate.warnings, Contains(HasSubstr("a design in reset")));
  EXPECT_LT(held.estimate.total.power_uw(), 0.7 * measure(design).estimate.total.power_uw());
  EXPECT_THAT(measure(design, toy, {"none"}).resets, IsEmpty());
  EXPECT_REFUSED(measure(design, toy, {"rts:low"}), "no input bit 'rts'");
  EXPECT_REFUSED(measure(design, toy, {"rst:0"}), "NAME:low");
}

TEST_F(Verilog, LoadsASeedAsynchronously) {
  REQUIRE_FILE(osu018());
  const VerilogEstimate high =
      measure(shift_register("go", "go", "seed", ", posedge go"), osu018());
  const VerilogEstimate low =
      measure(shift_register("go", "!go", "seed", ", negedge go"), osu018());
  EXPECT_EQ(high.estimate.cell_counts.at("DFFSR"), 8);
  EXPECT_THAT(high.resets, ElementsAre("go:high"));
  EXPECT_THAT(low.resets, ElementsAre("go:low"));
}

TEST_F(Verilog, UsesLookAheadOnlyWhereTheClockNeedsIt) {
  REQUIRE_FILE(osu018());
  const Path adder =
      file("add.v", "module add(input [31:0] a, b, output [31:0] s); assign s = a + b; endmodule");
  const Estimate ripple = estimate_verilog(adder, "", {{osu018()}, {}, 50});
  const Estimate fast = estimate_verilog(adder, "", {{osu018()}, {}, ripple.critical_path_ns / 2});
  EXPECT_GE(fast.slack_ns, 0);
  EXPECT_GT(fast.total.area_um2, ripple.total.area_um2);
}

TEST_F(Verilog, NamesTheConstructThatItCannotRead) {
  for (const auto& [body, named] : std::map<std::string, std::string>{
           {"import p::*;", "the package p is not defined"},
           {"assign y = a inside {1, 2};", "the inside operator"},
           {"always_comb foreach (a[i]) y = a[i];", "foreach loop"},
           {"always @(posedge a[0]) y <= a[1]; always @* y = 0;", "y has more than one driver"},
           {"real r;", "a real variable"},
           {"assign y = $random;", "use an LFSR"},
           {"always @* while (a) y = 0;", "write a for loop"},
           {"always @(posedge a[0] or a[1]) y <= 0;", "edges or levels"}}) {
    const std::string design =
        "module top(input [3:0] a, output logic y);\n" + body + "\nendmodule";
    EXPECT_REFUSED(measure(design), named);
  }
  EXPECT_REFUSED(measure("typedef logic [3:0] word;\nmodule m(input word a [2], output y);\n"
                         "assign y = a[0]; endmodule"),
                 "spell out the type");
}

TEST_F(Verilog, MapsAsynchronousResetsMemoriesAndLatches) {
  REQUIRE_FILE(osu018());
  const std::string counter = R"(module top(input clock, rst_n, output reg [3:0] n);
    always @(posedge clock or negedge rst_n) if (!rst_n) n <= 4'd5; else n <= n + 1; endmodule)";
  const Estimate counting = measure(counter, osu018()).estimate;
  EXPECT_EQ(counting.cell_counts.at("DFFSR"), 4);
  EXPECT_THAT(counting.activity, HasSubstr("rst_n low in the first cycle"));

  const Estimate stored = measure(R"(module top(input clk, w, input [1:0] a, input [2:0] d,
      output reg [2:0] q); reg [2:0] m [0:3];
    always @(posedge clk) if (w) m[a] <= d; always @* if (!w) q = m[a]; endmodule)",
                                  osu018())
                              .estimate;
  EXPECT_EQ(stored.cell_counts.at("DFFPOSX1"), 12);
  EXPECT_EQ(stored.cell_counts.at("LATCH"), 3);
}

TEST_F(Verilog, RefusesVerilogThatItCannotMeasure) {
  const auto top = [&](const std::string& body) {
    return measure("module top(input a, b, output y);\nwire w;\n" + body + "\nendmodule");
  };
  EXPECT_REFUSED(top("assign y = a +;"), "désign.v:3: syntax error");
  EXPECT_REFUSED(top("fox u(.A(a), .Y(y));"), "fox is neither in the file nor in the library");
  EXPECT_REFUSED(top("ant u(.I(a), .Y(y));"), "has no pin I");
  EXPECT_REFUSED(top("assign y = a & b; assign y = a | b;"), "more than one driver");
  EXPECT_REFUSED(top("ant u(.A(a), .Y(y)); ant v(.A(b), .Y(y));"), "more than one driver");
  EXPECT_REFUSED(top("assign w = a ^ y; assign y = b & w;"), "combinational loop");
  EXPECT_REFUSED(top("ant u(.A(y), .Y(w)); ant v(.A(w), .Y(y));"), "combinational loop");
  EXPECT_REFUSED(top("assign y = a ? b : 1'bz;"), "three-state");
  EXPECT_REFUSED(top("reg [63:0] m [0:1<<20]; assign y = m[a][b];"), "too large");
  EXPECT_REFUSED(top("endmodule module other(input a, output y); assign y = a;"), "--top");
  EXPECT_REFUSED(estimate_verilog(folder / "désign.v", "tip", {{folder / "toy.lib"}}),
                 "did you mean 'top'");
  EXPECT_REFUSED(top("loop u(a, y); endmodule module loop(input a, output y); loop u(a, y);"),
                 "holds itself");
  EXPECT_THAT(top("assign y = a & w;").estimate.warnings, Contains(HasSubstr("no driver")));
}

}  // namespace
}  // namespace scgen
