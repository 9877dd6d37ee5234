#include "scgen/generators/layer.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "scgen/generators/arithmetic.h"
#include "scgen/generators/fixed_weights.h"
#include "scgen/generators/layer_units.h"
#include "scgen/generators/sources.h"
#include "scgen/generators/storage.h"
#include "scgen/support/error.h"
#include "scgen/support/random.h"

namespace scgen {
namespace {

/// A builder that declares an input the first time one of its parent's signals is asked for.
class Scope : public Builder {
 public:
  Scope(std::string name, const Signals& parent) : Builder(std::move(name)), parent_(parent) {}

  const Bus& operator[](const std::string& name) {
    if (!signals_.contains(name)) {
      signals_[name] =
          name == "rst" ? Bus{reset()} : input(name, static_cast<int>(parent_.at(name).size()));
    }
    return signals_[name];
  }
  void define(const std::string& name, Bus bus) { signals_[name] = std::move(bus); }

  /// Every signal here or in the parent, for a child's scope.
  [[nodiscard]] Signals visible() const {
    Signals all = signals_;
    all.insert(parent_.begin(), parent_.end());
    return all;
  }

  Bus connect(const ModulePtr& module, std::string name) {
    for (const Port& port : module->inputs) (*this)[port.name];
    return scgen::connect(*this, module, std::move(name), signals_);
  }

 private:
  const Signals& parent_;
  Signals signals_;
};

class LayerGenerator {
 public:
  LayerGenerator(const Plan& plan, std::size_t index)
      : options_(plan.options),
        plan_(plan.layers[index]),
        layer_(plan_.layer),
        name_(fmt::format("layer{}", index)),
        seeds_(Random(options_.seed).next() + index + 1),
        memory_(memory_size(plan_, options_.packing)),
        window_(layer_.pool_window.size()),
        positions_(layer_.output().height * layer_.output().width) {
    for (std::size_t i = 0; i < index; ++i) first_filter_ += plan.layers[i].layer.filters;
    make_units();
  }

  ModulePtr build(const Signals& available) {
    Scope s(name_, available);
    add_sources(s);
    add_operands(s);
    const Bus writes = fixed_ ? Bus() : s.connect(load_decoder(available), "decoder");
    const int step_bits = index_step_bits(layer_.fan_in());
    const Bus steps =
        plan_.adder == Adder::mux ? s.connect(step_source(step_bits), "steps") : Bus();

    ModulePtr map;
    std::vector<std::vector<Bus>> outputs;  // by filter and position
    for (int filter = 0; filter < layer_.filters; ++filter) {
      if (!steps.empty()) s.define("step", slice(steps, 1UL * filter * step_bits, step_bits));
      if (fixed_) {
        s.define("products", fixed_terms(*fixed_, filter));
      } else {
        s.define("write", {writes[filter]});
      }
      if (!map || fixed_) map = feature_map(filter, s.visible());
      const Bus y = s.connect(map, fmt::format("filter{}", filter));
      outputs.push_back(words_of(y, y.size() / positions_));
    }
    Bus y;
    for (int position = 0; position < positions_; ++position) {
      for (const auto& filter : outputs) append(y, filter[position]);
    }
    s.output("y", y, "channel-last");
    return s.finish();
  }

 private:
  [[nodiscard]] bool selects() const { return plan_.pool == PoolBlock::select; }
  [[nodiscard]] bool pools_counts() const {
    return plan_.pool != PoolBlock::none && !selects() && plan_.pool != PoolBlock::mux_after;
  }

  void make_units() {
    int max_count = plan_.adder == Adder::mux ? 1 : layer_.fan_in();
    if (options_.storage == Storage::fixed) {
      max_count = fixed_.emplace(name_, plan_, options_.sng).max_count();
    } else {
      product_ = inner_product(name_ + "_inner_product", plan_.adder, layer_.fan_in());
    }
    count_bits_ = bits_for(max_count);
    if (plan_.has_offset()) offset_ = offset_unit(name_ + "_offset", plan_, options_.sng);
    if (pools_counts())
      pool_ = pooling_unit(name_ + "_pooling", plan_, max_count, options_.segment);
    max_count *= plan_.windows_summed();
    if (plan_.activation != ActivationBlock::none) {
      activation_ = activation_unit(name_ + "_activation", plan_, max_count, options_.length);
      max_count = 1;
    }
    if (plan_.pool == PoolBlock::mux_after) pool_ = pooling_unit(name_ + "_pooling", plan_, 1, 1);
    if (plan_.is_last) score_ = score_unit(name_ + "_score", plan_, max_count, options_.length);
  }

