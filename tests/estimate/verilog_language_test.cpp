// What is rewritten before Yosys reads it must still compute what the language says. Each design's
// gates are run against plain arithmetic.

#include "scgen/estimate/cells/pack.h"
#include "scgen/estimate/measure/session.h"
#include "scgen/estimate/tools/yosys.h"
#include "tests/estimate/fixtures.h"

namespace scgen::estimator {
namespace {

using Word = std::uint64_t;

Logic read(const std::string& verilog) {
  const TempDir folder;
  write_file(folder / "toy.lib", toy_library());
  const Conditions conditions{{folder / "toy.lib"}};
  return unpack<Logic>(Session(conditions).run([&](const Context& context) {
    return pack(tidy(read_verilog({"t.v", verilog, "top"}, context.library, Goal::area).logic,
                     context.library));
  }));
}

/// Checks the only output, cycle by cycle, for random values of the first input.
void expect_function(const std::string& verilog, const std::function<Word(Word)>& model) {
  SCOPED_TRACE(verilog);
  const Logic logic = read(verilog);
  std::vector<bool> values(logic.netlist.net_count);
  values[kOne] = true;
  const Bus& input = logic.netlist.inputs[0].nets;
  const Bus& output = logic.netlist.outputs[0].nets;
  Random random(1);
  for (int cycle = 0; cycle < 300; ++cycle) {
    const Word x = random.next() >> (64 - input.size());
    for (std::size_t i = 0; i < input.size(); ++i) values[input[i]] = (x >> i & 1) != 0;
    for (const Gate& gate : logic.gates) {
      const int row = values[gate.in[0]] + 2 * values[gate.in[1]] + 4 * values[gate.in[2]];
      for (int i = 0; i < output_count(gate.op); ++i) {
        values[gate.out[i]] = (truth_table(gate.op, i) >> row & 1) != 0;
      }
    }
    Word y = 0;
    for (std::size_t i = 0; i < output.size(); ++i) y |= Word{values[output[i]]} << i;
    ASSERT_EQ(y, model(x) & ((Word{1} << output.size()) - 1)) << "for " << x;
    const std::vector<bool> before = values;
    for (const Register& stored : logic.registers) values[stored.q] = before[stored.data];
  }
}

Word field(Word x, Word index, Word bits) { return x >> index * bits & ((Word{1} << bits) - 1); }
std::int64_t signed_field(Word x, Word index, Word bits) {
  return static_cast<std::int64_t>(x << (64 - (index + 1) * bits)) >> (64 - bits);
}

TEST(VerilogLanguage, AnArrayPortHasItsLeftmostElementHighest) {
  for (const std::string range : {"4", "0:3", "3:0", "5:2"}) {
    const std::string index = range == "5:2" ? "x[21:20] + 2" : "x[21:20]";
    expect_function(
        fmt::format(R"(module pick(input logic [4:0] w [{}], input [2:0] i, output [4:0] y);
          assign y = w[i]; endmodule
        module top(input [21:0] x, output [4:0] y); pick u(x[19:0], {}, y); endmodule)",
                    range, index),
        [&](Word x) {
          return field(x, range == "4" || range == "0:3" ? 3 - (x >> 20) : x >> 20, 5);
        });
  }
}

TEST(VerilogLanguage, SignedElementsKeepTheirSignThroughPortsAndSlices) {
  expect_function(R"(
    module widen(input signed [9:0] a, output signed [3:0] low, output signed [9:0] b);
      assign b = a; assign low = a; endmodule
    module total #(N = 2) (a, sum);
      input signed [3:0] a [0:N-1];
      output logic signed [9:0] sum;
      always_comb begin sum = 0; for (int i = 0; i < $size(a); ++i) sum += a[i] * (i + 1); end
    endmodule
    module top(input [23:0] x, output signed [9:0] y);
      logic signed [3:0] grid [2][0:2], back [2];
      logic signed [9:0] s [3];
      for (genvar i = 0; i < 6; i++) assign grid[i / 3][i % 3] = x[4*i +: 4];
      total #(3) row(.a(grid[0]), .sum(s[0]));
      total pair(.a(grid[1][1:2]), .sum(s[1]));
      widen w(grid[1][0], back[0], s[2]);
      assign y = s[0] + s[1] + s[2] + back[0];
    endmodule)",
                  [](Word x) {
                    Word sum = 0;
                    const std::array weights{1, 2, 3, 2, 1, 2};
                    for (Word i = 0; i < 6; ++i) sum += weights[i] * signed_field(x, i, 4);
                    return sum;
                  });
}

TEST(VerilogLanguage, PackedDimensionsAreIndexedByWords) {
  expect_function(R"(module top(input [1:0][3:0][2:0] x, output [5:0] y);
      assign y = {x[x[0][0][0]][x[0][0][2:1]], x[1][2][0 +: 2], x[1][3][2] <= x[0][1][0]}; endmodule)",
                  [](Word x) {
                    return field(x, 4 * (x & 1) + (x >> 1 & 3), 3) << 3 | field(x, 9, 2) << 1 |
                           (field(x, 23, 1) <= field(x, 3, 1));
                  });
}

