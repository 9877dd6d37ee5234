// --storage fixed: the weights are constants in the logic.

#include "scgen/generators/fixed_weights.h"
#include "scgen/generators/weights/source.h"
#include "scgen/generators/weights/wired.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

/// The layer makes every distinct product of every window once; a filter only counts its own.
class ConstantWeights : public WeightSource {
 public:
  explicit ConstantWeights(const WeightContext& in)
      : layer_(in.layer), units_(layer_name(in.at.index), in.at.plan(), in.at.options().sng) {
    const Bus w = layer_.place(units_.streams(), "weight_streams", {&in.sources.weight});
    for (const auto& window : in.operands.windows) {
      const std::string name = fmt::format("products{}", products_.size());
      products_.push_back(layer_.instance(units_.products(), name,
                                          {gather(in.operands.streams.nets, window), w},
                                          {Site::Role::inner_product}));
    }
  }

  [[nodiscard]] int max_count() const override { return units_.max_count(); }
  [[nodiscard]] bool filters_are_alike() const override { return false; }

  void turn_to(int filter) override {
    filter_ = filter;
    terms_ = layer_.define("products", {});
    for (const Bus& products : products_)
      append(terms_.nets, gather(products, units_.terms(filter)));
  }

  FilterWeights add_filter(Scope& map) override {
    return {units_.offset(filter_), [this, &map](std::string name, int window) {
              const std::size_t count = units_.terms(filter_).size();
              const Bus terms = slice(map.read(terms_), window * count, count);
              return resized(map.instance(units_.counter(filter_), std::move(name), {terms},
                                          {Site::Role::inner_product}),
                             bits_for(max_count()));
            }};
  }

 private:
  Scope& layer_;
  FixedWeights units_;
  std::vector<Bus> products_;  // by window
  int filter_ = 0;
  Signal terms_;  // that filter's products, window after window
};

std::unique_ptr<WeightSource> add(const WeightContext& context) {
  if (context.at.plan().ternary) return add_wired_weights(context);
  return std::make_unique<ConstantWeights>(context);
}

void check_split(const LayerPlan& plan) {
  if (plan.adder != Adder::split)
    refuse("--storage fixed needs --layers split or ternary, in which a zero weight costs nothing");
}

}  // namespace

StorageKind fixed_storage() { return {Storage::fixed, "fixed", add, nullptr, check_split}; }

}  // namespace scgen
