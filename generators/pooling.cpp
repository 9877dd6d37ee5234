#include "scgen/generators/pooling.h"

#include "scgen/generators/arithmetic.h"

namespace scgen {

Bus sum_pool(Builder& b, const std::vector<Bus>& counts, std::int64_t max_count) {
  BitHeap heap(b, bits_for(max_count * counts.size()));
  for (const Bus& count : counts) heap.add(count);
  return heap.sum();
}

Bus mean_pool(Builder& b, const std::vector<Bus>& counts, std::int64_t max_count) {
  const Bus mean = divide(b, sum_pool(b, counts, max_count), static_cast<int>(counts.size()));
  return resized(mean, bits_for(max_count));
}

Net segment_end(Builder& b, int segment, Net clear) {
  return at_least(b, cycle_counter(b, segment, clear), segment - 1);
}

Bus max_pool(Builder& b, const std::vector<Bus>& counts, std::int64_t max_count, int segment,
             Net last_cycle) {
  const int held_bits = bits_for(max_count * (segment - 1));
  const Net restart = b.or2(b.reset(), last_cycle);
  std::vector<Bus> totals;
  for (const Bus& count : counts) {
    const Bus so_far = b.state(held_bits);
    totals.push_back(BitHeap(b, bits_for(max_count * segment)).add(so_far).add(count).sum());
    b.drive(so_far, b.mux(restart, resized(totals.back(), held_bits), constant(0, held_bits)));
  }
  const Bus winner = b.state(bits_for(counts.size() - 1));
  b.drive(winner, b.mux(last_cycle, winner, argmax(b, totals)), 0);
  return select(b, winner, counts);
}

}  // namespace scgen
