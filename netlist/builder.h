#pragma once

#include <initializer_list>
#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "scgen/netlist/module.h"

namespace scgen {

struct SumAndCarry {
  Net sum;
  Net carry;
};

/// Builds one module. Gates on constants fold away, equal gates are shared, and those that reach
/// no output are dropped, so a generator needs no special cases for them.
class Builder {
 public:
  explicit Builder(std::string name, std::string kind = "logic");

  Bus input(std::string name, int width, std::string meaning = "");
  Net input_bit(std::string name, std::string meaning = "");
  /// The input `rst`, declared on first use.
  Net reset();
  void output(std::string name, BusView nets, std::string meaning = "");
  void output(std::string name, Net net, std::string meaning = "");

  Net inv(Net a);
  Net and2(Net a, Net b);
  Net or2(Net a, Net b);
  Net xor2(Net a, Net b);
  Net nand2(Net a, Net b);
  Net nor2(Net a, Net b);
  Net xnor2(Net a, Net b);
  Net mux(Net select, Net when0, Net when1);
  SumAndCarry half_adder(Net a, Net b);
  SumAndCarry full_adder(Net a, Net b, Net c);

  Bus inv(BusView a);
  Bus mux(Net select, BusView when0, BusView when1);

  /// The outputs of flip-flops whose inputs `drive` gives later, which lets state feed back.
  Bus state(int width);
  void drive(BusView state, BusView next);
  /// Likewise, but `rst` loads `initial`.
  void drive(BusView state, BusView next, std::uint64_t initial);

  /// A clock that pulses at the end of the cycles in which `enable` is 1 and `clock` pulses.
  Net gate_clock(Net enable, Net clock = kOne);
  /// Flip-flops on a gated clock.
  void drive_gated(BusView state, BusView next, Net clock);
  /// The same as latches. All that take `next` under `shared_clock` share one write register;
  /// `clock` is that or gated from it.
  void drive_latches(BusView state, BusView next, Net clock, Net shared_clock);

  /// Connects the module's inputs in order, except `rst`, which takes this module's unless
  /// `inputs` covers it too. Returns its outputs, end to end.
  Bus instance(const ModulePtr& module, std::string name, const std::vector<Bus>& inputs);
  Bus instance(const ModulePtr& module, std::string name, const std::vector<Bus>& inputs,
               const Site& site);

  /// Gate delays from the inputs and flip-flops to `net`, in units of an XOR.
  [[nodiscard]] float arrival(Net net) const { return arrival_[net]; }

  /// Checks the module and hands it over.
  [[nodiscard]] ModulePtr finish(std::optional<Sram> sram = std::nullopt);

 private:
  struct KeyHash {
    std::size_t operator()(const std::array<Net, 4>& key) const;
  };

  Net fresh(float arrival = 0);
  Net binary(Op op, Net a, Net b);
  const Gate& gate(Op op, std::array<Net, 3> in);
  void add_state(Op op, BusView state, BusView next, Net clock);
  void drop_unused_gates();

  Module module_;
  std::vector<float> arrival_{0, 0};
  std::unordered_map<Net, Net> inverse_;
  std::unordered_map<std::array<Net, 4>, std::size_t, KeyHash> existing_;
};

/// `value` in two's complement.
[[nodiscard]] Bus constant(std::int64_t value, int width);
[[nodiscard]] Bus slice(BusView bus, std::size_t first, std::size_t width);
/// Cut to `width`, or filled up with zeros.
[[nodiscard]] Bus resized(BusView bus, std::size_t width);
/// Consecutive words of `width` bits.
[[nodiscard]] std::vector<Bus> words_of(BusView bus, std::size_t width);
void append(Bus& bus, BusView more);

/// The bits needed to write `value`; at least 1.
[[nodiscard]] int bits_for(std::uint64_t value);

}  // namespace scgen
