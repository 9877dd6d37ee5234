#include "scgen/generators/network.h"

#include <fmt/core.h>

#include "scgen/generators/arithmetic.h"
#include "scgen/generators/fold/folded_layer.h"
#include "scgen/generators/layer/layer.h"
#include "scgen/generators/pixels.h"
#include "scgen/generators/pooling.h"
#include "scgen/generators/weights/source.h"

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

struct Control {
  ControlSignals signals;
  Net idle;
  Net done;
};

Control add_control(Scope& b, const Plan& plan, const Bus& start) {
  const Bus out = b.place(control_unit(plan), "control", {start});
  return {{b.define("restart", {out[1]}), b.define("enable", {out[2]}),
           b.define("segment_end", {out[3]})},
          out[0],
          out[4]};
}

ModulePtr decision_unit(int classes, std::size_t score_bits) {
  Builder b("decision", "scores");
  const Bus scores = b.input("scores", classes * static_cast<int>(score_bits));
  b.output("class_id", argmax(b, words_of(scores, score_bits)));
  return b.finish();
}

LoadSignals add_load_port(Scope& b, const Plan& plan) {
  const LoadPort port = load_port(plan);
  const Bus write = b.input("load", 1, "stores load_data at load_address on the clock edge");
  const Bus address =
      b.input("load_address", port.filter_bits + port.word_bits,
              fmt::format("{{filter, word[{}:0]}}; filters count on through the layers",
                          port.word_bits - 1));
  const Bus data = b.input("load_data", port.data_bits, "narrower words take the low bits");
  return {b.define("load", write),
          b.define("load_filter", slice(address, port.word_bits, port.filter_bits)),
          b.define("load_word", slice(address, 0, port.word_bits)), b.define("load_data", data)};
}

struct Results {
  Bus scores;
  Net done;
};

Results add_parallel_layers(Scope& b, const Plan& plan, const Bus& start, const Bus& pixels,
                            const LoadSignals& load) {
  const Control control = add_control(b, plan, start);
  LayerPorts ports{{}, control.signals, load};
  b.reset_instances_by(control.idle);
  const bool are_streams = plan.options.pixel_bits == 1;
  ports.x = b.define("x", are_streams ? pixels : b.place(pixel_streams(plan), "image", {pixels}));
  for (std::size_t i = 0; i < plan.layers.size(); ++i) {
    ports.x.nets =
        b.place(parallel_layer({plan, i}, ports), layer_name(i), {.layer = static_cast<int>(i)});
  }
  return {ports.x.nets, control.done};
}

ModulePtr starter_unit() {
  Builder b("control", "control");
  const Net rst = b.reset();
  const Net start = b.input_bit("start");
  b.output("restart", b.or2(rst, start), "stops every layer");
  b.output("go", b.and2(start, b.inv(rst)), "starts the first");
  return b.finish();
}

ModulePtr finisher_unit() {
  Builder b("finisher", "control");
  const Net restart = b.input_bit("restart");
  const Bus done = b.state(1);
  b.drive(done, Bus{b.and2(b.inv(restart), b.or2(done[0], b.input_bit("finishing")))});
  b.output("done", done);
  return b.finish();
}

Results add_folded_layers(Scope& b, const Plan& plan, const Bus& start, const Bus& pixels,
                          const LoadSignals& load) {
  const Bus control = b.place(starter_unit(), "control", {start});
  FoldedPorts ports{{}, b.define("restart", {control[0]}), b.define("go", {control[1]}), load};
  const std::vector<Folding> schedule = schedule_of(plan);
  Bus x = pixels;
  for (std::size_t i = 0; i < plan.layers.size(); ++i) {
    ports.x = in_pieces(b, "x", x);
    x = b.place(folded_layer({plan, i}, schedule, ports), layer_name(i),
                {.layer = static_cast<int>(i)});
    ports.go.nets = {x.back()};
    x.pop_back();
  }
  return {x, b.place(finisher_unit(), "finisher", {&ports.restart, &ports.go})[0]};
}

}  // namespace

ModulePtr network_module(const std::string& name, const Plan& plan) {
  Scope b(name);
  b.reset();
  const Bus start = b.input("start", 1, "1 for a cycle begins an image");
  const Bus pixels = add_pixel_port(b, plan, start);
  LoadSignals load;
  if (storage_kind(plan.options.storage).is_loadable()) load = add_load_port(b, plan);

  const auto add_layers = plan.is_folded() ? add_folded_layers : add_parallel_layers;
  const auto [scores, done] = add_layers(b, plan, start, pixels, load);
  const int classes = plan.layers.back().layer.output().size();
  const std::size_t score_bits = scores.size() / classes;
  b.output("done", done, "the results are valid, until the next start");
  b.output("class_id", b.instance(decision_unit(classes, score_bits), "decision", {scores}),
           "the class with the highest score");
  b.output("scores", scores, fmt::format("{} unsigned bits each, class 0 lowest", score_bits));
  return b.finish();
}

}  // namespace scgen
