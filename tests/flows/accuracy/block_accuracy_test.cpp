#include <cmath>

#include "scgen/flows/accuracy/accuracy.h"
#include "tests/testing.h"

namespace scgen {
namespace {

Errors block_errors(const DesignSpec& spec) {
  return errors_of(block_trials(make_design(spec), 1000));
}

TEST(BlockAccuracy, HasTheErrorThatStatisticsPredicts) {
  // A MUX's output is one Bernoulli stream, scaled back by N.
  EXPECT_NEAR(
      block_errors({"inner-product", {{"inputs", "25"}, {"adder", "mux"}}}).root_mean_square,
      25 / 32.0, 0.06);
  // Each of N products has variance 1 - E[(xw)^2] = 8/9.
  EXPECT_NEAR(
      block_errors({"inner-product", {{"inputs", "36"}, {"adder", "exact"}}}).root_mean_square,
      std::sqrt(32.0) / 32, 0.015);
  EXPECT_NEAR(block_errors({"stream-counter", {{"length", "64"}}}).root_mean_square,
              std::sqrt(1 / 6.0 / 64), 0.005);
  EXPECT_LT(block_errors({"sng", {{"bipolar", "true"}, {"length", "255"}}}).largest, 2.0 / 255);
}

TEST(BlockAccuracy, EveryBlockApproachesItsIdealFunction) {
  const std::vector<DesignSpec> specs{
      {"lfsr"},
      {"sng"},
      {"multiplier"},
      {"multiplier", {{"unipolar", "true"}}},
      {"apc", {{"inputs", "9"}, {"exact", "true"}}},
      {"mux-adder", {{"inputs", "3"}}},
      {"or-adder", {{"inputs", "3"}, {"unipolar", "true"}, {"prescale", "16"}}},
      {"two-line-adder", {{"inputs", "1"}}},
      {"inner-product", {{"inputs", "2"}, {"adder", "two-line"}}},
      {"inner-product", {{"inputs", "5"}, {"adder", "split"}}},
      {"avg-pool"},
      {"avg-pool", {{"max-count", "60"}}},
      {"max-pool", {{"segment", "64"}}},
      {"stanh", {{"states", "8"}}},
      {"btanh", {{"inputs", "16"}}},
      {"relu", {{"inputs", "16"}, {"states", "8"}}},
      {"feb", {{"inputs", "16"}, {"adder", "exact"}, {"segment", "128"}}}};
  for (const DesignSpec& spec : specs) {
    EXPECT_LT(errors_of(block_trials(make_design(spec.with({{"length", "8192"}})), 128)).relative,
              0.1)
        << spec.arguments();
  }
}

TEST(BlockAccuracy, DoesNotDependOnTheLaneWidth) {
  const DesignSpec spec{"feb", {{"inputs", "5"}, {"length", "64"}}};
  const double expected = block_errors(spec).mean;
  for (const char* isa : {"portable", "avx2"}) {
    if (isa[0] == 'a' && !__builtin_cpu_supports("avx2")) continue;
    setenv("SCGEN_ISA", isa, 1);
    EXPECT_EQ(block_errors(spec).mean, expected);
  }
  unsetenv("SCGEN_ISA");
}

TEST(WilsonInterval, MatchesAPublishedExample) {
  const Interval interval = wilson_interval(81, 263);  // Newcombe, Statistics in Medicine 17 (1998)
  EXPECT_NEAR(interval.low, 0.2553, 1e-4);
  EXPECT_NEAR(interval.high, 0.3662, 1e-4);
}

}  // namespace
}  // namespace scgen
