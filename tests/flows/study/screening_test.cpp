#include "scgen/flows/study/screening.h"

#include "scgen/support/random.h"
#include "tests/testing.h"

namespace scgen {
namespace {

constexpr std::size_t kImages = 5000;

/// How many of 2,000 samples of 512 drop a network at a budget of 1.5 points. The float model and
/// the circuit err on different images, which is the hardest case.
int drops(std::size_t errors, std::size_t float_errors) {
  Random random(1);
  int dropped = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    ErrorCounts seen;
    for (; seen.images < 512; ++seen.images) {
      const std::size_t image = random.below(kImages - seen.images);
      if (image < errors - seen.errors) {
        ++seen.errors;
      } else if (image < errors - seen.errors + float_errors - seen.float_errors) {
        ++seen.float_errors;
      }
    }
    dropped += is_surely_over(seen, kImages, 1.5) ? 1 : 0;
  }
  return dropped;
}

TEST(Screening, ANetworkOnTheEdgeOfItsBudgetIsHardlyEverDropped) {
  for (const std::size_t float_errors : {0, 50, 1000})
    EXPECT_LE(drops(float_errors + 75, float_errors), 3);
}

TEST(Screening, OneThatIsTenPointsOffIsDropped) { EXPECT_GE(drops(550, 50), 1990); }

TEST(Screening, AllTheImagesLeaveNoDoubt) {
  EXPECT_FALSE(is_surely_over({kImages, 125, 50}, kImages, 1.5));
  EXPECT_TRUE(is_surely_over({kImages, 126, 50}, kImages, 1.5));
}

}  // namespace
}  // namespace scgen
