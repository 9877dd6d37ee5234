#include <algorithm>
#include <cmath>

#include "scgen/generators/blocks/declarations.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

ModulePtr build(const Settings& s) {
  const int n = s.integer("inputs");
  const int window = s.integer("window");
  const Adder adder = adder_named(s.text("adder"));
  const bool mux = adder == Adder::mux;
  const bool max = s.text("pooling") == "max";
  const PoolBlock pool = paper_pool(max ? Pool::max : Pool::average, mux);
  const int length = s.integer("length");
  const int states =
      s.has("states") ? s.integer("states") : paper_states_after(adder, pool, n, length);
  require_even_states(states);
  if (std::int64_t{n} * window > 4 * kMaxInputs)
    refuse("--inputs times --window may be at most {}", 4 * kMaxInputs);

  const std::string name =
      fmt::format("{}_{}_{}{}", s.text("adder"), max ? "max" : "avg", mux ? "stanh" : "btanh", n);
  Builder b(name);
  const auto x = words_of(
      b.input("x", window * n, fmt::format("{} receptive fields of {} bipolar streams", window, n)),
      n);
  std::vector<Bus> operands{{}, b.input("w", n, "the filter's bipolar streams")};
  if (mux) operands.push_back(select_index(b, s, n));
  const ModulePtr product = inner_product(name + "_inner_product", adder, n);
  std::vector<Bus> counts;
  for (const Bus& field : x) {
    operands[0] = field;
    counts.push_back(b.instance(product, fmt::format("product{}", counts.size()), operands,
                                {Site::Role::inner_product}));
  }
  const int max_count = max_count_of(adder, n);
  const Bus pooled = pool_alone(b, s, pool, counts, max_count, "pool_select");
  b.output("out",
           activate(b, tanh_block(adder, pool, /*follows_paper=*/true),
                    Drift::bipolar(pooled, max_count), states, n, length),
           fmt::format("a bipolar stream of about tanh(pooled inner product); K = {}", states));
  return b.finish();
}

Experiment experiment(const Settings& s) {
  return {"tanh of the pooled inner products",
          {{"x"}, {"w"}},
          {{"out", 2}},
          -1,
          [max = s.text("pooling") == "max"](const OperandValues& v) {
            std::vector<double> sums;
            for (auto field = v[0].begin(); field != v[0].end(); field += std::ssize(v[1])) {
              sums.push_back(std::inner_product(v[1].begin(), v[1].end(), field, 0.0));
            }
            return std::tanh(max ? std::ranges::max(sums)
                                 : sum_of(sums) / static_cast<double>(sums.size()));
          }};
}

}  // namespace

std::vector<Block> feature_extraction_blocks() {
  return {
      {"feb",
       "feature-extraction block: inner products, pooling and Stanh or Btanh",
       "--inputs 25 --adder apc --pooling max",
       {inputs_parameter("the size of a receptive field"),
        choice("adder", {"apc", "exact", "mux"}, "apc", "MUX adders feed Stanh, counters Btanh"),
        choice("pooling", {"max", "average"}, "max", "the pooling block"),
        integer("window", 1, 1024, "4", "the number of inner products pooled"), segment_parameter(),
        integer("states", 2, kMaxStates, "", "K, which is even (default: the paper's equations)"),
        external_select_parameter()},
       build,
       experiment}};
}

}  // namespace scgen
