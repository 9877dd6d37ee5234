#include "scgen/generators/fixed_weights.h"

#include <fmt/core.h>

#include "scgen/generators/storage.h"

namespace scgen {
namespace {

ModulePtr counter_unit(const std::string& name, std::size_t inputs) {
  Builder b(fmt::format("{}_counter_x{}", name, inputs), "inner products");
  b.output("count", count_ones(b, b.input("products", static_cast<int>(inputs))));
  return b.finish();
}

}  // namespace

FixedWeights::FixedWeights(const std::string& name, const LayerPlan& plan, SngKind kind) {
  using Product = std::pair<int, std::uint32_t>;  // an input and its weight's code
  const int inputs = plan.layer.fan_in();
  const int bits = plan.stream_bits();
  std::vector<Product> distinct{{0, 0}};  // for a filter that has no weights left
  std::map<Product, int> index;
  for (const auto& words : memory_fields(plan)) {
    std::vector<int>& terms = terms_.emplace_back();
    for (int i = 0; i < inputs; ++i) {
      if (words[i] == 0) continue;
      const auto [entry, added] = index.try_emplace({i, words[i]}, distinct.size());
      if (added) distinct.push_back(entry->first);
      terms.push_back(entry->second);
    }
    if (terms.empty()) terms.push_back(0);
    ModulePtr& counter = counters_[terms.size()];
    if (!counter) counter = counter_unit(name, terms.size());
    Bus& offset = offsets_.emplace_back();
    for (const auto word : std::span(words).subspan(inputs)) {
      append(offset, constant(word, plan.weight_bits));
    }
  }

  Builder s(name + "_weight_streams", "SNGs");
  const auto controls = words_of(s.input("control", inputs * bits), bits);
  Bus streams;
  for (const auto& [input, code] : distinct) {
    streams.push_back(sng(s, kind, constant(code, bits), controls[input]));
  }
  s.output("w", streams);
  streams_ = s.finish();

  Builder p(name + "_products", "inner products");
  const Bus x = p.input("x", inputs);
  Bus products = p.input("w", static_cast<int>(distinct.size()));
  for (std::size_t i = 0; i < distinct.size(); ++i) {
    const auto [input, code] = distinct[i];
    products[i] =
        (code >> bits) != 0 ? p.nand2(x[input], products[i]) : p.and2(x[input], products[i]);
  }
  p.output("products", products, "inverted where the weight is negative");
  products_ = p.finish();
}

const ModulePtr& FixedWeights::counter(int filter) const {
  return counters_.at(terms_[filter].size());
}

}  // namespace scgen
