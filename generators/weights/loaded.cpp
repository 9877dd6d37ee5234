#include "scgen/generators/weights/loaded.h"

#include <fmt/core.h>

#include "scgen/generators/arithmetic.h"
#include "scgen/generators/layer_units.h"
#include "scgen/generators/neuron.h"
#include "scgen/generators/sources.h"

namespace scgen {
namespace {

using Role = Site::Role;

constexpr const char* kMemoryName = "weights";

/// Inputs `load`, `load_filter` and `load_word`; a write line for each filter.
ModulePtr load_decoder(const PlannedLayer& at, const LoadSignals& port, int words) {
  int first_filter = 0;
  for (std::size_t i = 0; i < at.index; ++i) first_filter += at.network.layers[i].layer.filters;
  Builder b(at.module_name("load_decoder"), "storage");
  const Net load = b.input_bit("load");
  const Bus filter = b.input("load_filter", static_cast<int>(port.filter.nets.size()));
  const Bus word = b.input("load_word", static_cast<int>(port.word.nets.size()));
  const Net valid = b.and2(load, b.inv(at_least(b, word, words)));
  Bus writes;
  for (int i = 0; i < at.layer().filters; ++i)
    writes.push_back(b.and2(valid, equals(b, filter, first_filter + i)));
  b.output("write", writes);
  return b.finish();
}

class LoadedWeights : public WeightSource {
 public:
  LoadedWeights(const WeightContext& context, ModulePtr memory)
      : in_(context),
        plan_(context.at.plan()),
        inputs_(plan_.layer.fan_in()),
        size_(memory_size(plan_, context.at.options().packing)),
        memory_(std::move(memory)),
        product_(
            plan_.ternary
                ? ternary_inner_product(context.at.module_name("inner_product"), inputs_)
                : inner_product(context.at.module_name("inner_product"), plan_.adder, inputs_)) {
    const LoadSignals& load = in_.load;
    writes_ = in_.layer.place(load_decoder(in_.at, load, size_.words), "decoder",
                              {&load.write, &load.filter, &load.word});
    if (plan_.adder != Adder::mux) return;
    Builder b(in_.at.module_name("step_source"), "random sources");
    const int step_bits = index_step_bits(inputs_);
    b.output("steps", random_bits(b, plan_.layer.filters * step_bits, in_.seeds.next()));
    steps_ = words_of(in_.layer.place(b.finish(), "steps"), step_bits);
  }

  [[nodiscard]] int max_count() const override { return max_count_of(plan_.adder, inputs_); }
  [[nodiscard]] bool filters_are_alike() const override { return true; }

  void turn_to(int filter) override {
    write_ = in_.layer.define("write", {writes_[filter]});
    if (!steps_.empty()) step_ = in_.layer.define("step", steps_[filter]);
  }

  FilterWeights add_filter(Scope& map) override {
    const Bus stored =
        map.instance(memory_, kMemoryName,
                     {map.read(write_), resized(map.read(in_.load.word), bits_for(size_.words - 1)),
                      resized(map.read(in_.load.data), size_.bits)},
                     {Role::weights});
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

 private:
  /// Returns the inner product's inputs after `x`.
  std::vector<Bus> add_streams(Scope& map, const Bus& weights) const {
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

  WeightContext in_;
  const LayerPlan& plan_;
  int inputs_;
  Sram size_;
  ModulePtr memory_;
  ModulePtr product_;
  Bus writes_;              // by filter
  std::vector<Bus> steps_;  // of each filter's MUX selector
  Signal write_;
  Signal step_;
};

}  // namespace

std::unique_ptr<WeightSource> add_loaded_weights(const WeightContext& context, ModulePtr memory) {
  return std::make_unique<LoadedWeights>(context, std::move(memory));
}

std::vector<MemoryImage> filter_memories(const Plan& plan) {
  std::vector<MemoryImage> image;
  const int word_bits = load_port(plan).word_bits;
  const int packing = plan.options.packing;
  for (int layer = 0; layer < std::ssize(plan.layers); ++layer) {
    const LayerPlan& own = plan.layers[layer];
    const Sram size = memory_size(own, packing);
    for (int filter = 0; const auto& fields : memory_fields(own)) {
      std::vector<std::uint32_t> words(size.words);
      for (int i = 0; i < std::ssize(fields); ++i)
        words[i / packing] |= fields[i] << (i % packing * own.weight_bits);
      image.push_back({fmt::format("{}.{}.{}", layer_name(layer), filter_name(filter), kMemoryName),
                       image.size() << word_bits,
                       size.bits,
                       std::move(words),
                       {Role::weights, layer, filter}});
      ++filter;
    }
  }
  return image;
}

}  // namespace scgen
