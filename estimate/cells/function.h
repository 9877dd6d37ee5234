#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

namespace scgen::estimator {

/// Bit i stands for a cell's pin i.
using PinSet = std::uint32_t;
inline constexpr int kMaxPins = 32;

void for_each_pin(PinSet pins, const auto& visit) {
  for (; pins != 0; pins &= pins - 1) visit(std::countr_zero(pins));
}

/// A product term: these pins at 1 and those at 0.
struct Cube {
  PinSet ones = 0;
  PinSet zeros = 0;

  bool operator==(const Cube&) const = default;
};

struct Literal {
  int pin = 0;
  bool inverted = false;
};

/// A Boolean function of a cell's pins, as cubes that do not overlap, so their probabilities add.
class Function {
 public:
  /// The value where only some pins are known; it may be empty unless all of them are.
  using Partial = std::function<std::optional<bool>(Cube known)>;

  /// Constant 0.
  Function() = default;
  Function(PinSet pins, const Partial& value);
  explicit Function(Cube cube) : cubes_{cube} {}

  [[nodiscard]] bool is_zero() const { return cubes_.empty(); }
  [[nodiscard]] PinSet support() const;
  [[nodiscard]] std::optional<Literal> literal() const;
  /// The Boolean difference: 1 where a change of `pin` changes this function.
  [[nodiscard]] Function sensitivity(int pin) const;
  /// Every prime implicant.
  [[nodiscard]] std::vector<Cube> primes() const;
  /// Of being 1, if each pin independently is 1 with probability duty[pin].
  [[nodiscard]] double probability(std::span<const float> duty) const;

  /// Its value when `high` are the pins at 1.
  [[nodiscard]] bool holds(PinSet high) const {
    return std::ranges::any_of(
        cubes_, [&](Cube cube) { return (cube.ones & ~high) == 0 && (cube.zeros & high) == 0; });
  }
  /// On 64 lanes; `word_of(pin)` gives a pin's.
  [[nodiscard]] std::uint64_t evaluate(const auto& word_of) const {
    std::uint64_t sum = 0;
    for (const Cube& cube : cubes_) {
      std::uint64_t product = ~std::uint64_t{0};
      for_each_pin(cube.ones, [&](int pin) { product &= word_of(pin); });
      for_each_pin(cube.zeros, [&](int pin) { product &= ~word_of(pin); });
      sum |= product;
    }
    return sum;
  }

 private:
  void add_cubes(PinSet open, Cube known, const Partial& value);
  [[nodiscard]] std::optional<bool> at(Cube known) const;

  std::vector<Cube> cubes_;
};

}  // namespace scgen::estimator
