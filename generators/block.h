#pragma once

// A block is declared once, and every command draws on that declaration.

#include <functional>
#include <string>
#include <vector>

#include "scgen/netlist/module.h"
#include "scgen/support/parameters.h"

namespace scgen {

inline constexpr int kMaxInputs = 1 << 18;
inline constexpr int kMaxLength = 1 << 20;

/// An input port fed with random values, drawn afresh for each trial.
struct Operand {
  enum class Coding {
    unipolar,       // a stream of each value
    bipolar,        // a stream of (value + 1) / 2
    two_line,       // a stream of the magnitude; the sign goes to the port of this name + "_sign"
    binary,         // a word of `size` bits; the value is rounded down to a multiple of 2^-size
    signed_binary,  // likewise in two's complement, for values from -1 to 1
    count,          // a word that counts the ones among `size` bipolar streams of the value
  };

  std::string port;
  Coding coding = Coding::bipolar;
  double low = -1;
  double high = 1;
  int size = 1;

  /// The bits of the port that each value takes.
  [[nodiscard]] int width() const;
};

/// A term of the measured result: `weight` times the mean of the port's first `bits` bits.
struct Reading {
  std::string port;
  double weight = 1;
  int bits = 64;
};

using OperandValues = std::vector<std::vector<double>>;  // by operand, then by word

/// How to compare a block with the function it stands for.
struct Experiment {
  std::string ideal_name;  // such as "the sum of the products"
  std::vector<Operand> operands;
  std::vector<Reading> readings;
  double offset = 0;  // added to the readings
  std::function<double(const OperandValues&)> ideal;
  bool reads_at_end = false;  // the final value, not the mean
};

struct Block {
  std::string name;
  std::string summary;
  std::string example;  // its arguments
  Parameters parameters;
  std::function<ModulePtr(const Settings&)> build;
  std::function<Experiment(const Settings&)> experiment;

  /// Its own parameters, and `length` and `seed`, which every block takes.
  [[nodiscard]] Parameters all_parameters() const;
};

/// The built-in blocks, then any that were added.
[[nodiscard]] const std::vector<Block>& blocks();
/// Null if there is none.
[[nodiscard]] const Block* find_block(const std::string& name);
/// Makes a block known to every flow. Call it before anything holds on to a block.
void add_block(Block block);

/// A built-in block with the given parameters, as in make_block("apc", {{"inputs", "256"}}).
[[nodiscard]] ModulePtr make_block(const std::string& name, const Values& values);

}  // namespace scgen
