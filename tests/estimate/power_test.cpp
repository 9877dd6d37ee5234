// The chances of `when` states, on single cells whose figures are plain arithmetic.

#include <gtest/gtest.h>

#include "scgen/support/text.h"
#include "tests/estimate/fixtures.h"

namespace scgen {
namespace {

/// An internal_power group of `fj` an edge.
std::string energy(double fj, const std::string& attributes) {
  return fmt::format("internal_power () {{ {} power (scalar) {{ values (\"{}\"); }} }}", attributes,
                     fj / 1000);
}

std::string leakage(double nw, const std::string& attributes) {
  return fmt::format("leakage_power () {{ {} value : {}; }}", attributes, nw * 1000);
}

std::string when(const std::string& state) { return "when : \"" + state + "\";"; }

class CellPower : public testing::Test {
 protected:
  /// The toy library's `cell`, with more statements in it and in its pins, and none of its own
  /// energies. Its inputs are random unless `wiring` says otherwise.
  Cost cost(const std::string& cell, const std::map<std::string, std::string>& statements,
            const std::string& wiring = ".A(a), .B(b)") {
    std::string text = replace_all(toy_library(), "internal_power", "other_power");
    for (const auto& [place, more] : statements) {
      const std::size_t start = text.find("cell (" + cell + ')');
      text.insert(text.find('{', place.empty() ? start : text.find("pin (" + place, start)) + 1,
                  more);
    }
    write_file(folder / "my.lib", text);
    write_file(folder / "one.v",
               fmt::format("module one (input clk, a, b, output y); {} u ({}, .Y(y)); endmodule",
                           cell, wiring));
    return estimate_verilog(folder / "one.v", "", {{folder / "my.lib"}}).total;
  }

  double leakage_nw(const std::string& cell, const std::string& groups) {
    return 1000 * cost(cell, {{"", groups}}).leakage_uw;
  }

  TempDir folder;
};

constexpr double kClockNs = 5;

TEST_F(CellPower, TakesAnOutputInAStateAsTheFunctionOfTheInputs) {
  EXPECT_NEAR(leakage_nw("cat", leakage(8, when("A & B & !Y")) + leakage(4, when("Y"))),
              0.25 * 8 + 0.75 * 4, 0.02);
  EXPECT_NEAR(leakage_nw("cat", leakage(100, when("A & B & Y"))), 1, 1e-6);  // it never holds
  EXPECT_NEAR(cost("cat", {{"A", energy(10, when("!B & Y"))}}, ".A(a), .B(1'b0)").internal_uw,
              0.5 * 10 / kClockNs, 0.01);
}

TEST_F(CellPower, ChargesAFlipFlopsClockPinInFull) {
  const std::string states = energy(10, when("Y & !SN")) + energy(10, when("!Y & SN"));
  EXPECT_NEAR(cost("dog", {{"A", states}}, ".A(clk), .B(b)").internal_uw, 2 * 10 / kClockNs, 1e-4);
}

TEST_F(CellPower, KnowsThatAnOpenLatchFollowsItsInput) {
  EXPECT_NEAR(leakage_nw("eel", leakage(100, when("A & (B ^ Y)"))), 1, 1e-6);
}

TEST_F(CellPower, GivesADefaultGroupTheStatesThatTheOthersLeave) {
  EXPECT_NEAR(leakage_nw("cat", leakage(8, when("A & B")) + leakage(4, "")), 5, 0.02);
  EXPECT_NEAR(leakage_nw("cat", leakage(8, when("A")) + leakage(0, when("!A"))), 4, 0.02);
  EXPECT_NEAR(cost("cat", {{"A", energy(10, when("B")) + energy(30, "")}}).internal_uw,
              0.5 * 20 / kClockNs, 0.01);
}

TEST_F(CellPower, AddsUpTheSupplies) {
  const std::string first = "related_pg_pin : P;";
  const std::string second = "related_pg_pin : Q;";
  EXPECT_NEAR(leakage_nw("cat", leakage(8, first + when("A")) + leakage(2, first) +
                                    leakage(16, second + when("A & B")) + leakage(4, second)),
              5 + 7, 0.04);
}

TEST_F(CellPower, WeighsAnOutputsTablesByTheirStates) {
  // B always enables A, so the table for the other state never applies.
  const std::string tables =
      energy(10, "related_pin : A;" + when("B")) + energy(90, "related_pin : A;" + when("!B"));
  EXPECT_NEAR(cost("cat", {{"Y", tables}}, ".A(a), .B(1'b1)").internal_uw, 0.5 * 10 / kClockNs,
              0.01);
}

TEST_F(CellPower, MatchesTheFiguresInRealLibraries) {
  const Path asap7 = data_file("liberty/asap7/asap7sc7p5t_INVBUF_RVT_TT_nldm_220122.lib.gz");
  REQUIRE_FILE(nangate45());
  REQUIRE_FILE(asap7);
  const auto of = [&](const std::string& instance, const Path& library) {
    write_file(folder / "one.v", "module one (input clk, a, output y);" + instance + "endmodule");
    return estimate_verilog(folder / "one.v", "", {{library}}).total;
  };
  // It leaks 49.0 or 53.3 pW.
  EXPECT_NEAR(of("INVx1_ASAP7_75t_R g (.A(a), .Y(y));", asap7).leakage_uw, 51.2e-6, 0.3e-6);
  EXPECT_NEAR(of("DFF_X1 f (.CK(clk), .D(a), .Q(y), .QN());", nangate45()).internal_uw, 2.474,
              0.02);
}

}  // namespace
}  // namespace scgen
