#include <cmath>
#include <deque>

#include "scgen/generators/sources.h"
#include "tests/generators/bench.h"

namespace scgen {
namespace {

Numbers bits_of(int pattern, int n) {
  Numbers bits;
  for (int i = 0; i < n; ++i) bits.push_back((pattern >> i) & 1);
  return bits;
}

TEST(Counters, MatchTheirModelsExhaustivelyWhenSmallAndTheApcHasNoBias) {
  for (int n = 1; n <= 13; ++n) {
    Bench apc("apc", {{"inputs", str(n)}});
    Bench exact("apc", {{"inputs", str(n)}, {"exact", "true"}});
    std::int64_t bias = 0;
    for (int pattern = 0; pattern < 1 << n; ++pattern) {
      const Numbers bits = bits_of(pattern, n);
      ASSERT_EQ(exact.set("in", bits).step().get("count"), total(bits));
      ASSERT_EQ(apc.set("in", bits).step().get("count"), apc_model(bits));
      bias += apc.get("count") - total(bits);
    }
    EXPECT_EQ(bias, 0) << n;
  }
}

TEST(Counters, MatchTheirModelsAtEverySize) {
  Random random(1);
  for (const int n : sizes({127, 256, 500, 4099, 65536})) {
    Bench apc("apc", {{"inputs", str(n)}});
    Bench exact("apc", {{"inputs", str(n)}, {"exact", "true"}});
    for (int trial = 0; trial < (n < 1000 ? 100 : 8); ++trial) {
      const Numbers bits = trial == 0 ? Numbers(n, 1) : draw_bits(random, n);
      ASSERT_EQ(exact.set("in", bits).step().get("count"), total(bits)) << n;
      ASSERT_EQ(apc.set("in", bits).step().get("count"), apc_model(bits)) << n;
    }
  }
}

TEST(Counters, UseTheFewestFullAdders) {
  const auto adders = [](const Values& values) {
    return std::ranges::count(make_block("apc", values)->gates, Op::full_adder, &Gate::op);
  };
  EXPECT_EQ(adders({{"inputs", "255"}, {"exact", "true"}}), 255 - 8);
  EXPECT_EQ(adders({{"inputs", "16"}}), 4);
}

TEST(InnerProducts, MatchTheirModelsAtEverySize) {
  Random random(2);
  for (const int n : sizes()) {
    const auto bench = [&](const char* adder, const char* flag = "external-select") {
      return Bench("inner-product", {{"inputs", str(n)}, {"adder", adder}, {flag, "true"}});
    };
    Bench apc = bench("apc"), exact = bench("exact", "unipolar"), mux = bench("mux"),
          split = bench("split"), any = bench("or");
    Bench mux_adder("mux-adder", {{"inputs", str(n)}, {"external-select", "true"}});
    Bench or_adder("or-adder", {{"inputs", str(n)}});
    for (int trial = 0; trial < 60; ++trial) {
      const Numbers x = draw_bits(random, n), w = draw_bits(random, n),
                    third = draw_bits(random, n);
      const Numbers products = xnor_model(x, w);
      const auto index = static_cast<std::int64_t>(random.below(n));
      const auto dot = [](const Numbers& a, const Numbers& b) {
        return std::inner_product(a.begin(), a.end(), b.begin(), std::int64_t{0});
      };
      std::int64_t signed_sum = 0;
      for (int i = 0; i < n; ++i) signed_sum += x[i] * w[i] * (1 - 2 * third[i]);
      ASSERT_EQ(apc.set("x", x).set("w", w).step().get("count"), apc_model(products));
      ASSERT_EQ(exact.set("x", x).set("w", w).step().get("count"), dot(x, w));
      ASSERT_EQ(mux.set("x", x).set("w", w).set("select", index).step().get("out"),
                products[index]);
      ASSERT_EQ(split.set("x", x).set("w", w).set("w_sign", third).step().get("count"),
                signed_sum + total(third));
      ASSERT_EQ(any.set("x", x).set("w", w).set("keep", third).step().get("out"),
                dot(products, third) > 0);
      ASSERT_EQ(mux_adder.set("in", x).set("select", index).step().get("out"), x[index]);
      ASSERT_EQ(or_adder.set("in", x).set("keep", w).step().get("out"), dot(x, w) > 0);
    }
  }
}

TEST(Multipliers, AreXnorAndAnd) {
  Bench bipolar("multiplier", {{"inputs", "4"}});
  Bench unipolar("multiplier", {{"inputs", "4"}, {"unipolar", "true"}});
  EXPECT_EQ(bipolar.set("x", 0b1100).set("w", 0b1010).step().get("out"), 0b1001);
  EXPECT_EQ(unipolar.set("x", 0b1100).set("w", 0b1010).step().get("out"), 0b1000);
}

TEST(TwoLine, AddersAndInnerProductsMatchATreeOfSaturatingCarries) {
  Random random(3);
  for (const int n : sizes({256})) {
    Bench adder("two-line-adder", {{"inputs", str(n)}});
    Bench product("inner-product", {{"inputs", str(n)}, {"adder", "two-line"}});
    Numbers carries(n);
    for (int cycle = 0; cycle < 60; ++cycle) {
      const Numbers x = draw_bits(random, n), x_sign = draw_bits(random, n),
                    w = draw_bits(random, n), w_sign = draw_bits(random, n);
      Numbers magnitudes, signs;
      std::deque<std::int64_t> terms;
      for (int i = 0; i < n; ++i) {
        terms.push_back(x[i] * (1 - 2 * x_sign[i]) * w[i] * (1 - 2 * w_sign[i]));
        magnitudes.push_back(std::abs(terms.back()));
        signs.push_back(x_sign[i] ^ w_sign[i]);
      }
      for (auto carry = carries.begin(); terms.size() > 1; ++carry) {
        const std::int64_t sum = terms[0] + terms[1] + *carry;
        terms.erase(terms.begin(), terms.begin() + 2);
        terms.push_back(std::clamp<std::int64_t>(sum, -1, 1));
        *carry = std::clamp<std::int64_t>(sum - terms.back(), -1, 1);
      }
      adder.set("in", magnitudes).set("in_sign", signs).step();
      product.set("x", x).set("x_sign", x_sign).set("w", w).set("w_sign", w_sign).step();
      ASSERT_EQ(adder.get("out") - 2 * adder.get("out_sign"), terms[0]) << n;
      ASSERT_EQ(product.get("out") - 2 * product.get("out_sign"), terms[0]) << n;
    }
  }
}

TEST(MuxSelection, IsUniformForAnyNumberOfInputs) {
  for (const int n : sizes({500})) {
    Builder b("selector");
    b.output("index", random_index(b, n, n));
    Bench bench(b.finish());
    constexpr int kEach = 200;
    Numbers hits(n);
    for (int cycle = 0; cycle < kEach * n; ++cycle) ++hits.at(bench.step().get("index"));
    double chi_square = 0;
    for (const auto count : hits) chi_square += std::pow(count - kEach, 2) / kEach;
    EXPECT_LT(chi_square, n + 5 * std::sqrt(2.0 * n)) << n;  // five standard deviations
  }
}

}  // namespace
}  // namespace scgen
