#include "scgen/generators/pixels.h"

#include <fmt/core.h>

#include "scgen/generators/layer_units.h"

namespace scgen {

Bus add_pixel_port(Builder& b, const Plan& plan) {
  return b.input(
      "pixels", plan.layers.front().layer.input.size() * kPixelBits,
      fmt::format("8 bits each, row by row, pixel 0 lowest; hold for {} cycles from start",
                  plan.cycles_per_image()));
}

/// Pixels a kernel's size apart never meet in one adder, so they share a random number.
ModulePtr pixel_streams(const Plan& plan) {
  const Layer& first = plan.layers.front().layer;
  const auto [height, width, channels] = first.input;
  Builder b("pixel_streams");
  const Bus pixels = b.input("pixels", first.input.size() * kPixelBits);
  const ModulePtr source = random_source("pixel_source", plan.options.sng, first.fan_in(),
                                         kPixelBits, plan.options.seed);
  const auto numbers = words_of(b.instance(source, "source", {}), kPixelBits);
  Bus controls;
  for (int i = 0; i < first.input.size(); ++i) {
    const int y = i / channels / width % first.kernel.height;
    const int x = i / channels % width % first.kernel.width;
    append(controls, numbers[(y * first.kernel.width + x) * channels + i % channels]);
  }
  const SngBank bank("pixel_sngs", plan.options.sng, first.input.size(), kPixelBits);
  b.output("x", bank.instantiate(b, pixels, controls));
  return b.finish();
}

}  // namespace scgen
