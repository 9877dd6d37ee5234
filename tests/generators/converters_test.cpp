#include "scgen/generators/sources.h"
#include "tests/generators/bench.h"

namespace scgen {
namespace {

using Matrix = std::vector<std::uint64_t>;  // over GF(2), by column

std::uint64_t times(const Matrix& matrix, std::uint64_t vector) {
  std::uint64_t result = 0;
  for (std::size_t i = 0; i < matrix.size(); ++i) result ^= ((vector >> i) & 1) * matrix[i];
  return result;
}

std::uint64_t after_steps(Matrix matrix, std::uint64_t steps) {
  std::uint64_t state = 1;
  for (; steps != 0; steps /= 2) {
    if (steps % 2 != 0) state = times(matrix, state);
    const Matrix before = matrix;
    for (auto& column : matrix) column = times(before, column);
  }
  return state;
}

TEST(Lfsr, EveryWidthHasTheMaximalPeriod) {
  for (int bits = kMinLfsrBits; bits <= kMaxLfsrBits; ++bits) {
    const Program program(make_block("lfsr", {{"bits", str(bits)}}));
    Matrix step;  // as the netlist computes it
    for (int i = 0; i < bits; ++i) {
      Simulator simulator(program);
      std::vector<bool> state(bits);
      state[i] = true;
      simulator.set_state(0, state);
      simulator.step();
      simulator.step();
      step.push_back(simulator.get_lane(program.port("state"), 0));
    }
    const std::uint64_t period = (std::uint64_t{1} << bits) - 1;
    EXPECT_EQ(after_steps(step, period), 1) << bits;
    for (std::uint64_t factor = 3; factor * factor <= period; factor += 2) {
      if (period % factor != 0) continue;
      EXPECT_NE(after_steps(step, factor), 1) << bits;
      EXPECT_NE(after_steps(step, period / factor), 1) << bits;
    }
    EXPECT_NE(after_steps(step, 1), 1) << bits;
  }
}

TEST(Lfsr, NoSeedLocksItAtZero) {
  for (int seed = 0; seed < 16; ++seed)
    EXPECT_NE(Bench("lfsr", {{"bits", "3"}, {"seed", str(seed)}}).step().get("state"), 0);
}

TEST(Sng, GivesExactlyItsValueOfOnesInAPeriod) {
  for (const char* kind : {"comparator", "weighted"}) {
    for (int bits = 3; bits <= 7; ++bits) {
      for (const bool bipolar : {false, true}) {
        Bench bench("sng", {{"bits", str(bits)},
                            {"kind", kind},
                            {"outputs", "2"},
                            {"bipolar", bipolar ? "true" : "false"}});
        const int zero = bipolar ? 1 << (bits - 1) : 0;
        for (int code = 0; code < 1 << bits; ++code) {
          bench.set("value", Numbers{0, code - zero});
          std::int64_t ones = 0;
          for (int cycle = 1; cycle < 1 << bits; ++cycle) ones += bench.step().get("out") >> 1;
          ASSERT_EQ(ones, code) << kind << ' ' << bits;
        }
      }
    }
  }
}

TEST(StreamCounter, CountsUpToItsLength) {
  Random random(1);
  for (const int length : sizes()) {
    Bench bench("stream-counter", {{"length", str(length)}});
    const Numbers stream = length % 2 == 0 ? Numbers(length, 1) : draw_bits(random, length);
    for (const auto bit : stream) bench.set("in", bit).step();
    EXPECT_EQ(bench.step().get("count"), total(stream));
  }
}

TEST(RandomBits, AreBalancedAndUnrelatedToTheirNeighboursAndTheirPast) {
  Builder b("source");
  b.output("bits", random_bits(b, 60, 1));
  Bench bench(b.finish());
  constexpr int kCycles = 4096;
  std::vector<std::uint64_t> history;
  for (int cycle = 0; cycle <= kCycles; ++cycle) history.push_back(bench.step().get("bits"));
  for (int i = 0; i < 60; ++i) {
    for (int j = 0; j < 60; ++j) {
      for (int lag = i == j ? 1 : 0; lag <= 1; ++lag) {
        int differences = 0;
        for (int t = 0; t < kCycles; ++t)
          differences += static_cast<int>(((history[t] >> i) ^ (history[t + lag] >> j)) & 1);
        ASSERT_NEAR(differences, kCycles / 2.0, 5 * 32) << i << ' ' << j;
      }
    }
  }
}

}  // namespace
}  // namespace scgen
