#include "scgen/generators/weights/products.h"

#include "scgen/generators/layer_units.h"
#include "scgen/generators/neuron.h"
#include "scgen/generators/sources.h"

namespace scgen {
namespace {

using Role = Site::Role;

class GroupWeights : public WeightSource {
 public:
  GroupWeights(const WeightContext& context, std::vector<Bus> fields)
      : layer_(context.layer),
        fields_(std::move(fields)),
        products_(context, static_cast<int>(fields_.size())) {}

  [[nodiscard]] int max_count() const override { return products_.max_count(); }
  [[nodiscard]] bool filters_are_alike() const override { return true; }

  void turn_to(int filter) override {
    own_ = layer_.define("weights", fields_[filter]);
    products_.turn_to(filter);
  }

  FilterWeights add_filter(Scope& map) override { return products_.add(map, map.read(own_)); }

 private:
  Scope& layer_;
  std::vector<Bus> fields_;
  StoredProducts products_;
  Signal own_;
};

}  // namespace

StoredProducts::StoredProducts(const WeightContext& context, int filters)
    : in_(context),
      plan_(context.at.plan()),
      inputs_(plan_.layer.fan_in()),
      product_(plan_.ternary
                   ? ternary_inner_product(context.at.module_name("inner_product"), inputs_)
                   : inner_product(context.at.module_name("inner_product"), plan_.adder, inputs_)) {
  if (plan_.adder != Adder::mux) return;
  Builder b(in_.at.module_name("step_source"), "random sources");
  const int step_bits = index_step_bits(inputs_);
  b.output("steps", random_bits(b, filters * step_bits, in_.seeds.next()));
  steps_ = words_of(in_.layer.place(b.finish(), "steps"), step_bits);
}

int StoredProducts::max_count() const { return max_count_of(plan_.adder, inputs_); }

void StoredProducts::turn_to(int filter) {
  if (!steps_.empty()) step_ = in_.layer.define("step", steps_[filter]);
}

FilterWeights StoredProducts::add(Scope& map, const Bus& stored) const {
  const std::size_t weight_bits = std::size_t{1} * inputs_ * plan_.weight_bits;
  return {slice(stored, weight_bits, stored.size() - weight_bits),
          [this, &map, weights = add_streams(map, resized(stored, weight_bits))](std::string name,
                                                                                 int window) {
            std::vector<Bus> inputs{
                gather(map.read(in_.operands.streams), in_.operands.windows[window])};
            inputs.insert(inputs.end(), weights.begin(), weights.end());
            return map.instance(product_, std::move(name), inputs, {Role::inner_product});
          }};
}

/// Returns the inner product's inputs after `x`.
std::vector<Bus> StoredProducts::add_streams(Scope& map, const Bus& weights) const {
  if (plan_.ternary) return {weights};
  Bus values;
  Bus signs;
  for (const Bus& word : words_of(weights, plan_.weight_bits)) {
    append(values, resized(word, plan_.stream_bits()));
    signs.push_back(word.back());
  }
  const SngBank bank(in_.at.module_name("sngs"), in_.at.options().sng, inputs_,
                     plan_.stream_bits());
  std::vector<Bus> streams{bank.instantiate(map, values, map.read(in_.sources.weight))};
  if (plan_.adder == Adder::split) streams.push_back(signs);
  if (plan_.adder == Adder::mux) {
    // Filters that sampled the same products would share their sampling noise.
    Builder b(in_.at.module_name("selector"), "random sources");
    b.reset();
    b.output("index", uniform_index(b, inputs_, b.input("step", index_step_bits(inputs_))));
    streams.push_back(map.place(b.finish(), "selector", {&step_}, {Role::selector}));
  }
  return streams;
}

std::unique_ptr<WeightSource> add_group_weights(const WeightContext& context,
                                                std::vector<Bus> fields) {
  return std::make_unique<GroupWeights>(context, std::move(fields));
}

}  // namespace scgen
