#include "scgen/generators/arithmetic.h"

#include <bit>
#include <queue>
#include <utility>

namespace scgen {
namespace {

/// Combines neighbours, level by level, until one is left.
template <class T, class Combine>
T reduce_pairs(std::vector<T> items, const Combine& combine) {
  for (int level = 0; items.size() > 1; ++level) {
    std::vector<T> next;
    for (std::size_t i = 0; i + 1 < items.size(); i += 2) {
      next.push_back(combine(items[i], items[i + 1], level));
    }
    if (items.size() % 2 != 0) next.push_back(items.back());
    items = std::move(next);
  }
  return items.front();
}

}  // namespace

BitHeap& BitHeap::add(Net bit, int column) {
  if (column >= std::ssize(columns_) || bit == kZero) return *this;
  if (bit == kOne) return add_constant(std::int64_t{1} << column);
  columns_[column].push_back(bit);
  return *this;
}

BitHeap& BitHeap::add(BusView number, int shift) {
  for (const Net bit : number) add(bit, shift++);
  return *this;
}

BitHeap& BitHeap::add_signed(BusView number) {
  const int top = static_cast<int>(number.size()) - 1;  // -s 2^top = (1 - s) 2^top - 2^top
  return add(number.first(top))
      .add(b_.inv(number[top]), top)
      .add_constant(-(std::int64_t{1} << top));
}

BitHeap& BitHeap::add_constant(std::int64_t value) {
  constant_ += value;
  return *this;
}

Bus BitHeap::sum(bool inverted_tree) {
  const auto polarised = [&](Net net) { return inverted_tree ? b_.inv(net) : net; };
  const Net nothing = polarised(kZero);
  Bus result;
  Bus carries;
  for (std::size_t column = 0; column < columns_.size(); ++column) {
    using Timed = std::pair<float, Net>;
    std::priority_queue<Timed, std::vector<Timed>, std::greater<>> bits;
    const auto push = [&](Net net) {
      if (net != nothing) bits.emplace(b_.arrival(net), net);
    };
    const auto pop = [&] {
      const Net net = bits.top().second;
      bits.pop();
      return net;
    };
    for (const Net net : columns_[column]) push(polarised(net));
    push(polarised((constant_ >> column) & 1));
    for (const Net net : std::exchange(carries, {})) push(net);

    while (bits.size() > 1) {
      const bool half = bits.size() % 2 == 0;  // first, while the bits are early
      const Net x = pop();
      const Net y = pop();
      const Net z = half ? nothing : pop();
      if (column + 1 == columns_.size()) {
        push(b_.xor2(b_.xor2(x, y), z));
        continue;
      }
      const auto [sum, carry] = b_.full_adder(x, y, z);
      push(sum);
      carries.push_back(carry);
    }
    result.push_back(bits.empty() ? kZero : polarised(pop()));
  }
  return result;
}

Net all_of(Builder& b, BusView bits) {
  if (bits.empty()) return kOne;
  return reduce_pairs(Bus(bits.begin(), bits.end()),
                      [&](Net x, Net y, int) { return b.and2(x, y); });
}

Net any_of(Builder& b, BusView bits) {
  if (bits.empty()) return kZero;
  return reduce_pairs(Bus(bits.begin(), bits.end()),
                      [&](Net x, Net y, int) { return b.or2(x, y); });
}

Net equals(Builder& b, BusView x, std::int64_t value) {
  Bus matches = constant(value, static_cast<int>(x.size()));
  for (std::size_t i = 0; i < x.size(); ++i) matches[i] = b.xnor2(x[i], matches[i]);
  return all_of(b, matches);
}

Net greater(Builder& b, BusView x, BusView y) {
  struct Order {
    Net above;
    Net not_below;
  };
  std::vector<Order> bits;
  for (std::size_t i = 0; i < x.size(); ++i) {
    bits.push_back({b.and2(x[i], b.inv(y[i])), b.or2(x[i], b.inv(y[i]))});
  }
  return reduce_pairs(bits,
                      [&](const Order& low, const Order& high, int) {
                        return Order{b.or2(high.above, b.and2(high.not_below, low.above)),
                                     b.and2(high.not_below, low.not_below)};
                      })
      .above;
}

Net at_least(Builder& b, BusView x, std::int64_t value) {
  if (value <= 0) return kOne;
  if ((value >> x.size()) != 0) return kZero;
  Net result = kOne;
  for (std::size_t i = 0; i < x.size(); ++i) {
    result = ((value >> i) & 1) != 0 ? b.and2(x[i], result) : b.or2(x[i], result);
  }
  return result;
}

Bus select(Builder& b, BusView index, std::vector<Bus> words) {
  return reduce_pairs(std::move(words), [&](const Bus& even, const Bus& odd, int level) {
    return b.mux(index[level], even, odd);
  });
}

Bus decode(Builder& b, Net enable, BusView address, int count) {
  Bus lines{enable};
  for (std::size_t bit = address.size(); bit-- > 0;) {
    Bus finer;
    for (const Net line : lines) {
      append(finer, Bus{b.and2(line, b.inv(address[bit])), b.and2(line, address[bit])});
    }
    lines = resized(finer, ((count - 1) >> bit) + 1);
  }
  return lines;
}

Bus argmax(Builder& b, const std::vector<Bus>& words) {
  using Entry = std::pair<Bus, Bus>;  // value, index
  std::vector<Entry> entries;
  for (const Bus& word : words) {
    entries.emplace_back(word, constant(std::ssize(entries), bits_for(words.size() - 1)));
  }
  return reduce_pairs(entries,
                      [&](const Entry& first, const Entry& second, int) {
                        const Net wins = greater(b, second.first, first.first);
                        return Entry{b.mux(wins, first.first, second.first),
                                     b.mux(wins, first.second, second.second)};
                      })
      .second;
}

Bus divide(Builder& b, BusView x, int divisor) {
  if (const auto d = static_cast<unsigned>(divisor); std::has_single_bit(d)) {
    return resized(x.subspan(std::min<std::size_t>(std::countr_zero(d), x.size())), x.size());
  }
  const int width = bits_for(divisor - 1);
  Bus quotient(x.size());
  Bus remainder(width, kZero);
  for (std::size_t i = x.size(); i-- > 0;) {  // long division
    remainder.insert(remainder.begin(), x[i]);
    quotient[i] = at_least(b, remainder, divisor);
    remainder = b.mux(quotient[i], resized(remainder, width),
                      BitHeap(b, width).add(remainder).add_constant(-divisor).sum());
  }
  return quotient;
}

Bus cycle_counter(Builder& b, std::int64_t period, Net clear) {
  if (period == 1) return {kZero};
  const int width = bits_for(period - 1);
  Bus count = b.state(width);
  const Net wraps = period == std::int64_t{1} << width ? kZero : at_least(b, count, period - 1);
  b.drive(count, b.mux(b.or2(clear, wraps), BitHeap(b, width).add(count).add(kOne).sum(),
                       constant(0, width)));
  return count;
}

}  // namespace scgen
