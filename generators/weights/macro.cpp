// --storage macro: a layer's weights stand in a bank of ordinary SRAMs, and those of the filters
// at work are copied into registers.
//
// The load port's word w of a filter is one part of the bank's word. Its row is w mod R after its
// group's first, and its column is w div R among those of its filter in the hardware. So R reads
// fetch a group, and the write mask keeps the load port as it is for every other storage.

#include "scgen/netlist/macro.h"

#include <fmt/core.h>

#include <bit>

#include "scgen/generators/arithmetic.h"
#include "scgen/generators/fold/macro_bank.h"
#include "scgen/generators/fold/rows.h"
#include "scgen/generators/fold/sequencer.h"
#include "scgen/generators/weights/loaded.h"
#include "scgen/generators/weights/products.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

constexpr const char* kMacroName = "weight_macro";

struct WeightBank {
  WeightBank(const PlannedLayer& at, const Folding& folding)
      : filter(memory_size(at.plan(), at.options().packing)),
        rows(static_cast<int>(std::bit_ceil(1U * folding.weight_reads))),
        row_bits(std::countr_zero(1U * rows)),
        columns((filter.words + rows - 1) / rows),
        macros(bank_for(folding.groups * rows, folding.filters * columns, filter.bits)) {
    if (macros.shape.words > kMostMacroWords) {
      refuse("{} has {} groups of filters, and a macro holds at most {}; lower its --fold",
             layer_label(at.index, at.layer()), folding.groups, kMostMacroWords);
    }
  }

  Sram filter;  // as the load port sees it
  int rows;     // of a group: R
  int row_bits;
  int columns;  // of a filter
  MacroBank macros;
};

Bus address_of(const WeightBank& bank, const Bus& group, BusView row) {
  Bus address = resized(row, bank.row_bits);
  append(address, group);
  return address;
}

/// Gives the bank's one port to the load port, or else to the fetch.
ModulePtr port_unit(const WeightContext& in, const WeightBank& bank, const Fetch& fetch) {
  const Folding& folding = in.sequence->folding;
  const auto group_bits = static_cast<int>(in.sequence->group.size());
  Builder b(in.at.module_name("weight_port"), "control");
  const Net load = b.input_bit("load");
  const Bus filter = b.input("load_filter", static_cast<int>(in.load.filter.nets.size()));
  const Bus word = b.input("load_word", static_cast<int>(in.load.word.nets.size()));
  const Net reading = b.input_bit("reading");
  const Bus group = b.input("group", group_bits);
  const Bus row = b.input("row", static_cast<int>(fetch.row.size()));

  const int first = first_filter_of(in.at);
  const int filters = in.at.layer().filters;
  const Net write =
      all_of(b, Bus{load, b.inv(at_least(b, word, bank.filter.words)), at_least(b, filter, first),
                    b.inv(at_least(b, filter, first + filters))});
  const Bus own = BitHeap(b, bits_for(filters - 1)).add(filter).add_constant(-first).sum();
  std::vector<Bus> of_lane(folding.filters);
  std::vector<Bus> of_group_bit(group_bits);
  for (int i = 0; const Net line : decode(b, kOne, own, filters)) {
    of_lane[i % folding.filters].push_back(line);
    for (int bit = 0; bit < group_bits; ++bit) {
      if (((i / folding.filters >> bit) & 1) != 0) of_group_bit[bit].push_back(line);
    }
    ++i;
  }
  const auto any_of_each = [&](const std::vector<Bus>& sets) {
    Bus lines;
    for (const Bus& set : sets) lines.push_back(any_of(b, set));
    return lines;
  };
  const Bus column = slice(resized(word, word.size() + bank.row_bits), bank.row_bits, word.size());
  b.output("enable", b.or2(write, reading));
  b.output("write", write);
  b.output("address", b.mux(write, address_of(bank, group, row),
                            address_of(bank, any_of_each(of_group_bit), word)));
  b.output("filters", any_of_each(of_lane), "a line for each filter of the hardware");
  b.output("columns", decode(b, kOne, column, bank.columns));
  return b.finish();
}