  /// Streams that meet in one adder must be uncorrelated; those in different filters need not be.
  /// So each input position has one random number, which all filters share.
  void add_sources(Scope& s) {
    const auto source = [&](const std::string& name, int count, int bits) {
      const ModulePtr module =
          random_source(name_ + '_' + name + "_source", options_.sng, count, bits, seeds_.next());
      s.define(name + "_control", s.connect(module, name + "_source"));
    };
    source("weight", layer_.fan_in(), plan_.stream_bits());
    if (plan_.has_offset()) source("offset", 1, plan_.weight_bits);
    if (plan_.pool == PoolBlock::mux || plan_.pool == PoolBlock::mux_after || selects()) {
      Builder b(name_ + "_window_source", "random sources");
      b.output("index", random_index(b, window_, seeds_.next()));
      s.define("window", s.connect(b.finish(), "window_source"));
    }
  }

  [[nodiscard]] ModulePtr step_source(int step_bits) {
    Builder b(name_ + "_step_source", "random sources");
    b.output("steps", random_bits(b, layer_.filters * step_bits, seeds_.next()));
    return b.finish();
  }

  [[nodiscard]] ModulePtr load_decoder(const Signals& available) const {
    Builder b(name_ + "_load_decoder", "storage");
    const Net load = b.input_bit("load");
    const Bus filter = b.input("load_filter", static_cast<int>(available.at("load_filter").size()));
    const Bus word = b.input("load_word", static_cast<int>(available.at("load_word").size()));
    const Net valid = b.and2(load, b.inv(at_least(b, word, memory_.words)));
    Bus writes;
    for (int i = 0; i < layer_.filters; ++i) {
      writes.push_back(b.and2(valid, equals(b, filter, first_filter_ + i)));
    }
    b.output("write", writes);
    return b.finish();
  }

  Net padding_stream(Scope& s) {
    const Window& k = layer_.kernel;
    if (k.pad_top + k.pad_left + k.pad_bottom + k.pad_right == 0) return kZero;
    const auto level = std::lround(std::ldexp(plan_.padding_level(), kPixelBits));
    if (level < 0 || level > 1 << kPixelBits) {
      refuse(
          "layer '{}' pads with zero, which is outside the range of its input; check "
          "--input-offset",
          layer_.name);
    }
    if (level % (1 << kPixelBits) == 0) return level == 0 ? kZero : kOne;
    const ModulePtr source =
        random_source(name_ + "_padding_source", options_.sng, 1, kPixelBits, seeds_.next());
    Builder b(name_ + "_padding", "SNGs");
    b.output("zero",
             sng(b, options_.sng, constant(level, kPixelBits), b.input("control", kPixelBits)));
    return s.instance(b.finish(), "padding", {s.connect(source, "padding_source")})[0];
  }

  /// What the feature maps multiply: `operands`, and where each inner product's lie in it.
  void add_operands(Scope& s) {
    Bus operands = s["x"];
    const int padding = static_cast<int>(operands.size());
    operands.push_back(padding_stream(s));
    std::map<int, int> window_at;  // overlapping pools share inner products
    for (int position = 0; position < positions_; ++position) {
      std::vector<int>& pooled = pooled_.emplace_back();
      for (const int convolved : layer_.pooled_positions(position)) {
        const auto [entry, added] = window_at.try_emplace(convolved, windows_.size());
        if (added) std::ranges::replace(windows_.emplace_back(layer_.taps(convolved)), -1, padding);
        pooled.push_back(entry->second);
      }
    }
    if (selects()) operands = select_windows(s, operands);
    s.define("operands", operands);
    if (!fixed_) return;
    const Bus w = s.instance(fixed_->streams(), "weight_streams", {s["weight_control"]});
    for (const auto& window : windows_) {
      const std::string name = fmt::format("products{}", fixed_products_.size());
      fixed_products_.push_back(
          s.instance(fixed_->products(), name, {gather(operands, window), w}));
    }
  }

  /// Average pooling before the inner product: one window a cycle, for all filters.
  Bus select_windows(Scope& s, const Bus& operands) {
    const int inputs = layer_.fan_in();
    Builder b(name_ + "_window_select", "pooling");
    const Bus candidates = b.input("windows", window_ * inputs);
    b.output("x",
             select(b, b.input("select", bits_for(window_ - 1)), words_of(candidates, inputs)));
    const ModulePtr selector = b.finish();

    Bus selected;
    std::vector<std::vector<int>> windows;
    for (std::vector<int>& pooled : pooled_) {
      Bus all;
      for (const int window : pooled) append(all, gather(operands, windows_[window]));
      pooled = {static_cast<int>(windows.size())};
      std::vector<int>& taps = windows.emplace_back();
      for (const Net net :
           s.instance(selector, fmt::format("select{}", pooled[0]), {all, s["window"]})) {
        taps.push_back(static_cast<int>(selected.size()));
        selected.push_back(net);
      }
    }
    windows_ = std::move(windows);
    return selected;
  }

  static Bus gather(const Bus& bus, const std::vector<int>& indices) {
    Bus gathered;
    gathered.reserve(indices.size());
    for (const int index : indices) gathered.push_back(bus[index]);
    return gathered;
  }

