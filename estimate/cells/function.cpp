#include "scgen/estimate/cells/function.h"

#include <algorithm>

namespace scgen::estimator {
namespace {

bool covers(Cube wide, Cube narrow) {
  return (wide.ones & ~narrow.ones) == 0 && (wide.zeros & ~narrow.zeros) == 0;
}

PinSet conflicts(Cube a, Cube b) { return (a.ones & b.zeros) | (a.zeros & b.ones); }

}  // namespace

Function::Function(PinSet pins, const Partial& value) { add_cubes(pins, {}, value); }

void Function::add_cubes(PinSet open, Cube known, const Partial& value) {
  const std::optional<bool> settled = value(known);
  if (settled.has_value() || open == 0) {
    if (settled.value_or(false)) cubes_.push_back(known);
    return;
  }
  const PinSet pin = open & -open;
  add_cubes(open ^ pin, {known.ones | pin, known.zeros}, value);
  add_cubes(open ^ pin, {known.ones, known.zeros | pin}, value);
}

std::optional<bool> Function::at(Cube known) const {
  std::optional<bool> value = false;
  for (const Cube& cube : cubes_) {
    if (covers(cube, known)) return true;
    if (conflicts(cube, known) == 0) value.reset();
  }
  return value;
}

PinSet Function::support() const {
  PinSet pins = 0;
  for (const Cube& cube : cubes_) pins |= cube.ones | cube.zeros;
  return pins;
}

std::optional<Literal> Function::literal() const {
  if (cubes_.size() != 1 || !std::has_single_bit(support())) return std::nullopt;
  return Literal{std::countr_zero(support()), cubes_[0].zeros != 0};
}

Function Function::sensitivity(int pin) const {
  const PinSet bit = PinSet{1} << pin;
  return {support() & ~bit, [&](Cube known) -> std::optional<bool> {
            const auto high = at({known.ones | bit, known.zeros});
            const auto low = at({known.ones, known.zeros | bit});
            if (!high.has_value() || !low.has_value()) return std::nullopt;
            return *high != *low;
          }};
}

/// By iterated consensus.
std::vector<Cube> Function::primes() const {
  std::vector<Cube> found;
  for (std::vector<Cube> pending = cubes_; !pending.empty();) {
    const Cube next = pending.back();
    pending.pop_back();
    if (std::ranges::any_of(found, [&](Cube cube) { return covers(cube, next); })) continue;
    std::erase_if(found, [&](Cube cube) { return covers(next, cube); });
    for (const Cube& cube : found) {
      const PinSet pin = conflicts(cube, next);
      if (!std::has_single_bit(pin)) continue;
      pending.push_back({(cube.ones | next.ones) & ~pin, (cube.zeros | next.zeros) & ~pin});
    }
    found.push_back(next);
  }
  return found;
}

double Function::probability(std::span<const float> duty) const {
  double sum = 0;
  for (const Cube& cube : cubes_) {
    double product = 1;
    for_each_pin(cube.ones, [&](int pin) { product *= duty[pin]; });
    for_each_pin(cube.zeros, [&](int pin) { product *= 1 - duty[pin]; });
    sum += product;
  }
  return sum;
}

}  // namespace scgen::estimator
