#include "scgen/generators/adders.h"

#include "scgen/generators/blocks/declarations.h"
#include "scgen/generators/sources.h"
#include "scgen/support/random.h"

namespace scgen {
namespace {

double first_sum(const OperandValues& values) { return sum_of(values[0]); }

Block apc_block() {
  return {"apc",
          "approximate or exact parallel counter",
          "--inputs 256",
          {inputs_parameter(), flag("exact", "the conventional parallel counter")},
          [](const Settings& s) {
            const bool exact = s.flag("exact");
            Builder b(fmt::format("{}{}", exact ? "counter" : "apc", s.integer("inputs")));
            const Bus in = b.input("in", s.integer("inputs"), "one bit of each stream");
            b.output("count", count_products(b, exact ? Adder::exact : Adder::apc, in),
                     exact ? "the number of ones" : "about the number of ones; bit 0 has weight 1");
            return b.finish();
          },
          [](const Settings&) {
            return Experiment{
                "the sum of the unipolar inputs", {streams("in", true)}, {{"count"}}, 0, first_sum};
          }};
}

Block mux_adder_block() {
  return {"mux-adder",
          "scaled adder that passes one input a cycle",
          "--inputs 25",
          {inputs_parameter(), external_select_parameter()},
          [](const Settings& s) {
            const int n = s.integer("inputs");
            Builder b(fmt::format("mux_adder{}", n));
            const Bus in = b.input("in", n, "streams");
            b.output("out", mux_add(b, select_index(b, s, n), in), "a stream of their mean");
            return b.finish();
          },
          [](const Settings& s) {
            const double n = s.integer("inputs");
            return Experiment{
                "the sum of the bipolar inputs", {{"in"}}, {{"out", 2 * n}}, -n, first_sum};
          }};
}

Block or_adder_block() {
  return {"or-adder",
          "OR-gate adder with pre-scaling",
          "--inputs 16 --unipolar",
          {inputs_parameter(), unipolar_parameter(), prescale_parameter()},
          [](const Settings& s) {
            const int n = s.integer("inputs");
            Builder b(fmt::format("or_adder{}", n));
            const Bus in = b.input("in", n, "streams");
            b.output("out", or_add(b, in, b.input("keep", n, "streams of 1 / prescale")),
                     "about the sum of the inputs' probabilities / prescale");
            return b.finish();
          },
          [](const Settings& s) {
            Experiment experiment{
                "the sum of the inputs", {streams("in", s.flag("unipolar"))}, {}, 0, first_sum};
            read_or_adder(experiment, s, s.integer("inputs"), "out");
            return experiment;
          }};
}

Block two_line_adder_block() {
  return {"two-line-adder",
          "unscaled adder of sign and magnitude streams",
          "--inputs 2",
          {inputs_parameter()},
          [](const Settings& s) {
            const int n = s.integer("inputs");
            Builder b(fmt::format("two_line_adder{}", n));
            const Bus magnitudes = b.input("in", n, "magnitude streams");
            const Bus signs = b.input("in_sign", n, "1: negative");
            std::vector<TwoLine> terms;
            for (int i = 0; i < n; ++i) terms.push_back({magnitudes[i], signs[i]});
            const TwoLine sum = two_line_add(b, terms);
            b.output("out", sum.magnitude, "the sum's magnitude stream");
            b.output("out_sign", sum.sign, "1: this bit is -1");
            return b.finish();
          },
          [](const Settings&) {
            return Experiment{"the sum of the inputs",
                              {{"in", Coding::two_line}},
                              {{"out"}, {"out_sign", -2}},
                              0,
                              first_sum};
          }};
}

}  // namespace

Bus select_index(Builder& b, const Settings& settings, int n, const std::string& port) {
  if (settings.flag("external-select")) {
    return b.input(port, bits_for(n - 1), fmt::format("the input to pass, below {}", n));
  }
  // The port's name tells apart the sources of one block.
  return random_index(b, n, Random(settings.integer("seed")).next() + port.size());
}

void read_or_adder(Experiment& experiment, const Settings& settings, int n,
                   const std::string& port) {
  const double scale = settings.has("prescale") ? settings.integer("prescale") : 2 * n;
  const bool unipolar = settings.flag("unipolar");
  experiment.operands.push_back({"keep", Coding::unipolar, 1 / scale, 1 / scale});
  experiment.readings = {{port, unipolar ? scale : 2 * scale}};
  experiment.offset = unipolar ? 0 : -n;
}

std::vector<Block> adder_blocks() {
  return {apc_block(), mux_adder_block(), or_adder_block(), two_line_adder_block()};
}

}  // namespace scgen
