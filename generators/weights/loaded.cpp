#include "scgen/generators/weights/loaded.h"

#include <fmt/core.h>

#include "scgen/generators/arithmetic.h"
#include "scgen/generators/fold/rows.h"
#include "scgen/generators/fold/sequencer.h"
#include "scgen/generators/weights/products.h"

namespace scgen {
namespace {

using Role = Site::Role;

constexpr const char* kMemoryName = "weights";

/// Inputs `load`, `load_filter` and `load_word`; a write line for each filter.
ModulePtr load_decoder(const PlannedLayer& at, const LoadSignals& port, int words) {
  const int first_filter = first_filter_of(at);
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

Bus add_write_lines(const WeightContext& in, Sram size) {
  const LoadSignals& load = in.load;
  return in.layer.place(load_decoder(in.at, load, size.words), "decoder",
                        {&load.write, &load.filter, &load.word});
}

Bus add_memory(Scope& s, const ModulePtr& memory, std::string name, Sram size, const Bus& write,
               const LoadSignals& load, const Site& site) {
  return s.instance(memory, std::move(name),
                    {write, resized(s.read(load.word), bits_for(size.words - 1)),
                     resized(s.read(load.data), size.bits)},
                    site);
}

/// Each memory stands in its filter's feature map.
class LoadedWeights : public WeightSource {
 public:
  LoadedWeights(const WeightContext& context, ModulePtr memory)
      : in_(context),
        size_(memory_size(context.at.plan(), context.at.options().packing)),
        memory_(std::move(memory)),
        writes_(add_write_lines(context, size_)),
        products_(context, context.at.layer().filters) {}

  [[nodiscard]] int max_count() const override { return products_.max_count(); }
  [[nodiscard]] bool filters_are_alike() const override { return true; }

  void turn_to(int filter) override {
    write_ = in_.layer.define("write", {writes_[filter]});
    products_.turn_to(filter);
  }

  FilterWeights add_filter(Scope& map) override {
    return products_.add(map, add_memory(map, memory_, kMemoryName, size_, map.read(write_),
                                         in_.load, {Role::weights}));
  }

 private:
  WeightContext in_;
  Sram size_;
  ModulePtr memory_;
  Bus writes_;  // by filter
  StoredProducts products_;
  Signal write_;
};

/// The memories stand in the layer, and selectors pass on those of the present group.
std::unique_ptr<WeightSource> add_selected_weights(const WeightContext& in,
                                                   const ModulePtr& memory) {
  const Folding& folding = in.sequence->folding;
  const Sram size = memory_size(in.at.plan(), in.at.options().packing);
  const Bus writes = add_write_lines(in, size);
  const std::size_t bits = std::size_t{1} * size.words * size.bits;
  std::vector<Bus> groups(folding.groups);
  for (int filter = 0; filter < std::ssize(writes); ++filter) {
    append(groups[filter / folding.filters],
           add_memory(in.layer, memory, kMemoryName + std::to_string(filter), size,
                      {writes[filter]}, in.load, {.role = Role::weights, .filter = filter}));
  }
  groups.back().resize(folding.filters * bits, kZero);
  const Bus fields = add_selector({in.layer, in.at, "weight_select", "selectors"},
                                  in.sequence->group_lines, groups);
  return add_group_weights(in, words_of(fields, bits));
}

std::string memory_path(const Plan& plan, int layer, int filter) {
  if (plan.options.storage == Storage::macro) return "";
  if (plan.is_folded()) return fmt::format("{}.{}{}", layer_name(layer), kMemoryName, filter);
  return fmt::format("{}.{}.{}", layer_name(layer), filter_name(filter), kMemoryName);
}

}  // namespace

int first_filter_of(const PlannedLayer& at) {
  int first = 0;
  for (std::size_t i = 0; i < at.index; ++i) first += at.network.layers[i].layer.filters;
  return first;
}

std::unique_ptr<WeightSource> add_loaded_weights(const WeightContext& context, ModulePtr memory) {
  if (context.sequence != nullptr) return add_selected_weights(context, memory);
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
      image.push_back({memory_path(plan, layer, filter),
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
