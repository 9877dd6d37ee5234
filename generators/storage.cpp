#include "scgen/generators/storage.h"

#include <algorithm>
#include <cmath>

#include "scgen/generators/arithmetic.h"
#include "scgen/generators/weights/source.h"

namespace scgen {
namespace {

/// Keeps a weight that lies on the grid from falling a step through rounding in the float file.
constexpr double kGridSlack = 1e-3;

/// What the activation must add to its count, before quantisation.
std::vector<double> offsets_of(const LayerPlan& plan,
                               const std::vector<std::vector<std::uint32_t>>& codes) {
  std::vector<double> offsets;
  for (const auto& filter : codes) {
    const auto is_negative = [&](std::uint32_t code) { return (code >> plan.stream_bits()) != 0; };
    const auto excess = plan.adder == Adder::split ? std::ranges::count_if(filter, is_negative)
                                                   : std::ssize(filter);
    offsets.push_back(plan.windows_summed() *
                      (double{plan.layer.bias[offsets.size()]} - static_cast<double>(excess)));
  }
  if (plan.ternary)
    std::ranges::transform(offsets, offsets.begin(), [](double x) { return std::round(x); });
  if (plan.activation == ActivationBlock::none) {  // a common term changes no winner
    const double lowest = std::ranges::min(offsets);
    for (double& offset : offsets) offset -= lowest;
  }
  return offsets;
}

int field_count(const LayerPlan& plan) {
  const int bits = plan.weight_bits;
  const int offset_fields =
      (plan.offset_fraction_bits() + offset_whole_bits(plan) + bits - 1) / bits;
  return plan.layer.fan_in() + (plan.has_offset() ? offset_fields : 0);
}

struct WritePort {
  Net write;
  Bus address;
  Bus data;
};

WritePort add_write_port(Builder& b, Sram size) {
  return {b.input_bit("write", "stores data at address on the clock edge"),
          b.input("address", bits_for(size.words - 1)), b.input("data", size.bits)};
}

}  // namespace

std::uint32_t quantise(double weight, int bits) {
  const double steps = 1 << bits;
  return static_cast<std::uint32_t>(
      std::clamp(std::floor((weight + 1) / 2 * steps + kGridSlack), 0.0, steps - 1));
}

std::uint32_t quantise_sign_magnitude(double weight, int bits) {
  const std::uint32_t sign = 1U << (bits - 1);
  const auto magnitude =
      static_cast<std::uint32_t>(std::min(std::round(std::abs(weight) * sign), sign - 1.0));
  return weight < 0 && magnitude != 0 ? sign | magnitude : magnitude;
}

std::uint32_t quantise_ternary(double weight) { return weight > 0.5 ? 1 : weight < -0.5 ? 2 : 0; }

int offset_whole_bits(const LayerPlan& plan) {
  const std::int64_t span = std::int64_t{plan.layer.fan_in()} * plan.windows_summed();
  return 1 + bits_for(plan.adder == Adder::split ? span : 2 * span);
}

Sram memory_size(const LayerPlan& plan, int packing) {
  return {(field_count(plan) + packing - 1) / packing, plan.weight_bits * packing};
}

std::vector<std::vector<std::uint32_t>> memory_fields(const LayerPlan& plan) {
  const int bits = plan.weight_bits;
  // The formula rounds down. Weights that were not trained on its grid get half a step first.
  const double half_step = plan.scaling.states != 0 ? 1.0 / (1 << bits) : 0;
  std::vector<std::vector<std::uint32_t>> memories(plan.layer.filters);
  auto weight = plan.layer.weights.begin();
  for (auto& words : memories) {
    for (int i = 0; i < plan.layer.fan_in(); ++i, ++weight) {
      words.push_back(plan.ternary                 ? quantise_ternary(*weight)
                      : plan.adder == Adder::split ? quantise_sign_magnitude(*weight, bits)
                                                   : quantise(*weight + half_step, bits));
    }
  }
  if (!plan.has_offset()) return memories;

  // Beyond this range the neuron's output is constant anyway.
  const double half_range = std::ldexp(1.0, offset_whole_bits(plan) - 1);
  const double highest = (plan.activation == ActivationBlock::none ? 2 : 1) * half_range - 1;
  const std::vector<double> offsets = offsets_of(plan, memories);
  const auto fields = static_cast<std::size_t>(field_count(plan));
  for (std::size_t filter = 0; filter < memories.size(); ++filter) {
    auto fixed = std::llround(
        std::ldexp(std::clamp(offsets[filter], -half_range, highest), plan.offset_fraction_bits()));
    for (; memories[filter].size() < fields; fixed >>= bits) {
      memories[filter].push_back(fixed & ((1U << bits) - 1));
    }
  }
  return memories;
}

ModulePtr memory(std::string name, Sram size, Storage storage) {
  const auto [words, bits] = size;
  Builder b(std::move(name), "storage");
  const auto [write, address, data] = add_write_port(b, size);
  Bus all;
  for (const Net chosen : decode(b, write, address, words)) {
    const Bus word = b.state(bits);
    b.drive(word, b.mux(chosen, word, data));
    append(all, word);
  }
  b.output("words", all, "every word, word 0 lowest");
  return b.finish(storage == Storage::sram ? std::optional(size) : std::nullopt);
}

ModulePtr gated_memory(std::string name, Sram size, Storage storage) {
  Builder b(std::move(name), "storage");
  const auto [write, address, data] = add_write_port(b, size);
  const Net clock = b.gate_clock(write);
  Bus all;
  for (const Net chosen : decode(b, kOne, address, size.words)) {
    const Bus word = b.state(size.bits);
    if (storage == Storage::latches) {
      b.drive_latches(word, data, b.gate_clock(chosen, clock), clock);
    } else {
      b.drive_gated(word, data, b.gate_clock(chosen, clock));
    }
    append(all, word);
  }
  b.output("words", all, "every word, word 0 lowest");
  return b.finish();
}

LoadPort load_port(const Plan& plan) {
  LoadPort port;
  int filters = 0;
  for (const LayerPlan& layer : plan.layers) {
    const Sram size = memory_size(layer, plan.options.packing);
    port.word_bits = std::max(port.word_bits, bits_for(size.words - 1));
    port.data_bits = std::max(port.data_bits, size.bits);
    filters += layer.layer.filters;
  }
  port.filter_bits = bits_for(filters - 1);
  return port;
}

std::vector<bool> MemoryImage::state() const {
  std::vector<bool> flip_flops;
  flip_flops.reserve(words.size() * bits);
  for (const std::uint32_t word : words) {
    for (int bit = 0; bit < bits; ++bit) flip_flops.push_back(((word >> bit) & 1) != 0);
  }
  return flip_flops;
}

std::vector<MemoryImage> weight_image(const Plan& plan) {
  const StorageKind& kind = storage_kind(plan.options.storage);
  return kind.is_loadable() ? kind.image(plan) : std::vector<MemoryImage>();
}

std::vector<LoadedState> loaded_states(const Plan& plan) {
  if (const auto own = storage_kind(plan.options.storage).states) return own(plan);
  std::vector<LoadedState> states;
  for (const MemoryImage& memory : weight_image(plan))
    states.push_back({memory.path, memory.state()});
  return states;
}

}  // namespace scgen
