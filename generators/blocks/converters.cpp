// Between binary numbers and streams.

#include <cmath>

#include "scgen/generators/arithmetic.h"
#include "scgen/generators/blocks/declarations.h"
#include "scgen/generators/sng.h"
#include "scgen/generators/sources.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

Parameter bits_parameter(const char* help) {
  return integer("bits", kMinLfsrBits, kMaxLfsrBits, "8", help);
}

Block lfsr_block() {
  return {"lfsr",
          "maximal-length linear feedback shift register",
          "--bits 16",
          {bits_parameter("the width; the period is 2^bits - 1")},
          [](const Settings& s) {
            Builder b(fmt::format("lfsr{}", s.integer("bits")));
            b.output("state", lfsr(b, s.integer("bits"), s.integer("seed")), "never zero");
            return b.finish();
          },
          [](const Settings& s) {
            return Experiment{"1/2, the mean of a uniform fraction",
                              {},
                              {{"state", std::ldexp(1.0, -s.integer("bits"))}},
                              0,
                              [](const OperandValues&) { return 0.5; }};
          }};
}

ModulePtr build_sng(const Settings& s) {
  const int bits = s.integer("bits");
  const int outputs = s.integer("outputs");
  const bool bipolar = s.flag("bipolar");
  const SngKind kind = sng_kind_named(s.text("kind"));
  if (bits * outputs > 4 * kMaxInputs)
    refuse("--bits times --outputs may be at most {}", 4 * kMaxInputs);
  Builder b(fmt::format("sng{}", bits));
  const Bus values =
      b.input("value", bits * outputs,
              fmt::format("{} bits each: {}", bits,
                          bipolar ? "two's complement, from -1 to 1" : "unsigned, from 0 to 1"));
  const Bus control = sng_control(b, kind, lfsr(b, bits, s.integer("seed")));
  Bus out;
  for (Bus value : words_of(values, bits)) {
    if (bipolar) value.back() = b.inv(value.back());
    out.push_back(sng(b, kind, value, control));
  }
  b.output("out", out, "one stream for each value, all from one random source");
  return b.finish();
}

Block sng_block() {
  return {"sng",
          "stochastic number generators on a shared LFSR",
          "--bits 8 --kind weighted --outputs 4",
          {bits_parameter("the width of a value"),
           choice("kind", sng_kind_names(), "comparator", "how a value becomes a stream"),
           flag("bipolar", "values are two's complement, from -1 to 1"),
           integer("outputs", 1, kMaxInputs, "1", "the number of SNGs")},
          build_sng,
          [](const Settings& s) {
            const bool bipolar = s.flag("bipolar");
            return Experiment{"the value",
                              {{"value", bipolar ? Coding::signed_binary : Coding::binary,
                                bipolar ? -1.0 : 0.0, 1, s.integer("bits")}},
                              {{"out", bipolar ? 2.0 : 1.0, 1}},
                              bipolar ? -1.0 : 0.0,
                              [](const OperandValues& v) { return v[0][0]; }};
          }};
}

Block stream_counter_block() {
  return {"stream-counter",
          "counts a stream's ones, which makes it binary again",
          "--length 1024",
          {},
          [](const Settings& s) {
            const int width = bits_for(s.integer("length"));
            Builder b(fmt::format("stream_counter{}", s.integer("length")));
            const Bus count = b.state(width);
            b.drive(count, BitHeap(b, width).add(count).add(b.input_bit("in", "a stream")).sum(),
                    0);
            b.output("count", count, "the ones since reset; it wraps when full");
            return b.finish();
          },
          [](const Settings& s) {
            return Experiment{"the stream's probability",
                              {streams("in", true)},
                              {{"count", 1.0 / s.integer("length")}},
                              0,
                              [](const OperandValues& v) { return v[0][0]; },
                              true};
          }};
}

}  // namespace

std::vector<Block> converter_blocks() {
  return {lfsr_block(), sng_block(), stream_counter_block()};
}

}  // namespace scgen
