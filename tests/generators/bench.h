#pragma once

#include <algorithm>
#include <numeric>

#include "scgen/generators/block.h"
#include "scgen/netlist/builder.h"
#include "scgen/simulate/simulator.h"
#include "scgen/support/random.h"
#include "tests/testing.h"

namespace scgen {

using Numbers = std::vector<std::int64_t>;

/// A block in one lane, just after its reset.
class Bench {
 public:
  Bench(const std::string& name, const Values& values) : Bench(make_block(name, values)) {}
  explicit Bench(const ModulePtr& top) : program_(top), simulator_(program_) {
    if (!top->has_input("rst")) return;
    set("rst", 1).step().set("rst", 0);
  }

  Bench& set(const std::string& port, std::int64_t value) { return set(port, Numbers{value}); }
  /// Divides the port evenly among the words.
  Bench& set(const std::string& port, const Numbers& words) {
    const BusView nets = program_.port(port);
    const std::size_t width = nets.size() / words.size();
    for (std::size_t i = 0; i < words.size(); ++i)
      simulator_.set_all(nets.subspan(i * width, width), words[i]);
    return *this;
  }
  Bench& step() {
    simulator_.step();
    return *this;
  }
  [[nodiscard]] std::int64_t get(const std::string& port) const {
    return static_cast<std::int64_t>(simulator_.get_lane(program_.port(port), 0));
  }

 private:
  Program program_;
  Simulator simulator_;
};

inline std::string str(std::int64_t number) { return std::to_string(number); }
inline std::int64_t total(const Numbers& numbers) {
  return std::accumulate(numbers.begin(), numbers.end(), std::int64_t{0});
}

/// Every size from 1 to 70, and some large ones.
inline std::vector<int> sizes(std::vector<int> large = {127, 256, 500}) {
  for (int n = 1; n <= 70; ++n) large.push_back(n);
  return large;
}

/// Of a density that is itself random, so that the extremes occur.
inline Numbers draw_bits(Random& random, int count) {
  const double density = random.uniform(-0.1, 1.1);
  Numbers bits(count);
  for (auto& bit : bits) bit = random.uniform() < density ? 1 : 0;
  return bits;
}

inline Numbers draw_counts(Random& random, int count, int most) {
  Numbers counts(count);
  for (auto& value : counts)
    value = random.below(4) == 0 ? most : static_cast<std::int64_t>(random.below(most + 1));
  return counts;
}

// Plain arithmetic models, written from the paper and the docs.

inline std::int64_t apc_model(const Numbers& bits) {
  std::int64_t count = 0;
  for (std::size_t i = 0; i < bits.size(); ++i) {
    if (i >= bits.size() / 4 * 4)
      count += bits[i];
    else if (i % 4 == 1)
      count += 2 * std::max(bits[i - 1], bits[i]);
    else if (i % 4 == 3)
      count += 2 * std::min(bits[i - 1], bits[i]);
  }
  return count;
}

inline Numbers xnor_model(const Numbers& x, const Numbers& w) {
  Numbers products;
  for (std::size_t i = 0; i < w.size(); ++i) products.push_back(x[i] == w[i] ? 1 : 0);
  return products;
}

/// Stanh and Btanh alike.
struct TanhModel {
  std::int64_t states;
  std::int64_t threshold = states / 2;
  std::int64_t state = threshold;

  std::int64_t step(std::int64_t drift) {
    const bool out = state >= threshold;
    state = std::clamp<std::int64_t>(state + drift, 0, states - 1);
    return out ? 1 : 0;
  }
};

struct MaxPoolModel {
  int segment;
  int cycle = 0;
  std::ptrdiff_t winner = 0;
  Numbers totals;

  std::int64_t step(const Numbers& in) {
    const std::int64_t out = in[winner];
    totals.resize(in.size());
    for (std::size_t i = 0; i < in.size(); ++i) totals[i] += in[i];
    if (++cycle % segment == 0) {
      winner = std::max_element(totals.begin(), totals.end()) - totals.begin();
      totals.clear();
    }
    return out;
  }
};

}  // namespace scgen