  [[nodiscard]] Bus fixed_terms(const FixedWeights& fixed, int filter) const {
    Bus terms;
    for (const Bus& products : fixed_products_)
      append(terms, gather(products, fixed.terms(filter)));
    return terms;
  }

  /// The memory and SNGs of one filter. Returns the inner product's inputs after `x`.
  std::vector<Bus> add_weights(Scope& s) const {
    const int inputs = layer_.fan_in();
    const int bits = plan_.weight_bits;
    const Bus stored = s.instance(memory(name_ + "_weights", memory_, options_.storage), "weights",
                                  {s["write"], resized(s["load_word"], bits_for(memory_.words - 1)),
                                   resized(s["load_data"], memory_.bits)});
    s.define("offset_value", {stored.begin() + 1L * inputs * bits, stored.end()});
    Bus values;
    Bus signs;
    for (const Bus& word : words_of(resized(stored, 1UL * inputs * bits), bits)) {
      append(values, resized(word, plan_.stream_bits()));
      signs.push_back(word.back());
    }
    const SngBank bank(name_ + "_sngs", options_.sng, inputs, plan_.stream_bits());
    std::vector<Bus> operands{bank.instantiate(s, values, s["weight_control"])};
    if (plan_.adder == Adder::split) operands.push_back(signs);
    if (plan_.adder == Adder::mux) {
      // Filters that sampled the same products would share their sampling noise.
      Builder b(name_ + "_selector", "random sources");
      b.reset();
      b.output("index", uniform_index(b, inputs, b.input("step", index_step_bits(inputs))));
      operands.push_back(s.connect(b.finish(), "selector"));
    }
    return operands;
  }

  Bus add_count(Scope& s, int filter, int window, std::vector<Bus> weights) const {
    const std::string name = fmt::format("product{}", window);
    if (fixed_) {
      const std::size_t terms = fixed_->terms(filter).size();
      const Bus products = slice(s["products"], window * terms, terms);
      return resized(s.instance(fixed_->counter(filter), name, {products}), count_bits_);
    }
    weights.insert(weights.begin(), gather(s["operands"], windows_[window]));
    return s.instance(product_, name, weights);
  }

  /// One filter at every position: the paper's group around one local SRAM.
  [[nodiscard]] ModulePtr feature_map(int filter, const Signals& available) const {
    Scope s(fixed_ ? fmt::format("{}_filter{}", name_, filter) : name_ + "_filter", available);
    const std::vector<Bus> weights = fixed_ ? std::vector<Bus>() : add_weights(s);
    if (fixed_) s.define("offset_value", fixed_->offset(filter));
    if (offset_) {
      const Bus value = resized(s["offset_value"], offset_->port("value").nets.size());
      s.define("offset", s.instance(offset_, "bias", {value, s["offset_control"]}));
    }
    const auto stage = [&](const ModulePtr& unit, const char* name, int number, Bus count) {
      s.define(unit == pool_ ? "counts" : "count", std::move(count));
      return s.connect(unit, fmt::format("{}{}", name, number));
    };
    const bool activates_first = plan_.pool == PoolBlock::mux_after;
    if (plan_.pool == PoolBlock::mux || activates_first) s.define("select", s["window"]);

    std::vector<Bus> counts(windows_.size());
    Bus y;
    for (int position = 0; position < positions_; ++position) {
      Bus value;
      for (const int window : pooled_[position]) {
        if (counts[window].empty()) {
          counts[window] = add_count(s, filter, window, weights);
          if (activates_first)
            counts[window] = stage(activation_, "activation", window, counts[window]);
        }
        append(value, counts[window]);
      }
      if (pool_) value = stage(pool_, "pooling", position, value);
      if (activation_ && !activates_first)
        value = stage(activation_, "activation", position, value);
      if (score_) value = stage(score_, "score", position, value);
      append(y, value);
    }
    s.output("y", y, "one for each position");
    return s.finish();
  }

  const CircuitOptions& options_;
  const LayerPlan& plan_;
  const Layer& layer_;
  std::string name_;
  Random seeds_;
  Sram memory_;
  int window_;     // convolution positions in one pool
  int positions_;  // after pooling
  int first_filter_ = 0;
  int count_bits_ = 1;
  std::optional<FixedWeights> fixed_;
  std::vector<Bus> fixed_products_;  // of each window
  ModulePtr product_, offset_, pool_, activation_, score_;
  std::vector<std::vector<int>> windows_;  // each inner product's operands
  std::vector<std::vector<int>> pooled_;   // each position's windows
};

}  // namespace

Bus connect(Builder& b, const ModulePtr& module, std::string name, const Signals& signals) {
  std::vector<Bus> inputs;
  for (const Port& port : module->inputs) inputs.push_back(signals.at(port.name));
  return b.instance(module, std::move(name), inputs);
}

ModulePtr layer_module(const Plan& plan, std::size_t index, const Signals& available) {
  return LayerGenerator(plan, index).build(available);
}

}  // namespace scgen
