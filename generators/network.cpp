#include "scgen/generators/network.h"

#include <fmt/core.h>

#include "scgen/generators/arithmetic.h"
#include "scgen/generators/layer.h"
#include "scgen/generators/layer_units.h"
#include "scgen/generators/pooling.h"
#include "scgen/generators/storage.h"

namespace scgen {
namespace {

ModulePtr control_unit(const Plan& plan) {
  Builder b("control", "control");
  const Net rst = b.reset();
  const Net start = b.input_bit("start");
  const Net restart = b.or2(rst, start);
  const Bus busy = b.state(1);
  const Bus done = b.state(1);
  const Net idle = b.or2(restart, b.inv(busy[0]));
  const int cycles = plan.fill_cycles() + plan.options.length;
  const Bus time = cycle_counter(b, cycles, idle);
  const Net finishing = b.and2(busy[0], at_least(b, time, cycles - 1));
  b.drive(busy, Bus{b.or2(start, b.and2(busy[0], b.inv(finishing)))}, 0);
  b.drive(done, Bus{b.and2(b.inv(restart), b.or2(done[0], finishing))});
  b.output("idle", idle, "holds the layers in reset");
  b.output("restart", restart, "clears the scores");
  b.output("enable", b.and2(busy[0], at_least(b, time, plan.fill_cycles())), "the scores count");
  b.output("segment_end", segment_end(b, plan.options.segment, idle), "for max pooling");
  b.output("done", done);
  return b.finish();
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

ModulePtr decision_unit(int classes, std::size_t score_bits) {
  Builder b("decision", "scores");
  const Bus scores = b.input("scores", classes * static_cast<int>(score_bits));
  b.output("class_id", argmax(b, words_of(scores, score_bits)));
  return b.finish();
}

void add_load_port(Builder& b, const Plan& plan, Signals& signals) {
  const LoadPort port = load_port(plan);
  signals["load"] = b.input("load", 1, "stores load_data at load_address on the clock edge");
  const Bus address =
      b.input("load_address", port.filter_bits + port.word_bits,
              fmt::format("{{filter, word[{}:0]}}; filters count on through the layers",
                          port.word_bits - 1));
  signals["load_word"] = slice(address, 0, port.word_bits);
  signals["load_filter"] = slice(address, port.word_bits, port.filter_bits);
  signals["load_data"] = b.input("load_data", port.data_bits, "narrower words take the low bits");
}

}  // namespace

ModulePtr network_module(const std::string& name, const Plan& plan) {
  Builder b(name);
  Signals signals;
  b.reset();
  const Bus start = b.input("start", 1, "1 for a cycle begins an image");
  const Shape& shape = plan.layers.front().layer.input;
  signals["pixels"] =
      b.input("pixels", shape.size() * kPixelBits,
              fmt::format("8 bits each, row by row, pixel 0 lowest; hold for {} cycles from start",
                          plan.cycles_per_image()));
  if (plan.options.storage != Storage::fixed) add_load_port(b, plan, signals);

  const Bus control = b.instance(control_unit(plan), "control", {start});
  signals["rst"] = {control[0]};
  signals["restart"] = {control[1]};
  signals["enable"] = {control[2]};
  signals["segment_end"] = {control[3]};
  signals["x"] = connect(b, pixel_streams(plan), "image", signals);
  for (std::size_t i = 0; i < plan.layers.size(); ++i) {
    signals["x"] = connect(b, layer_module(plan, i, signals), fmt::format("layer{}", i), signals);
  }

  const Bus& scores = signals["x"];
  const int classes = plan.layers.back().layer.output().size();
  const std::size_t score_bits = scores.size() / classes;
  b.output("done", control[4], "the results are valid, until the next start");
  b.output("class_id", b.instance(decision_unit(classes, score_bits), "decision", {scores}),
           "the class with the highest score");
  b.output("scores", scores, fmt::format("{} unsigned bits each, class 0 lowest", score_bits));
  return b.finish();
}

}  // namespace scgen
