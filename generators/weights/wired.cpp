#include "scgen/generators/weights/wired.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "scgen/generators/activation.h"
#include "scgen/generators/layer_units.h"

namespace scgen {
namespace {

struct Filter {
  std::vector<int> taps;  // those of weight 1, and then those of weight -1
  int negative = 0;
  Bus offset;
  std::int64_t signed_offset = 0;
};

Filter filter_of(const std::vector<std::uint32_t>& fields, const LayerPlan& plan) {
  Filter filter;
  const int inputs = plan.layer.fan_in();
  for (const double weight : {1, -1}) {
    for (int tap = 0; tap < inputs; ++tap) {
      if (fields[tap] != quantise_ternary(weight)) continue;
      filter.taps.push_back(tap);
      filter.negative += weight < 0 ? 1 : 0;
    }
  }
  for (const std::uint32_t field : std::span(fields).subspan(inputs))
    append(filter.offset, constant(field, plan.weight_bits));
  filter.offset.resize(offset_whole_bits(plan));
  filter.signed_offset = filter.offset.back() == kOne ? -1 : 0;
  for (std::size_t bit = filter.offset.size(); bit-- > 0;)
    filter.signed_offset = 2 * filter.signed_offset + filter.offset[bit];
  return filter;
}

/// The inverters stand inside a unit, where synthesis moves them through the adders.
Bus add_terms(Builder& b, const Filter& filter) {
  if (filter.taps.empty()) return {};
  Bus terms = b.input("x", static_cast<int>(filter.taps.size()), "those of weight -1 highest");
  for (Net& term : std::span(terms).last(filter.negative)) term = b.inv(term);
  return terms;
}

class WiredWeights : public WeightSource {
 public:
  explicit WiredWeights(const WeightContext& in) : in_(in) {
    for (const auto& fields : memory_fields(in.at.plan())) {
      filters_.push_back(filter_of(fields, in.at.plan()));
      max_count_ = std::max(max_count_, static_cast<int>(filters_.back().taps.size()));
    }
    if (in.at.plan().is_last) return;
    const std::vector<bool> weighed = weighed_taps({in.at.network, in.at.index + 1});
    unread_.assign(filters_.size(), true);
    for (std::size_t tap = 0; tap < weighed.size(); ++tap) {
      if (weighed[tap]) unread_[tap % filters_.size()] = false;
    }
  }

  [[nodiscard]] int max_count() const override { return max_count_; }
  [[nodiscard]] bool filters_are_alike() const override { return false; }
  [[nodiscard]] bool is_unread(int filter) const override {
    return !unread_.empty() && unread_[filter];
  }

  void turn_to(int filter) override {
    filter_ = &filters_[filter];
    terms_ = in_.layer.define("terms", {});
    for (const std::vector<int>& window : in_.operands.windows) {
      for (const int tap : filter_->taps)
        terms_.nets.push_back(in_.operands.streams.nets[window[tap]]);
    }
  }

  FilterWeights add_filter(Scope& map) override {
    FilterWeights weights{filter_->offset};
    weights.add_inner_product = [this, &map](std::string name, int window) {
      if (filter_->taps.empty()) return constant(0, bits_for(max_count_));
      return resized(
          map.place(counter(), std::move(name), terms_at(map, window), {Site::Role::inner_product}),
          bits_for(max_count_));
    };
    weights.add_neuron = [this, &map](std::string name, int window, const Site& site) {
      return map.place(neuron(), std::move(name), terms_at(map, window), site);
    };
    return weights;
  }

 private:
  std::vector<Scope::Feed> terms_at(Scope& map, int window) const {
    const std::size_t count = filter_->taps.size();
    if (count == 0) return {};
    return {slice(map.read(terms_), window * count, count)};
  }

  [[nodiscard]] std::string unit_name(const char* kind) const {
    return in_.at.module_name(fmt::format(
        "{}_p{}_n{}", kind, std::ssize(filter_->taps) - filter_->negative, filter_->negative));
  }

  const ModulePtr& counter() {
    ModulePtr& unit = units_[unit_name("counter")];
    if (unit) return unit;
    Builder b(unit_name("counter"), "inner products");
    b.output("count", count_ones(b, add_terms(b, *filter_)));
    return unit = b.finish();
  }

  const ModulePtr& neuron() {
    const std::int64_t bias = filter_->signed_offset + filter_->negative;
    const std::string name =
        fmt::format("{}_{}{}", unit_name("neuron"), bias < 0 ? "minus" : "plus", std::abs(bias));
    ModulePtr& unit = units_[name];
    if (unit) return unit;
    Builder b(name, "neurons");
    const Drift drift{.max_count = std::ssize(filter_->taps),
                      .constant = filter_->signed_offset,
                      .terms = add_terms(b, *filter_)};
    b.output("y",
             relu(b, drift, in_.at.plan().states, relu_range(in_.at.plan(), in_.at.options())));
    return unit = b.finish();
  }

  WeightContext in_;
  std::vector<Filter> filters_;
  std::vector<bool> unread_;  // by filter; empty in the last layer
  int max_count_ = 1;
  std::map<std::string, ModulePtr> units_;  // by name
  const Filter* filter_ = nullptr;
  Signal terms_;  // that filter's streams, window after window
};

}  // namespace

std::unique_ptr<WeightSource> add_wired_weights(const WeightContext& context) {
  return std::make_unique<WiredWeights>(context);
}

}  // namespace scgen
