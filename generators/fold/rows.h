#pragma once

// Wide registers and selectors, cut into small equal units.

#include <string>
#include <vector>

#include "scgen/generators/layer/ports.h"

namespace scgen {

/// An instance whose outputs are taken by name.
class PlacedUnit {
 public:
  PlacedUnit(Scope& s, ModulePtr module, std::string name, const std::vector<Scope::Feed>& inputs)
      : module_(std::move(module)), outputs_(s.place(module_, std::move(name), inputs)) {}

  [[nodiscard]] Bus operator[](std::string_view port) const;
  [[nodiscard]] Net bit(std::string_view port) const { return (*this)[port][0]; }

 private:
  ModulePtr module_;
  Bus outputs_;
};

/// Where a row of units goes. Its instances are `name`0, `name`1 and so on.
struct UnitRow {
  Scope& scope;
  const PlannedLayer& at;
  std::string name;
  std::string kind;
  Site site;
};

/// A register as wide as `data` for each of `lines`, which takes it when that line is 1.
[[nodiscard]] std::vector<Bus> add_registers(const UnitRow& row, const Bus& lines, const Bus& data);

/// The one of `choices` whose line is 1. Bits that are 0 in all of them cost nothing.
[[nodiscard]] Bus add_selector(const UnitRow& row, const Bus& lines,
                               const std::vector<Bus>& choices);

/// table[index], as logic.
[[nodiscard]] Bus look_up(Builder& b, BusView index, const std::vector<int>& table, int bits);

}  // namespace scgen
