#include "scgen/generators/activation.h"
#include "tests/generators/bench.h"

namespace scgen {
namespace {

TEST(Pooling, MatchesItsModelsForAnyWindowCountAndSegment) {
  Random random(1);
  for (const int window : sizes({256})) {
    for (const int most : {1, 2 + static_cast<int>(random.below(600))}) {
      const int segment = 1 + static_cast<int>(random.below(20));
      const Values size{{"inputs", str(window)}, {"max-count", str(most)}};
      Values for_max = size, for_mean = size;
      for_max["segment"] = str(segment);
      for_mean["external-select"] = "true";
      Bench max("max-pool", for_max), mean("avg-pool", for_mean);
      MaxPoolModel model{segment};
      for (int cycle = 0; cycle < 100; ++cycle) {
        const Numbers in =
            cycle < segment ? Numbers(window, most) : draw_counts(random, window, most);
        if (most == 1) mean.set("select", cycle % window);
        ASSERT_EQ(max.set("in", in).step().get("out"), model.step(in)) << window;
        ASSERT_EQ(mean.set("in", in).step().get("out"),
                  most == 1 ? in[cycle % window] : total(in) / window)
            << window;
      }
    }
  }
}

TEST(Stanh, MatchesASaturatingWalkWithEitherThreshold) {
  Random random(2);
  for (const int half : sizes({500})) {
    for (const bool fifth : {false, true}) {
      Bench bench("stanh", {{"states", str(2 * half)}, {"fifth", fifth ? "true" : "false"}});
      TanhModel model{2 * half, fifth ? (2 * half + 4) / 5 : half};
      for (int run = 0; run < 12; ++run) {
        for (const auto bit : draw_bits(random, 3 * half))
          ASSERT_EQ(bench.set("in", bit).step().get("out"), model.step(2 * bit - 1)) << half;
      }
    }
  }
  EXPECT_REFUSED(make_block("stanh", {{"states", "7"}}), "must be even");
}

TEST(BtanhAndRelu, MatchTheirModelsAtEverySize) {
  Random random(3);
  for (const int n : sizes({500, 65536})) {
    const int k = 2 + 2 * static_cast<int>(random.below(2 * n));
    const int step = 1 + static_cast<int>(random.below(n));
    Bench tanh("btanh", {{"inputs", str(n)}, {"states", str(k)}});
    Bench fire("relu", {{"inputs", str(n)}, {"states", str(step)}});
    TanhModel model{k};
    const std::int64_t range = relu_range(step, n, 1024);
    std::int64_t charge = step / 2;
    for (int cycle = 0; cycle < 600; ++cycle) {
      const bool pushed = cycle / 50 % 2 == 1;  // into either limit
      const auto count =
          static_cast<std::int64_t>(pushed ? cycle / 100 % 2 * n : random.below(n + 1));
      ASSERT_EQ(tanh.set("count", count).step().get("out"), model.step(2 * count - n)) << n;
      ASSERT_EQ(fire.set("count", count).step().get("out"), charge >= step) << n;
      charge = std::clamp(charge + 2 * count - n - (charge >= step ? step : 0), -range, range - 1);
    }
  }
}

TEST(PaperStates, FollowTheEquations) {
  EXPECT_EQ(paper_states(Adder::mux, PaperPooling::average, 256, 1024), 26);  // 16 + 9.62
  EXPECT_EQ(paper_states(Adder::mux, PaperPooling::max, 256, 1024), 28);      // 36 - 4.63 - 3.83
  EXPECT_EQ(paper_states(Adder::apc, PaperPooling::average, 25, 1024), 12);
  EXPECT_EQ(paper_states(Adder::apc, PaperPooling::max, 25, 1024), 50);
  EXPECT_EQ(paper_states(Adder::mux, PaperPooling::max, 2, 16), 2);
}

void expect_feb_matches(int n, bool mux, bool max, Random& random) {
  const int k = paper_states(mux ? Adder::mux : Adder::apc,
                             max ? PaperPooling::max : PaperPooling::average, n, 1024);
  Bench bench("feb", {{"inputs", str(n)},
                      {"adder", mux ? "mux" : "apc"},
                      {"pooling", max ? "max" : "average"},
                      {"external-select", "true"}});
  TanhModel activation{k, mux && max ? (k + 4) / 5 : k / 2};
  MaxPoolModel pool{16};
  for (int cycle = 0; cycle < 100; ++cycle) {
    const Numbers w = draw_bits(random, n);
    const auto index = static_cast<std::int64_t>(random.below(n));
    Numbers x, counts;
    for (int field = 0; field < 4; ++field) {
      const Numbers own = draw_bits(random, n);
      x.insert(x.end(), own.begin(), own.end());
      counts.push_back(mux ? xnor_model(own, w)[index] : apc_model(xnor_model(own, w)));
    }
    if (mux) bench.set("select", index);
    if (mux && !max) bench.set("pool_select", cycle % 4);
    const std::int64_t pooled = max   ? pool.step(counts)
                                : mux ? counts[cycle % 4]
                                      : total(counts) / 4;
    ASSERT_EQ(bench.set("x", x).set("w", w).step().get("out"),
              activation.step(2 * pooled - (mux ? 1 : n)))
        << n;
  }
}

TEST(FeatureExtraction, AllFourBlocksMatchTheirModelsAtEverySize) {
  Random random(4);
  for (const int n : sizes({500})) {
    for (int kind = 0; kind < 4; ++kind)
      expect_feb_matches(n, kind / 2 == 0, kind % 2 == 0, random);
  }
}

}  // namespace
}  // namespace scgen