Bus add_mask(const WeightContext& in, const Bus& filters, const Bus& columns) {
  Builder b(in.at.module_name("weight_mask"), "control");
  const Net filter = b.input_bit("filter");
  const Bus lines = b.input("columns", static_cast<int>(columns.size()));
  b.output("mask", b.mux(filter, Bus(lines.size(), kZero), lines));
  const ModulePtr unit = b.finish();
  Bus mask;
  for (std::size_t i = 0; i < filters.size(); ++i)
    append(mask, in.layer.place(unit, fmt::format("weight_mask{}", i), {Bus{filters[i]}, columns}));
  return mask;
}

std::unique_ptr<WeightSource> add(const WeightContext& in) {
  Scope& s = in.layer;
  const Sequence& sequence = *in.sequence;
  const WeightBank bank(in.at, sequence.folding);
  const Fetch fetch = add_fetch(s, in.at, "weight_fetch", sequence.fetching_weights, sequence.time,
                                sequence.folding.weight_reads);
  const PlacedUnit port(s, port_unit(in, bank, fetch), "weight_port",
                        {&in.load.write, &in.load.filter, &in.load.word, Bus{fetch.reading},
                         sequence.group, fetch.row});
  BankPort pins{port.bit("enable"), port.bit("write"), port["address"],
                add_mask(in, port["filters"], port["columns"])};
  const std::size_t bits = bank.filter.bits;
  const Bus data = resized(s.read(in.load.data), bits);
  for (std::size_t part = 0; part < pins.mask.size(); ++part) append(pins.data, data);
  const Site site{Site::Role::weights};
  const std::vector<Bus> rows =
      add_registers({s, in.at, "weight_register", "weight registers", site}, fetch.lines,
                    add_bank(s, kMacroName, "weight macros", bank.macros, pins, site));

  std::vector<Bus> fields(sequence.folding.filters);
  for (std::size_t filter = 0; filter < fields.size(); ++filter) {
    for (int word = 0; word < bank.filter.words; ++word) {
      const std::size_t part = filter * bank.columns + word / bank.rows;
      append(fields[filter], slice(rows[word % bank.rows], part * bits, bits));
    }
  }
  return add_group_weights(in, std::move(fields));
}

std::vector<LoadedState> macro_states(const Plan& plan) {
  const std::vector<Folding> schedule = schedule_of(plan);
  std::vector<WeightBank> banks;
  std::vector<std::size_t> first_macro;
  std::vector<LoadedState> states;
  for (std::size_t layer = 0; layer < schedule.size(); ++layer) {
    const MacroBank& macros = banks.emplace_back(PlannedLayer{plan, layer}, schedule[layer]).macros;
    first_macro.push_back(states.size());
    for (int i = 0; i < macros.count; ++i) {
      states.push_back({fmt::format("{}.{}{}", layer_name(layer), kMacroName, i),
                        std::vector<bool>(state_bits_of(macros.shape))});
    }
  }
  for (const MemoryImage& memory : filter_memories(plan)) {
    const int layer = memory.site.layer;
    const WeightBank& bank = banks[layer];
    const Macro& shape = bank.macros.shape;
    const auto [group, filter] = std::div(memory.site.filter, schedule[layer].filters);
    for (int word = 0; word < bank.filter.words; ++word) {
      const auto [macro, part] = std::div(filter * bank.columns + word / bank.rows, shape.parts());
      const std::size_t row = std::size_t{1} * group * bank.rows + word % bank.rows;
      for (int bit = 0; bit < shape.part_bits; ++bit) {
        states[first_macro[layer] + macro]
            .bits[row * shape.bits + std::size_t{1} * part * shape.part_bits + bit] =
            ((memory.words[word] >> bit) & 1) != 0;
      }
    }
  }
  return states;
}

}  // namespace

StorageKind macro_storage() {
  return {Storage::macro, "macro", add, filter_memories, nullptr, macro_states};
}

}  // namespace scgen
