#include "scgen/estimate/sram.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "scgen/support/random.h"
#include "scgen/support/text.h"
#include "tests/testing.h"

namespace scgen {
namespace {

using Figures = std::array<double, 5>;  // in the order of the reference table

Figures figures(const SramEstimate& e) {
  return {e.area_um2, e.access_ns, e.read_pj, e.write_pj, e.leakage_uw};
}

Figures figures(std::int64_t words, int bits, SramCell cell = SramCell::itrs_hp) {
  return figures(estimate_sram(words, bits, cell));
}

TEST(Sram, AgreesWithCacti) {
  const auto lines = split(
      trim(read_text(source_file("tests/reference/sram/cacti7_45nm.csv"), "table", kMiB)), '\n');
  ASSERT_EQ(lines.size(), 95);
  std::array<std::vector<double>, 5> errors;
  for (std::size_t line = 1; line < lines.size(); ++line) {
    const auto row = split(lines[line], ',');
    const SramEstimate estimate =
        estimate_sram(std::stoi(row[0]), std::stoi(row[1]),
                      row[2] == "itrs-hp" ? SramCell::itrs_hp : SramCell::itrs_lstp);
    EXPECT_THAT(estimate.warnings, testing::IsEmpty()) << lines[line];
    for (std::size_t i = 0; i < errors.size(); ++i) {
      errors[i].push_back(std::abs(figures(estimate)[i] / std::stod(row[3 + i]) - 1));
      EXPECT_LE(errors[i].back(), 0.5) << "figure " << i << " of " << lines[line];
    }
  }
  const Figures allowed = {0.10, 0.10, 0.15, 0.15, 0.10};
  for (std::size_t i = 0; i < errors.size(); ++i) {
    std::ranges::sort(errors[i]);
    EXPECT_LE(errors[i][errors[i].size() / 2], allowed[i]) << "figure " << i;
  }
}

TEST(Sram, SmallMemoriesGrowWithEveryWordAndBit) {
  for (const SramCell cell : {SramCell::itrs_hp, SramCell::itrs_lstp}) {
    for (int words = 1; words <= 800; ++words) {
      for (const int bits : {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 64}) {
        const SramEstimate e = estimate_sram(words, bits, cell);
        const SramEstimate wider = estimate_sram(words, bits + 1, cell);
        ASSERT_GT(wider.area_um2, e.area_um2) << words << " x " << bits;
        ASSERT_GT(wider.leakage_uw, e.leakage_uw) << words << " x " << bits;
        ASSERT_GT(wider.read_pj, e.read_pj) << words << " x " << bits;
        // A new organisation may become possible and save a little.
        ASSERT_GT(estimate_sram(words + 1, bits, cell).area_um2, 0.9 * e.area_um2)
            << words << " x " << bits;
      }
    }
  }
}

TEST(Sram, AnySizeCostsMoreThanItsCellsAndLessThanTwiceItsDepth) {
  constexpr double kCellUm2 = 146 * 0.045 * 0.045;  // CACTI's six-transistor cell of 146 F²
  Random random(1);
  for (int trial = 0; trial < 1000; ++trial) {
    const auto words = static_cast<std::int64_t>(std::exp2(random.uniform(0, 23)));
    const auto bits = static_cast<int>(std::exp2(random.uniform(0, 12)));
    const SramCell cell = trial % 2 == 0 ? SramCell::itrs_hp : SramCell::itrs_lstp;
    SCOPED_TRACE(fmt::format("{} x {}", words, bits));
    const SramEstimate e = estimate_sram(words, bits, cell);
    for (const double figure : figures(e)) ASSERT_TRUE(std::isfinite(figure) && figure > 0);
    ASSERT_GT(e.area_um2, kCellUm2 * static_cast<double>(words * bits));
    ASSERT_LT(e.area_um2, estimate_sram(2 * words, bits, cell).area_um2);
  }
}

TEST(Sram, TwentyFiveWordsCostALittleLessThanCactisThirtyTwo) {
  const Figures cacti = {1413.0, 0.166158, 1.1225, 1.431, 149.105};
  for (std::size_t i = 0; i < cacti.size(); ++i) {
    EXPECT_LT(figures(25, 64)[i], cacti[i]);
    EXPECT_GT(figures(25, 64)[i], cacti[i] * 25 / 32);
  }
}

TEST(Sram, WarnsOutsideTheCalibratedRange) {
  for (const auto& [words, bits] :
       {std::pair{1, 1}, {25, 64}, {800, 7}, {32, 8}, {65537, 64}, {64, 513}, {1 << 24, 4096}}) {
    EXPECT_THAT(estimate_sram(words, bits, SramCell::itrs_hp).warnings,
                testing::ElementsAre(testing::HasSubstr("extrapolation")));
  }
}

TEST(Sram, RefusesImpossibleSizes) {
  EXPECT_REFUSED(figures(0, 8), "0 words");
  EXPECT_REFUSED(figures(kMaxSramWords + 1, 8), "give 1 to 16777216");
  EXPECT_REFUSED(figures(64, -3), "-3 bits");
  EXPECT_REFUSED(figures(64, kMaxSramBits + 1), "give 1 to 4096");
}

}  // namespace
}  // namespace scgen