TEST(VerilogLanguage, PatternsGiveEachElementItsWidth) {
  expect_function(R"(module top(input [1:0] x, output signed [11:0] y);
      localparam int K [2][2] = '{'{1, -2}, '{2{30}}};
      localparam logic [5:0] L [0:3] = {9, 8, 7, 6};
      reg [7:0] seeds [3:0] = '{200, 100, 50, 25};
      logic [2:0] same [4];
      always_comb same = '{default: 5};
      assign y = K[x[1]][x[0]] + L[x] + seeds[x] + same[x]; endmodule)",
                  [](Word x) {
                    return std::array{1, -2, 30, 30}[x] + (9 - x) + (25 << x) + 5;
                  });
}

TEST(VerilogLanguage, AnArrayOfRegistersIsWrittenByWordAndCopiedWhole) {
  std::array<Word, 4> bank{};
  std::array<Word, 4> copy{};
  expect_function(R"(module top(input [7:0] x, input clk, output logic [4:0] copy [3:0]);
      logic [4:0] bank [3:0];
      always_ff @(posedge clk) begin
        if (x == 0) bank <= '{default: '0}; else if (x[7]) bank[x[6:5]] <= x[4:0];
        copy <= bank;
      end endmodule)",
                  [&](Word x) {
                    const Word shown = copy[0] | copy[1] << 5 | copy[2] << 10 | copy[3] << 15;
                    copy = bank;
                    if (x == 0) bank = {};
                    if (x >= 128) bank[x >> 5 & 3] = x & 31;
                    return shown;
                  });
}

TEST(VerilogLanguage, AWordSelectIsOnlyItsMultiplexers) {
  const Logic logic = read(R"(module top(input [39:0] x, input [2:0] i, output [4:0] y);
    assign y = x[i * 5 +: 5]; endmodule)");
  EXPECT_EQ(logic.gates.size(), 7 * 5);
}

TEST(VerilogLanguage, ChecksAndOrnamentsChangeNothing) {
  expect_function(R"(`timescale 1ns/1ps
    `unconnected_drive pull0
    package sizes; localparam W = 8; endpackage
    module flip(input bit, output final); assign final = !bit; endmodule
    module top(input [3:0] x, input clk, output logic [sizes::W-1:0] y);
      timeunit 1ns;
      function automatic [7:0] square(input [3:0] v); return v ** 2; endfunction : square
      wire odd; flip f(.bit(x[0]), .final(odd));
      always_comb begin
        unique if (odd) y = square(x); else y = int'(x) - 1;
        assert (y != 3) else $error("three");
        $display("%d", y);
      end
      safe: assert property (@(posedge clk) x[0] |-> ##1 y[0]);
      // synopsys translate_off
      real r; initial forever #1 r = $random;
      // synopsys translate_on
    endmodule : top)",
                  [](Word x) { return x % 2 == 0 ? x * x : x - 1; });
}

TEST(VerilogLanguage, AlwaysBlocksMayShareALoopVariable) {
  Word first = 0;
  Word second = 0;
  expect_function(R"(module top(input [3:0] x, input clk, output reg [3:0] y);
      integer i; reg [3:0] a, b;
      always @(posedge clk) for (i = 0; i < 4; i = i + 1) a[i] <= x[3 - i];
      always @(posedge clk) if (x[0]) for (i = 0; i < 4; i = i + 1) b[i] <= a[3 - i];
      always @* for (i = 0; i < 4; i = i + 1) y[i] = b[i]; endmodule)",
                  [&](Word x) {
                    const Word shown = second;
                    if (x % 2 == 1) second = first;
                    first = x;
                    return shown;
                  });
}

TEST(VerilogLanguage, ImportedNamesYieldToAModulesOwn) {
  expect_function(R"(module top import p::*; (input nibble x, output logic [7:0] y);
      localparam B = 7;
      assign y = twice(x) + A + B + LAST; endmodule
    package p; localparam A = 10, B = 20; typedef logic [3:0] nibble;
      typedef enum {FIRST, MIDDLE = 40, LAST} order;
      function automatic [4:0] twice(input [3:0] x); return 2 * x; endfunction
    endpackage)",
                  [](Word x) { return 2 * x + 10 + 7 + 41; });
}

TEST(VerilogLanguage, AnArrayOfGatesSharesAOneBitInput) {
  expect_function(
      R"(module pass #(N = 1) (input [N-1:0] a, output [N-1:0] b); assign b = a; endmodule
    module top(input [8:0] x, output [3:0] y); wire [3:0] p, q;
      xnor g[3:0] (p, x[3:0], x[7:4]); nand h[3:0] (q, p, x[8], x[3:0]); pass #4 u(q, y); endmodule)",
      [](Word x) { return ~(~(x ^ x >> 4) & x & 15 * (x >> 8)); });
}

TEST(VerilogLanguage, InterfacesConnectModules) {
  expect_function(R"(interface link; logic [3:0] v; modport from(output v); endinterface
    module twice(link.from o, input [3:0] x); assign o.v = 2 * x; endmodule
    module top(input [3:0] x, output [3:0] y); link l(); twice t(.o(l), .x(x)); assign y = l.v; endmodule)",
                  [](Word x) { return 2 * x; });
}

}  // namespace
}  // namespace scgen::estimator
