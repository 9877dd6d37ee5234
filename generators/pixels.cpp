#include "scgen/generators/pixels.h"

#include <fmt/core.h>

#include <algorithm>

#include "scgen/generators/arithmetic.h"
#include "scgen/generators/layer_units.h"
#include "scgen/generators/sources.h"

namespace scgen {
namespace {

/// Two ranks: the port fills the first while the network reads the second.
ModulePtr pixel_word(std::size_t bits) {
  Builder b(fmt::format("pixel_word_x{}", bits), "pixel registers");
  const Net start = b.input_bit("start");
  const Net write = b.input_bit("write");
  const Bus data = b.input("data", static_cast<int>(bits));
  const Bus next = b.state(static_cast<int>(bits));
  const Bus held = b.state(static_cast<int>(bits));
  b.drive_gated(next, data, b.gate_clock(write));
  b.drive_gated(held, next, b.gate_clock(start));
  b.output("pixels", held);
  return b.finish();
}

ModulePtr pixel_decoder(int words) {
  Builder b("pixel_decoder", "pixel registers");
  const Net write = b.input_bit("write");
  b.output("writes", decode(b, write, b.input("address", bits_for(words - 1)), words));
  return b.finish();
}

ModulePtr pixel_registers(std::size_t image_bits, int words, int word_bits) {
  Builder b("pixel_registers");
  const Bus start = b.input("start", 1);
  const Bus write = b.input("write", 1);
  const Bus address = b.input("address", bits_for(words - 1));
  const Bus data = b.input("data", word_bits);
  const Bus writes = b.instance(pixel_decoder(words), "decoder", {write, address});
  const ModulePtr full = pixel_word(data.size());
  Bus image;
  for (int word = 0; word < words; ++word) {
    const std::size_t bits = std::min(data.size(), image_bits - image.size());
    append(image,
           b.instance(bits == data.size() ? full : pixel_word(bits), fmt::format("word{}", word),
                      {start, {writes[word]}, resized(data, bits)}));
  }
  b.output("pixels", image);
  return b.finish();
}

/// Controls for weighted SNGs that treat a short pixel as 8 bits, by repeating it. Exactly one is
/// 1, so the largest pixel is a stream of ones and never toggles.
ModulePtr short_pixel_source(int count, int bits, std::uint64_t seed) {
  Builder b("pixel_source", "random sources");
  Bus controls;
  for (const Bus& number : words_of(random_bits(b, count * kPixelBits, seed), kPixelBits)) {
    const Bus leading_one = sng_control(b, SngKind::weighted, number);
    Bus control(bits, kZero);
    for (int place = 0; place < kPixelBits; ++place) {  // from the top
      Net& bit = control[bits - 1 - place % bits];
      bit = b.or2(bit, leading_one[kPixelBits - 1 - place]);
    }
    control.back() = b.inv(any_of(b, BusView(control).first(bits - 1)));
    append(controls, control);
  }
  b.output("control", controls, fmt::format("{} bits for each SNG position", bits));
  return b.finish();
}

}  // namespace

Bus add_pixel_port(Builder& b, const Plan& plan, const Bus& start) {
  const int bits = plan.options.pixel_bits;
  const int pixels = plan.layers.front().layer.input.size();
  const int words = plan.pixel_cycles();
  if (words == 0) {
    return b.input(
        "pixels", pixels * bits,
        fmt::format("{} bits each, row by row, pixel 0 lowest; hold for {} cycles from start", bits,
                    plan.cycles_per_image()));
  }
  const int in_word = std::min(plan.options.pixel_port, pixels);
  const Bus write =
      b.input("pixel_write", 1, "stores pixel_data for the next start, on the clock edge");
  const Bus address =
      b.input("pixel_address", bits_for(words - 1), fmt::format("0 to {}", words - 1));
  const Bus data =
      b.input("pixel_data", in_word * bits,
              fmt::format("{} pixels of {} bits, row by row, the first lowest", in_word, bits));
  return b.instance(pixel_registers(std::size_t{1} * pixels * bits, words, in_word * bits),
                    "registers", {start, write, address, data});
}

/// Pixels a kernel's size apart never meet in one adder, so they share a random number.
ModulePtr pixel_streams(const Plan& plan) {
  const Layer& first = plan.layers.front().layer;
  const auto [height, width, channels] = first.input;
  std::vector<int> taps;
  for (int i = 0; i < first.input.size(); ++i) {
    const int y = i / channels / width % first.kernel.height;
    const int x = i / channels % width % first.kernel.width;
    taps.push_back((y * first.kernel.width + x) * channels + i % channels);
  }
  return pixel_streams_at(plan, taps);
}

ModulePtr pixel_streams_at(const Plan& plan, const std::vector<int>& taps) {
  const Layer& first = plan.layers.front().layer;
  const auto count = static_cast<int>(taps.size());
  const int bits = plan.options.pixel_bits;
  const bool is_short = bits < kPixelBits;
  const SngKind kind = is_short ? SngKind::weighted : plan.options.sng;
  Builder b("pixel_streams");
  const Bus pixels = b.input("pixels", count * bits);
  const ModulePtr source =
      is_short ? short_pixel_source(first.fan_in(), bits, plan.options.seed)
               : random_source("pixel_source", kind, first.fan_in(), bits, plan.options.seed);
  const auto numbers = words_of(b.instance(source, "source", {}), bits);
  Bus controls;
  for (const int tap : taps) append(controls, numbers[tap]);
  const SngBank bank("pixel_sngs", kind, count, bits);
  b.output("x", bank.instantiate(b, pixels, controls));
  return b.finish();
}

}  // namespace scgen
