#include <nlohmann/json.hpp>

#include "scgen/estimate/known_libraries.h"
#include "scgen/generators/block.h"
#include "scgen/netlist/builder.h"
#include "scgen/netlist/verilog.h"
#include "scgen/simulate/activity.h"
#include "scgen/support/text.h"
#include "tests/estimate/reference.h"

namespace scgen {
namespace {

using testing::Contains;
using testing::HasSubstr;

class Estimator : public testing::Test {
 protected:
  Estimator() { write_file(folder / "toy.lib", toy_library()); }

  Estimate measure(const std::string& verilog, const Path& library) {
    write_file(folder / "my désign.v", verilog);
    return estimate_verilog(folder / "my désign.v", "", {{library}});
  }
  Estimate measure(const std::string& verilog) { return measure(verilog, folder / "toy.lib"); }

  TempDir folder;
};

// In the toy library, an output that toggles once a cycle into a port takes these at 5 ns.
constexpr double kInternalUw = (10 + 30) / 2.0 / 5;  // tables are in pF times (1 V)^2
constexpr double kSwitchingUw = 0.5 * 1 * 2 * 2 / 5;

TEST(ToggleCounter, CountsChangesAndOnesOverAllLanes) {
  ToggleCounter counter(2);
  for (const std::uint64_t word : {~0ULL, 0ULL, 0ULL, 0xffffffffULL}) {
    counter.sample(std::array<std::uint64_t, 2>{word, ~0ULL});
  }
  EXPECT_FLOAT_EQ(counter.activity()[0].toggles, 1.5F / 3);
  EXPECT_FLOAT_EQ(counter.activity()[0].duty, 1.5F / 4);
  EXPECT_FLOAT_EQ(counter.activity()[1].toggles, 0);
  EXPECT_FLOAT_EQ(counter.activity()[1].duty, 1);
}

TEST_F(Estimator, AgreesWithTheReferenceOnEveryNetlist) {
  REQUIRE_FILE(nangate45());
  const std::vector<Reference> all = references("power", ".v");
  ASSERT_EQ(all.size(), 5);
  for (const Reference& reference : all) {
    SCOPED_TRACE(reference.netlist);
    const Estimate got = reference.at(Level::synthesis);
    EXPECT_NEAR(got.total.area_um2, reference["area_um2"], 1e-6);
    EXPECT_NEAR(got.critical_path_ns / reference["critical_path_ns"], 1, 0.001);
    EXPECT_NEAR(got.total.internal_uw / reference["internal_uw"], 1, 0.015);
    EXPECT_NEAR(got.total.switching_uw / reference["switching_uw"], 1, 0.015);
    EXPECT_NEAR(got.total.leakage_uw / reference["leakage_uw"], 1, 0.015);
    EXPECT_NEAR(got.total.power_uw() / reference["total_uw"], 1, 0.015);
  }
}

TEST_F(Estimator, MeasuresANetlistWithHierarchyAssignsAndEscapedNamesAsWorkedOutByHand) {
  const Estimate got = measure(R"(
    module inner(input [1:0] i, output o); wire \n[0] ;
      cat \g.1 (.A(i[0]), .B(i[1]), .Y(\n[0] )); ant g2(.A(\n[0] ), .Y(o)); endmodule
    module top(input a, b, output y); wire [1:0] w; wire z;
      assign {w, y} = {a, b, z}; inner u(w, z); endmodule)");
  constexpr double kToggles = 2 * 0.25 * 0.75;  // on both nets
  EXPECT_EQ(got.total.area_um2, 4);
  EXPECT_NEAR(got.critical_path_ns, 0.2, 1e-6);
  EXPECT_NEAR(got.slack_ns, 4.8, 1e-5);
  EXPECT_NEAR(got.total.leakage_uw, 0.002, 1e-8);
  EXPECT_NEAR(got.total.internal_uw, 2 * kToggles * kInternalUw, 0.03);
  EXPECT_NEAR(got.total.switching_uw, (2 + 1) * kToggles * kSwitchingUw, 0.005);
  ASSERT_EQ(got.path.size(), 4);
  EXPECT_EQ(got.path[1].pin, "u.g.1/Y");
  EXPECT_EQ(got.path[3].pin, "y");
}

TEST_F(Estimator, SimulatesLatchesAndGatedInvertedAndDividedClocks) {
  // Each design ends in a buffer that drives the port; without it, the rest is the same.
  const auto toggles_of = [&](const std::string& body) {
    const std::string head = "module top(input clk, d, e, output y); wire k, n, q, r;" + body;
    const double with = measure(head + "bee o(.A(q), .Y(y)); endmodule").total.internal_uw;
    return (with - measure(head + "endmodule").total.internal_uw) / kInternalUw;
  };
  EXPECT_NEAR(toggles_of("eel l(.A(e), .B(d), .Y(q));"), 0.25, 0.01);
  EXPECT_NEAR(toggles_of("ant i(.A(clk), .Y(k)); dog f(.A(k), .B(d), .Y(q));"), 0.5, 0.01);
  EXPECT_NEAR(toggles_of("cat g(.A(clk), .B(e), .Y(k)); dog f(.A(k), .B(d), .Y(q));"), 0.25, 0.01);
  EXPECT_NEAR(toggles_of("dog f(.A(clk), .B(n), .Y(k)); ant i(.A(k), .Y(n));"
                         "dog g(.A(k), .B(r), .Y(q)); ant j(.A(q), .Y(r));"),
              0.5, 0.01);
}

TEST_F(Estimator, MapsBehaviouralVerilogToCellsFoundByFunction) {
  const Estimate got = measure(
      "\xef\xbb\xbfmodule top(input ck, a, b, output reg y);\r\n"
      "always @(posedge ck) y <= ~(a & b);\r\nendmodule\r\n");
  EXPECT_EQ(got.cell_counts, (std::map<std::string, std::int64_t>{{"cat", 1}, {"dog", 1}}));
  EXPECT_NEAR(got.total.internal_uw, 2 * 0.375 * kInternalUw, 0.03);
}

TEST_F(Estimator, KeepsTheCountersSmallerAndFasterThanABehaviouralSum) {
  REQUIRE_FILE(nangate45());
  const Conditions conditions{{nangate45()}};
  const Estimate apc = estimate(make_block("apc", {{"inputs", "256"}}), conditions, Method::block);
  const Estimate exact = estimate(make_block("apc", {{"inputs", "256"}, {"exact", "true"}}),
                                  conditions, Method::block);
  constexpr double kStockYosysNs = 1.56;  // Yosys 0.23's netlist for in[0] + in[1] + ...
  EXPECT_LE(apc.total.area_um2, 650);
  EXPECT_LE(exact.total.area_um2, 1100);
  EXPECT_LT(apc.critical_path_ns, exact.critical_path_ns);
  EXPECT_LT(exact.critical_path_ns, kStockYosysNs);
  EXPECT_EQ(exact.cell_counts.at("FA_X1"), 256 - 9);  // each takes away one bit, and 9 are left
}

TEST_F(Estimator, MeasuresItsOwnVerilogLikeTheBlock) {
  REQUIRE_FILE(osu018());
  const ModulePtr block = make_block("inner-product", {{"inputs", "40"}});
  write_file(folder / "block.v", [&](std::ostream& out) { write_verilog(out, *block); });
  const Estimate direct = estimate(block, {{osu018()}}, Method::block);
  const Estimate read = estimate_verilog(folder / "block.v", "", {{osu018()}});
  EXPECT_NEAR(read.total.area_um2 / direct.total.area_um2, 1, 0.02);
  EXPECT_NEAR(read.total.power_uw() / direct.total.power_uw(), 1, 0.05);
}

TEST_F(Estimator, HonoursTheDoNotUseListAndTradesAreaForATightClock) {
  REQUIRE_FILE(osu018());
  const ModulePtr block = make_block("apc", {{"inputs", "32"}, {"exact", "true"}});
  const Estimate relaxed = estimate(block, {{osu018()}}, Method::block);
  const Estimate without = estimate(block, {{osu018()}, {"?AX1", "nothing"}}, Method::block);
  EXPECT_TRUE(relaxed.cell_counts.contains("FAX1"));
  EXPECT_FALSE(without.cell_counts.contains("FAX1") || without.cell_counts.contains("HAX1"));
  EXPECT_THAT(without.warnings, Contains(HasSubstr("'nothing' matches no cell")));

  const Estimate hurried = estimate(block, {{osu018()}, {}, 0.1}, Method::block);
  EXPECT_LT(hurried.critical_path_ns, relaxed.critical_path_ns);
  EXPECT_GT(hurried.total.area_um2, relaxed.total.area_um2);
  EXPECT_THAT(hurried.warnings, Contains(HasSubstr("misses the 0.1 ns clock")));
  EXPECT_REFUSED(
      estimate(make_block("apc", {{"inputs", "4"}}), {{folder / "toy.lib"}, {}, 0}, Method::block),
      "clock period");
}

TEST_F(Estimator, CachesByContent) {
  const ModulePtr block = make_block("apc", {{"inputs", "6"}});
  const Conditions conditions{.liberty = {folder / "toy.lib"}, .cache = Cache(folder / "cache")};
  const auto run = [&] { return nlohmann::json(estimate(block, conditions, Method::block)); };
  const auto entries = [&] {
    return std::distance(std::filesystem::directory_iterator(folder / "cache"), {});
  };
  const nlohmann::json first = run();
  EXPECT_EQ(run(), first);
  EXPECT_EQ(entries(), 1);
  EXPECT_EQ(nlohmann::json(estimate(block, {conditions.liberty}, Method::block)), first);
  write_file(folder / "toy.lib", replace_all(toy_library(), "area : 3", "area : 4"));
  EXPECT_GT(run()["total"]["area_um2"], first["total"]["area_um2"]);
  EXPECT_EQ(entries(), 2);
}

TEST_F(Estimator, RollsUpIdenticalUnitsExactlyAndBuffersTheirSharedInput) {
  Builder unit("unit", "units");
  const Net x = unit.input_bit("x");
  unit.output("y", unit.nand2(x, unit.input_bit("w")));
  const ModulePtr nand = unit.finish();
  Builder b("top");
  const Bus shared = b.input("x", 1);
  Bus y;
  for (const Net w : b.input("w", 100)) {
    append(y, b.instance(nand, fmt::format("u{}", y.size()), {shared, {w}}));
  }
  b.output("y", y);
  const Estimate got = estimate(b.finish(), {{folder / "toy.lib"}}, Method::roll_up);
  // Four buffers, since none drives more than 32 pins.
  EXPECT_EQ(got.cell_counts, (std::map<std::string, std::int64_t>{{"bee", 4}, {"cat", 100}}));
  EXPECT_NEAR(got.critical_path_ns, 0.2, 1e-6);
  EXPECT_NEAR(got.total.internal_uw / ((100 * 0.375 + 4 * 0.5) * kInternalUw), 1, 0.01);
  EXPECT_NEAR(got.total.switching_uw / ((100 * 0.375 + 200 * 0.5) * kSwitchingUw), 1, 0.01);
}

TEST_F(Estimator, RollsUpANetworkCloseToAFlatRun) {
  REQUIRE_FILE(nangate45());
  const auto [top, workload] = test_network("10x10,c3k3p2,f11,f10", Pool::max, {.length = 128});
  const Estimate rolled = estimate(top, {{nangate45()}}, Method::roll_up, workload);
  const Estimate flat = estimate(top, {{nangate45()}}, Method::flat, workload);
  ASSERT_GE(flat.total.cells, 30000);
  EXPECT_EQ(rolled.sram_area_um2, flat.sram_area_um2);
  EXPECT_NEAR(
      (rolled.total.area_um2 - rolled.sram_area_um2) / (flat.total.area_um2 - flat.sram_area_um2),
      1, 0.03);
  EXPECT_NEAR(rolled.total.power_uw() / flat.total.power_uw(), 1, 0.1);
  EXPECT_NEAR(rolled.critical_path_ns / flat.critical_path_ns, 1, 0.1);

  Cost sum;
  for (const Part& part : rolled.parts) sum += part.cost;
  EXPECT_NEAR(sum.power_uw(), rolled.total.power_uw(), 1e-6);
  EXPECT_TRUE(std::ranges::is_sorted(rolled.path, {}, &PathStep::arrival_ns));
  EXPECT_NEAR(rolled.path.back().arrival_ns, rolled.critical_path_ns, 1e-5);
  EXPECT_THAT(rolled.warnings, testing::Not(Contains(HasSubstr("not scaled"))));
}

TEST(KnownLibraries, HaveASourceAndAChecksumForEveryFile) {
  ASSERT_GE(known_libraries().size(), 4);
  for (const KnownLibrary& library : known_libraries()) {
    for (const KnownFile& file : library.files) {
      EXPECT_FALSE(file.source.empty());
      EXPECT_THAT(file.sha256, testing::MatchesRegex("[0-9a-f]{64}"));
    }
  }
}

}  // namespace
}  // namespace scgen
