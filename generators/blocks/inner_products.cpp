#include <algorithm>

#include "scgen/generators/adders.h"
#include "scgen/generators/blocks/declarations.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

Bus multiply(Builder& b, const Settings& s, int n) {
  const Bus x = b.input("x", n, "input streams");
  const Bus w = b.input("w", n, "weight streams");
  return s.flag("unipolar") ? unipolar_products(b, x, w) : bipolar_products(b, x, w);
}

Block multiplier_block() {
  return {
      "multiplier",
      "XNOR (bipolar) or AND (unipolar) multipliers",
      "--inputs 4 --unipolar",
      {integer("inputs", 1, kMaxInputs, "1", "the number of multipliers"), unipolar_parameter()},
      [](const Settings& s) {
        Builder b(fmt::format("multiplier{}", s.integer("inputs")));
        b.output("out", multiply(b, s, s.integer("inputs")), "a stream of each product");
        return b.finish();
      },
      [](const Settings& s) {
        const bool unipolar = s.flag("unipolar");
        return Experiment{"the product",
                          {streams("x", unipolar), streams("w", unipolar)},
                          {{"out", unipolar ? 1.0 : 2.0, 1}},
                          unipolar ? 0.0 : -1.0,
                          [](const OperandValues& v) { return v[0][0] * v[1][0]; }};
      }};
}

void add_two_line_inner_product(Builder& b, int n) {
  const Bus x = b.input("x", n, "input magnitude streams");
  const Bus x_sign = b.input("x_sign", n, "1: negative");
  const Bus w = b.input("w", n, "weight magnitude streams");
  const Bus w_sign = b.input("w_sign", n, "1: negative");
  std::vector<TwoLine> products;
  for (int i = 0; i < n; ++i)
    products.push_back({b.and2(x[i], w[i]), b.xor2(x_sign[i], w_sign[i])});
  const TwoLine sum = two_line_add(b, products);
  b.output("out", sum.magnitude, "the sum's magnitude stream");
  b.output("out_sign", sum.sign, "1: this bit is -1");
}

ModulePtr build_inner_product(const Settings& s) {
  const int n = s.integer("inputs");
  const std::string& adder = s.text("adder");
  const std::string name =
      fmt::format("{}_inner_product{}", adder == "two-line" ? "two_line" : adder, n);
  if (s.flag("unipolar") && (adder == "split" || adder == "two-line")) {
    refuse("--adder {} has signed weights, so it takes no --unipolar", adder);
  }
  if (adder == "split") return inner_product(name, Adder::split, n);
  Builder b(name);
  if (adder == "two-line") {
    add_two_line_inner_product(b, n);
    return b.finish();
  }
  const Bus products = multiply(b, s, n);
  if (adder == "mux") {
    b.output("out", mux_add(b, select_index(b, s, n), products), "a stream of the sum / inputs");
  } else if (adder == "or") {
    b.output("out", or_add(b, products, b.input("keep", n, "streams of 1 / prescale")),
             "about the sum of the products' probabilities / prescale");
  } else {
    b.output("count", count_products(b, adder_named(adder), products), "the products that are 1");
  }
  return b.finish();
}

Experiment inner_product_experiment(const Settings& s) {
  const int n = s.integer("inputs");
  const std::string& adder = s.text("adder");
  const bool unipolar = s.flag("unipolar");
  const bool split = adder == "split";
  const double span = unipolar ? 1 : 2;
  Experiment experiment{split ? "the sum of the products, plus the number of negative weights"
                              : "the sum of the products",
                        {streams("x", unipolar), streams("w", unipolar)},
                        {{"count", span}},
                        unipolar ? 0.0 : -n,
                        [split](const OperandValues& v) {
                          const auto negative =
                              std::ranges::count_if(v[1], [&](double w) { return split && w < 0; });
                          return std::inner_product(v[0].begin(), v[0].end(), v[1].begin(),
                                                    static_cast<double>(negative));
                        }};
  if (adder == "mux") experiment.readings = {{"out", span * n}};
  if (adder == "or") read_or_adder(experiment, s, n, "out");
  if (split || adder == "two-line") {
    experiment.operands = {split ? streams("x", true) : Operand{"x", Coding::two_line},
                           {"w", Coding::two_line}};
    experiment.readings = {{split ? "count" : "out"}};
    if (!split) experiment.readings.push_back({"out_sign", -2});
    experiment.offset = 0;
  }
  return experiment;
}

Block inner_product_block() {
  return {"inner-product",
          "multipliers and an adder",
          "--inputs 64 --adder mux",
          {inputs_parameter("the number of products"),
           choice("adder", {"apc", "exact", "mux", "split", "or", "two-line"}, "apc",
                  "what sums the products"),
           unipolar_parameter(), prescale_parameter(), external_select_parameter()},
          build_inner_product,
          inner_product_experiment};
}

}  // namespace

std::vector<Block> inner_product_blocks() { return {multiplier_block(), inner_product_block()}; }

}  // namespace scgen
