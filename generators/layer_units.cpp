#include "scgen/generators/layer_units.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "scgen/generators/arithmetic.h"
#include "scgen/generators/neuron.h"
#include "scgen/generators/sources.h"
#include "scgen/generators/storage.h"
#include "scgen/support/random.h"

namespace scgen {
namespace {

constexpr int kSngsPerUnit = 100;

ModulePtr sng_unit(const std::string& name, SngKind kind, int count, int bits) {
  if (count == 0) return nullptr;
  Builder b(fmt::format("{}_x{}", name, count), "SNGs");
  const auto values = words_of(b.input("values", count * bits), bits);
  const auto controls = words_of(b.input("controls", count * bits), bits);
  Bus streams;
  for (int i = 0; i < count; ++i) streams.push_back(sng(b, kind, values[i], controls[i]));
  b.output("streams", streams);
  return b.finish();
}

/// An APC of 4k inputs counts in twos. Saying so saves its readers a column of logic.
Bus known_count(Bus count, const LayerPlan& plan) {
  if (plan.adder == Adder::apc && plan.layer.fan_in() % 4 == 0) count[0] = kZero;
  return count;
}

int count_shift(const LayerPlan& plan) { return plan.adder == Adder::split ? 0 : 1; }

}  // namespace

ModulePtr random_source(std::string name, SngKind kind, int count, int bits, std::uint64_t seed) {
  Builder b(std::move(name), "random sources");
  Bus controls;
  for (const Bus& number : words_of(random_bits(b, count * bits, seed), bits)) {
    append(controls, sng_control(b, kind, number));
  }
  b.output("control", controls, fmt::format("{} bits for each SNG position", bits));
  return b.finish();
}

ModulePtr paced_source(std::string name, SngKind kind, int count, int bits, std::uint64_t seed) {
  Builder b(std::move(name), "random sources");
  Random random(seed);
  Bus controls;
  for (const Net step : b.input("steps", count, "1 moves a number on")) {
    Bus number = b.state(bits);
    // Counters that all started alike would all round the same way.
    b.drive(number, BitHeap(b, bits).add(number).add(step).sum(), random.below(1U << bits));
    std::ranges::reverse(number);
    append(controls, sng_control(b, kind, number));
  }
  b.output("control", controls, fmt::format("{} bits for each SNG position", bits));
  return b.finish();
}

SngBank::SngBank(const std::string& name, SngKind kind, int count, int bits)
    : bits_(bits),
      full_(sng_unit(name, kind, count >= kSngsPerUnit ? kSngsPerUnit : 0, bits)),
      rest_(sng_unit(name, kind, count % kSngsPerUnit, bits)) {}

Bus SngBank::instantiate(Builder& b, BusView values, BusView controls) const {
  const std::size_t unit_width = kSngsPerUnit * bits_;
  Bus streams;
  for (std::size_t at = 0; at < values.size(); at += unit_width) {
    const std::size_t width = std::min(unit_width, values.size() - at);
    append(streams,
           b.instance(width == unit_width ? full_ : rest_, fmt::format("sngs{}", at / unit_width),
                      {slice(values, at, width), slice(controls, at, width)}));
  }
  return streams;
}

ModulePtr offset_unit(std::string name, const LayerPlan& plan, SngKind kind) {
  Builder b(std::move(name), "SNGs");
  const int fraction = plan.weight_bits;
  const int whole = offset_whole_bits(plan);
  const Bus value = b.input("value", fraction + whole, "fixed-point");
  const Net carry = sng(b, kind, slice(value, 0, fraction), b.input("control", fraction));
  b.output("offset", BitHeap(b, whole).add(slice(value, fraction, whole)).add(carry).sum());
  return b.finish();
}

ModulePtr pooling_unit(std::string name, const LayerPlan& plan, int max_count, int segment) {
  Builder b(std::move(name), "pooling");
  const int window = plan.layer.pool_window.size();
  const int width = bits_for(max_count);
  std::vector<Bus> counts = words_of(b.input("counts", window * width), width);
  if (plan.pool != PoolBlock::mux_after) {
    for (Bus& count : counts) count = known_count(count, plan);
  }
  b.output("count", pool_counts(b, plan.pool, counts, max_count,
                                {segment, [&] { return b.input_bit("segment_end"); },
                                 [&] { return b.input("select", bits_for(window - 1)); }}));
  return b.finish();
}

ModulePtr activation_unit(std::string name, const LayerPlan& plan, int max_count, int length) {
  return activation_unit(std::move(name), plan, max_count, CircuitOptions{.length = length});
}

std::int64_t relu_range(const LayerPlan& plan, const CircuitOptions& options) {
  if (options.relu_depth == 0) {
    return relu_range(static_cast<int>(std::ceil(plan.real_states())),
                      std::int64_t{plan.layer.fan_in()} * plan.windows_summed(), options.length)
           << plan.scaling.state_fraction_bits;
  }
  return static_cast<std::int64_t>(
      std::bit_ceil(std::uint64_t{1} * options.relu_depth * plan.states));
}

ModulePtr activation_unit(std::string name, const LayerPlan& plan, int max_count,
                          const CircuitOptions& options) {
  Builder b(std::move(name), "activation");
  Bus count = b.input("count", bits_for(max_count));
  if (plan.pool != PoolBlock::mean) count = known_count(count, plan);
  Drift drift = Drift::bipolar(count, max_count);
  if (plan.has_offset()) {
    const int fraction = plan.scaling.state_fraction_bits;
    Bus offset(fraction, kZero);
    append(offset, b.input("offset", offset_whole_bits(plan)));
    drift = {count, max_count, count_shift(plan) + fraction, 0, offset};
  }
  b.output("y", plan.activation == ActivationBlock::relu
                    ? relu(b, drift, plan.states, relu_range(plan, options))
                    : activate(b, plan.activation, drift, plan.states, max_count, options.length));
  return b.finish();
}

ModulePtr score_unit(std::string name, const LayerPlan& plan, int max_count, int length) {
  Builder b(std::move(name), "scores");
  const Net restart = b.input_bit("restart");
  const Net enable = b.input_bit("enable");
  const Bus count = b.input("count", bits_for(max_count));
  const bool has_offset = plan.has_offset() && plan.activation == ActivationBlock::none;
  const Bus offset = has_offset ? b.input("offset", offset_whole_bits(plan)) : Bus();
  const int shift = has_offset ? count_shift(plan) : 0;
  const std::int64_t most =
      (std::int64_t{max_count} << shift) + (std::int64_t{1} << offset.size()) - 1;
  const int width = bits_for(most * length);
  const Bus score = b.state(width);
  const Bus sum = BitHeap(b, width).add(score).add(count, shift).add(offset).sum();
  b.drive(score, b.mux(restart, b.mux(enable, score, sum), constant(0, width)));
  b.output("score", score);
  return b.finish();
}

}  // namespace scgen
