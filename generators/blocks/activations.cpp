#include <algorithm>
#include <cmath>

#include "scgen/generators/activation.h"
#include "scgen/generators/blocks/declarations.h"

namespace scgen {
namespace {

Parameter range_parameter(const char* fallback, const char* help) {
  return real("range", 0, kMaxInputs, fallback, help);
}

/// Declares the input `count`, and activates it.
Net activate_count(Builder& b, const Settings& s, ActivationBlock block, int states) {
  const int n = s.integer("inputs");
  const Bus count =
      b.input("count", bits_for(n), fmt::format("the ones among {} bipolar streams", n));
  return activate(b, block, Drift::bipolar(count, n), states, n, s.integer("length"));
}

/// A count whose sum 2 * count - inputs has a mean within +-reach.
Operand sum_within(double reach, int inputs) {
  const double value = std::min(1.0, reach / inputs);
  return {"count", Coding::count, -value, value, inputs};
}

Block stanh_block() {
  return {"stanh",
          "K-state finite-state tanh of a stream",
          "--states 16",
          {integer("states", 2, kMaxStates, "", "K, which is even").required(),
           flag("fifth", "put the threshold at K/5, as the paper does after max pooling"),
           range_parameter("1", "simulated inputs lie within plus or minus this")},
          [](const Settings& s) {
            const int k = s.integer("states");
            require_even_states(k);
            Builder b(fmt::format("stanh{}", k));
            const Drift in = Drift::bipolar(b.input("in", 1, "a bipolar stream of x"), 1);
            const auto block =
                s.flag("fifth") ? ActivationBlock::stanh_fifth : ActivationBlock::stanh;
            b.output("out", activate(b, block, in, k, 1, s.integer("length")),
                     "a bipolar stream of about tanh(K x / 2)");
            return b.finish();
          },
          [](const Settings& s) {
            const double reach = std::min(1.0, s.real("range"));
            return Experiment{"tanh(K x / 2)",
                              {{"in", Coding::bipolar, -reach, reach}},
                              {{"out", 2}},
                              -1,
                              [k = s.integer("states")](const OperandValues& v) {
                                return std::tanh(k * v[0][0] / 2);
                              }};
          }};
}

int btanh_states(const Settings& s) {
  return s.has("states") ? s.integer("states") : 2 * s.integer("inputs");
}

Block btanh_block() {
  return {"btanh",
          "saturating-counter tanh of a parallel counter's output",
          "--inputs 25",
          {inputs_parameter("the number of streams that were counted"),
           integer("states", 2, kMaxStates, "", "K, which is even (default: twice the inputs)"),
           range_parameter("3", "simulated sums lie within plus or minus this")},
          [](const Settings& s) {
            const int n = s.integer("inputs");
            require_even_states(btanh_states(s));
            Builder b(fmt::format("btanh{}", n));
            b.output("out", activate_count(b, s, ActivationBlock::btanh, btanh_states(s)),
                     "a bipolar stream of about tanh(K sum / 2N)");
            return b.finish();
          },
          [](const Settings& s) {
            return Experiment{"tanh(K sum / 2N)",
                              {sum_within(s.real("range"), s.integer("inputs"))},
                              {{"out", 2}},
                              -1,
                              [k = btanh_states(s)](const OperandValues& v) {
                                return std::tanh(k * v[0][0] / 2);
                              }};
          }};
}

Block relu_block() {
  return {"relu",
          "integrate-and-fire ReLU of a parallel counter's output",
          "--inputs 25 --states 8",
          {inputs_parameter("the number of streams that were counted"),
           integer("states", 1, kMaxStates, "", "K, the sum at which the output is always 1")
               .required()},
          [](const Settings& s) {
            const int n = s.integer("inputs");
            const int k = s.integer("states");
            Builder b(fmt::format("relu{}", n));
            b.output("out", activate_count(b, s, ActivationBlock::relu, k),
                     "a unipolar stream of sum / K, kept within 0 and 1");
            return b.finish();
          },
          [](const Settings& s) {
            const int n = s.integer("inputs");
            const int k = s.integer("states");
            return Experiment{
                "clamp(sum / K, 0, 1)",
                {sum_within(k, n)},
                {{"out"}},
                0,
                [n, k](const OperandValues& v) { return std::clamp(n * v[0][0] / k, 0.0, 1.0); }};
          }};
}

}  // namespace

std::vector<Block> activation_blocks() { return {stanh_block(), btanh_block(), relu_block()}; }

}  // namespace scgen
