#include "scgen/generators/pooling.h"

#include <algorithm>

#include "scgen/generators/blocks/declarations.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

Parameters pool_parameters() {
  return {integer("inputs", 1, kMaxInputs, "4", "the size of the window"),
          integer("max-count", 1, kMaxInputs, "1", "pool counts up to this; 1 pools streams")};
}

std::vector<Bus> pool_inputs(Builder& b, const Settings& s) {
  const int width = bits_for(s.integer("max-count"));
  if (s.integer("inputs") * width > kMaxInputs)
    refuse("a pool may have at most {} input bits", kMaxInputs);
  const std::string meaning = width == 1 ? "streams" : fmt::format("counts of {} bits each", width);
  return words_of(b.input("in", s.integer("inputs") * width, meaning), width);
}

/// Counts stand for the mean of the bipolar streams they count.
Experiment pool_experiment(const Settings& s, const char* name,
                           double (*ideal)(const OperandValues&)) {
  const int max_count = s.integer("max-count");
  return {name, {{"in", Coding::count, -1, 1, max_count}}, {{"out", 2.0 / max_count}}, -1, ideal};
}

Block average_pool_block() {
  return {"avg-pool",
          "average pooling: a MUX for streams, an adder for counts",
          "--inputs 4 --max-count 25",
          pool_parameters() + Parameters{external_select_parameter()},
          [](const Settings& s) {
            const int n = s.integer("inputs");
            const int max_count = s.integer("max-count");
            Builder b(fmt::format("avg_pool{}", n));
            const std::vector<Bus> in = pool_inputs(b, s);
            const bool of_streams = max_count == 1;
            b.output("out", pool_alone(b, s, paper_pool(Pool::average, of_streams), in, max_count),
                     of_streams ? "a stream of the mean" : "the mean, rounded down");
            return b.finish();
          },
          [](const Settings& s) {
            return pool_experiment(s, "the mean of the bipolar inputs", [](const OperandValues& v) {
              return sum_of(v[0]) / static_cast<double>(v[0].size());
            });
          }};
}

Block max_pool_block() {
  return {"max-pool",
          "segment-wise max pooling of streams or counts",
          "--inputs 4 --segment 16",
          pool_parameters() + Parameters{segment_parameter()},
          [](const Settings& s) {
            Builder b(fmt::format("max_pool{}", s.integer("inputs")));
            const std::vector<Bus> in = pool_inputs(b, s);
            b.output("out", pool_alone(b, s, PoolBlock::max, in, s.integer("max-count")),
                     "the input that was largest in the last segment");
            return b.finish();
          },
          [](const Settings& s) {
            return pool_experiment(s, "the largest bipolar input",
                                   [](const OperandValues& v) { return std::ranges::max(v[0]); });
          }};
}

}  // namespace

Bus pool_alone(Builder& b, const Settings& settings, PoolBlock block,
               const std::vector<Bus>& counts, int max_count, const std::string& port) {
  const int segment = block == PoolBlock::max ? settings.integer("segment") : 1;
  return pool_counts(
      b, block, counts, max_count,
      {segment, [&] { return segment_end(b, segment, b.reset()); },
       [&] { return select_index(b, settings, static_cast<int>(counts.size()), port); }});
}

std::vector<Block> pooling_blocks() { return {average_pool_block(), max_pool_block()}; }

}  // namespace scgen
