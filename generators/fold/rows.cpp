#include "scgen/generators/fold/rows.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "scgen/generators/arithmetic.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

constexpr std::size_t kBitsOnAClockGate = 32;
constexpr std::size_t kSelectorInputsInAUnit = 1024;
constexpr std::size_t kMostSelectorsInAUnit = 64;

ModulePtr register_unit(const UnitRow& row, std::size_t lines, std::size_t bits) {
  Builder b(row.at.module_name(fmt::format("{}_x{}", row.name, bits)), row.kind);
  const Bus takes = b.input("lines", static_cast<int>(lines), "each stores data in its word");
  const Bus data = b.input("data", static_cast<int>(bits));
  Bus words;
  for (const Net line : takes) {
    const Bus word = b.state(static_cast<int>(bits));
    b.drive_gated(word, data, b.gate_clock(line));
    append(words, word);
  }
  b.output("words", words);
  return b.finish();
}

ModulePtr selector_unit(const UnitRow& row, std::size_t lines, std::size_t bits) {
  Builder b(row.at.module_name(fmt::format("{}_x{}", row.name, bits)), row.kind);
  const Bus chosen = b.input("lines", static_cast<int>(lines), "one of them is 1");
  Bus y;
  for (const Bus& choices : words_of(b.input("choices", static_cast<int>(lines * bits)), lines))
    y.push_back(or_add(b, choices, chosen));
  b.output("y", y);
  return b.finish();
}

}  // namespace

Bus PlacedUnit::operator[](std::string_view port) const {
  std::size_t first = 0;
  for (const Port& output : module_->outputs) {
    if (output.name == port) return slice(outputs_, first, output.nets.size());
    first += output.nets.size();
  }
  fail("module {} has no output {}", module_->name, port);
}

std::vector<Bus> add_registers(const UnitRow& row, const Bus& lines, const Bus& data) {
  std::vector<Bus> registers(lines.size());
  std::map<std::size_t, ModulePtr> units;
  for (std::size_t first = 0; first < data.size(); first += kBitsOnAClockGate) {
    const std::size_t bits = std::min(kBitsOnAClockGate, data.size() - first);
    ModulePtr& unit = units[bits];
    if (!unit) unit = register_unit(row, lines.size(), bits);
    const Bus words = row.scope.place(unit, row.name + std::to_string(first / kBitsOnAClockGate),
                                      {lines, slice(data, first, bits)}, row.site);
    for (std::size_t i = 0; i < lines.size(); ++i)
      append(registers[i], slice(words, i * bits, bits));
  }
  return registers;
}

Bus add_selector(const UnitRow& row, const Bus& lines, const std::vector<Bus>& choices) {
  if (choices.size() == 1) return choices[0];
  std::vector<std::size_t> live;
  for (std::size_t bit = 0; bit < choices[0].size(); ++bit) {
    if (std::ranges::any_of(choices, [&](const Bus& choice) { return choice[bit] != kZero; }))
      live.push_back(bit);
  }
  const std::size_t in_unit =
      std::clamp<std::size_t>(kSelectorInputsInAUnit / lines.size(), 1, kMostSelectorsInAUnit);
  Bus y(choices[0].size(), kZero);
  std::map<std::size_t, ModulePtr> units;
  for (std::size_t first = 0; first < live.size(); first += in_unit) {
    const auto bits = std::span(live).subspan(first, std::min(in_unit, live.size() - first));
    ModulePtr& unit = units[bits.size()];
    if (!unit) unit = selector_unit(row, lines.size(), bits.size());
    Bus inputs;
    for (const std::size_t bit : bits) {
      for (const Bus& choice : choices) inputs.push_back(choice[bit]);
    }
    const Bus chosen = row.scope.place(unit, row.name + std::to_string(first / in_unit),
                                       {lines, inputs}, row.site);
    for (std::size_t i = 0; i < bits.size(); ++i) y[bits[i]] = chosen[i];
  }
  return y;
}

Bus look_up(Builder& b, BusView index, const std::vector<int>& table, int bits) {
  std::vector<Bus> words;
  words.reserve(table.size());
  for (const int entry : table) words.push_back(constant(entry, bits));
  return select(b, index, std::move(words));
}

}  // namespace scgen
