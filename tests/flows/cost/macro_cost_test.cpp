#include "scgen/flows/cost/cost.h"
#include "scgen/generators/fold/macro_bank.h"
#include "scgen/generators/fold/schedule.h"
#include "scgen/netlist/macro.h"
#include "scgen/support/random.h"
#include "tests/flows/design/typed.h"

namespace scgen {
namespace {

const DesignSpec kFolded = typed(
    "net --topology 6x6,c12k1,c2k1p2,f3 --layers ternary --states 1 --length 4 --pooling scan "
    "--pixel-bits 2 --pixel-port 5 --packing 16 --storage macro --fold 36,9,2");

MeasuredCost cost_of(const Design& design, const Values& options = {}) {
  return measure_cost(design,
                      Settings(condition_parameters() + Parameters{flag("flat", "")}, options));
}

TEST(MacroBank, HasOnlyShapesThatTheSramModelIsCalibratedOn) {
  Random random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const int words = 1 + static_cast<int>(random.below(1 << random.below(17)));
    const int parts = 1 + static_cast<int>(random.below(1 << random.below(12)));
    const auto [shape, count] = bank_for(words, parts, 1 + static_cast<int>(random.below(32)));
    EXPECT_GE(shape.words, words);
    EXPECT_GE(shape.parts() * count, parts);
    EXPECT_THAT(estimate_sram(shape.words, shape.bits, SramCell::itrs_hp).warnings,
                testing::IsEmpty());
  }
}

TEST(MacroCost, IsThatOfTheAccessesWhichTheScheduleHas) {
  const Design design = make_design(kFolded);
  const Plan& plan = design.as_network().plan;
  const std::vector<Folding> schedule = schedule_of(plan);
  const MeasuredCost cost = cost_of(design);
  ASSERT_EQ(cost.estimate.macros.size(), 4);
  double area_um2 = 0;
  for (const MacroUse& use : cost.estimate.macros) {
    const Folding& folding = schedule.at(use.layer.back() - '0');
    const bool is_buffer = use.shape.part_bits == bits_for(plan.options.length);
    EXPECT_EQ(use.reads / use.count, is_buffer ? folding.passes() * folding.input_reads
                                               : folding.groups * folding.weight_reads);
    EXPECT_EQ(use.writes / use.count, is_buffer ? 36 * schedule[0].groups : 0);
    const SramEstimate sram = estimate_sram(use.shape.words, use.shape.bits, SramCell::itrs_hp);
    EXPECT_NEAR(use.cost.internal_uw * cost.figures.latency_ns / 1e3,
                use.reads * sram.read_pj + use.writes * sram.write_pj, 1e-6);
    EXPECT_NEAR(use.cost.leakage_uw, use.count * sram.leakage_uw, 1e-6);
    EXPECT_EQ(use.cost.switching_uw > 0, use.reads > use.count);  // one word, read again and again
    area_um2 += use.count * sram.area_um2;
  }
  EXPECT_NEAR(cost.estimate.sram_area_um2, area_um2, 1e-6);
}

TEST(MacroCost, OfTheRollUpIsNearThatOfTheFlatNetlist) {
  REQUIRE_FILE(data_file("liberty/nangate45"));
  const Design design = make_design(kFolded);
  for (const char* level : {"synthesis", "layout"}) {
    const CostFigures rolled = cost_of(design, {{"level", level}}).figures;
    const CostFigures flat = cost_of(design, {{"level", level}, {"flat", "true"}}).figures;
    EXPECT_NEAR(rolled.area_um2 / flat.area_um2, 1, 0.05) << level;
    EXPECT_NEAR(rolled.power_uw / flat.power_uw, 1, 0.1) << level;
  }
}

TEST(MacroCost, HasTheAccessTimeInTheCriticalPath) {
  const Macro shape{4096, 16, 16};
  Builder inverter("inverter");
  inverter.output("y", inverter.inv(inverter.input("x", shape.bits)));
  const ModulePtr macro = macro_module(shape, "storage");
  Builder b("top");
  std::vector<Bus> pins;
  for (const Port& port : macro->inputs)
    pins.push_back(b.input(port.name, static_cast<int>(port.nets.size())));
  b.output("y", b.instance(inverter.finish(), "inverter", {b.instance(macro, "memory", pins)}));
  const ModulePtr top = b.finish();
  const double access_ns = estimate_sram(shape.words, shape.bits, SramCell::itrs_hp).access_ns;
  for (const char* level : {"synthesis", "layout"}) {
    REQUIRE_FILE(data_file("liberty/nangate45"));
    std::vector<std::string> warnings;
    const Conditions conditions =
        conditions_of(Settings(condition_parameters(), {{"level", level}}), warnings);
    for (const Method method : {Method::roll_up, Method::flat}) {
      const double path_ns = estimate(top, conditions, method).critical_path_ns;
      EXPECT_GT(path_ns, access_ns) << level;
      EXPECT_LT(path_ns, access_ns + 0.2) << level;
    }
  }
}

}  // namespace
}  // namespace scgen
