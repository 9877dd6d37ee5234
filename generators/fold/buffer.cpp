#include "scgen/generators/fold/buffer.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "scgen/generators/arithmetic.h"
#include "scgen/generators/fold/macro_bank.h"
#include "scgen/generators/fold/rows.h"

namespace scgen {
namespace {

constexpr std::size_t kCountersInAUnit = 8;
constexpr std::size_t kBitsInAWord = 32;  // of a buffer of registers, on one clock gate
constexpr const char* kKind = "count buffers";
constexpr Site kSite{Site::Role::buffer};

int width_of(const Bus& bus) { return static_cast<int>(bus.size()); }

ModulePtr counter_unit(const PlannedLayer& at, std::size_t count) {
  const int bits = bits_for(at.options().length);
  Builder b(at.module_name(fmt::format("counters_x{}", count)), "stream counters");
  const Net clearing = b.input_bit("clearing");
  const Net clock = b.gate_clock(b.or2(clearing, b.input_bit("counting")));
  Bus counts;
  for (const Net stream : b.input("streams", static_cast<int>(count))) {
    const Bus ones = b.state(bits);
    b.drive_gated(ones,
                  b.mux(clearing, BitHeap(b, bits).add(ones).add(stream).sum(), constant(0, bits)),
                  clock);
    append(counts, ones);
  }
  b.output("counts", counts);
  return b.finish();
}

ModulePtr buffer_word(const PlannedLayer& at, std::size_t bits) {
  Builder b(at.module_name(fmt::format("buffer_word_x{}", bits)), kKind);
  const Net clock = b.gate_clock(all_of(b, b.input("chosen", 3, "stores data if all are 1")));
  const Bus word = b.state(static_cast<int>(bits));
  b.drive_gated(word, b.input("data", static_cast<int>(bits)), clock);
  b.output("word", word);
  return b.finish();
}

Bus store_in_registers(Scope& s, const PlannedLayer& at, const Sequence& sequence,
                       const Bus& counts) {
  const Folding& folding = sequence.folding;
  const int filters = at.layer().filters;
  const std::size_t bits = counts.size() / folding.neurons();
  Bus y(at.layer().output().size() * bits, kZero);
  std::map<std::size_t, ModulePtr> units;
  int words = 0;
  for (int pass = 0; pass < folding.passes(); ++pass) {
    const int position_pass = pass % folding.position_passes;
    const int group = pass / folding.position_passes;
    Bus data;
    std::vector<std::size_t> places;  // in y
    for (std::size_t bit = 0; bit < counts.size(); ++bit) {
      const auto neuron = static_cast<int>(bit / bits);
      const int position = position_pass * folding.positions + neuron / folding.filters;
      const int filter = group * folding.filters + neuron % folding.filters;
      if (position >= positions_of(at.layer()) || filter >= filters || counts[bit] == kZero)
        continue;
      data.push_back(counts[bit]);
      places.push_back((std::size_t{1} * position * filters + filter) * bits + bit % bits);
    }
    const Bus chosen{sequence.storing, sequence.position_lines[position_pass],
                     sequence.group_lines[group]};
    for (std::size_t first = 0; first < data.size(); first += kBitsInAWord) {
      const std::size_t width = std::min(kBitsInAWord, data.size() - first);
      ModulePtr& unit = units[width];
      if (!unit) unit = buffer_word(at, width);
      const Bus word = s.place(unit, fmt::format("buffer{}", words++),
                               {chosen, slice(data, first, width)}, kSite);
      for (std::size_t i = 0; i < width; ++i) y[places[first + i]] = word[i];
    }
  }
  return y;
}

/// A table's index: the pass above the step within it.
Bus index_of(const Bus& pass, BusView step, int steps) {
  Bus index = resized(step, bits_for(steps - 1));
  append(index, pass);
  return index;
}

/// One of the hardware's positions a cycle. Returns `write`, the address, a line for each group,
/// and the counts of a group.
Bus store_in_macros(Scope& s, const PlannedLayer& at, const Sequence& sequence, const Bus& counts) {
  const Folding& folding = sequence.folding;
  const int positions = positions_of(at.layer());
  Builder b(at.module_name("buffer_writer"), "control");
  const Net storing = b.input_bit("storing");
  const Bus pass = b.input("position_pass", width_of(sequence.position_pass));
  const Bus cycle = b.input("cycle", width_of(sequence.time));
  const Bus step = b.mux(storing, constant(0, width_of(cycle)), cycle);
  BitHeap position(b, bits_for(std::int64_t{folding.position_passes} * folding.positions));
  position.add(resized(step, bits_for(folding.positions - 1)));
  for (int bit = 0; bit < bits_for(folding.positions); ++bit) {
    if (((folding.positions >> bit) & 1) != 0) position.add(pass, bit);
  }
  const Bus address = position.sum();
  b.output("write", b.and2(storing, b.inv(at_least(b, address, positions))));
  b.output("address", resized(address, bits_for(positions - 1)));
  b.output("lines", decode(b, storing, step, folding.positions), "of the hardware's positions");
  const PlacedUnit writer(s, b.finish(), "buffer_writer",
                          {Bus{sequence.storing}, sequence.position_pass, sequence.time});
  Bus port = writer["write"];
  append(port, writer["address"]);
  append(port, sequence.group_lines);
  append(port, add_selector({s, at, "count_select", kKind, kSite}, writer["lines"],
                            words_of(counts, counts.size() / folding.positions)));
  return port;
}

ModulePtr buffer_port(const PlannedLayer& at, const Sequence& sequence, const Patch& patch,
                      int address_bits) {
  const auto slots = static_cast<int>(patch.slots.size());
  const int step_bits = bits_for(slots - 1);
  std::vector<int> addresses(std::size_t{1} * sequence.folding.position_passes << step_bits);
  for (std::size_t i = 0; i < addresses.size(); ++i) {
    // Where there is nothing to read, a word that was written keeps unknowns out of the registers.
    const Patch::Slot& slot = patch.slots[std::min<int>(i % (1 << step_bits), slots - 1)];
    addresses[i] = std::max(0, slot.sources[i >> step_bits]);
  }
  Builder b(at.module_name("buffer_port"), "control");
  const Net write = b.input_bit("write");
  const Bus write_address = b.input("write_address", address_bits);
  const Net reading = b.input_bit("reading");
  const Bus pass = b.input("position_pass", width_of(sequence.position_pass));
  const Bus read_address =
      look_up(b, index_of(pass, b.input("slot", step_bits), slots), addresses, address_bits);
  b.output("enable", b.or2(write, reading));
  b.output("address", b.mux(write, read_address, write_address));
  return b.finish();
}

}  // namespace

Bus add_counters(Scope& s, const PlannedLayer& at, const Sequence& sequence, const Bus& streams) {
  const std::size_t bits = bits_for(at.options().length);
  std::vector<std::size_t> live;
  for (std::size_t i = 0; i < streams.size(); ++i) {
    if (streams[i] != kZero) live.push_back(i);
  }
  Bus counts(streams.size() * bits, kZero);
  std::map<std::size_t, ModulePtr> units;
  for (std::size_t first = 0; first < live.size(); first += kCountersInAUnit) {
    const auto own =
        std::span(live).subspan(first, std::min(kCountersInAUnit, live.size() - first));
    ModulePtr& unit = units[own.size()];
    if (!unit) unit = counter_unit(at, own.size());
    Bus inputs;
    for (const std::size_t stream : own) inputs.push_back(streams[stream]);
    const Bus ones = s.place(unit, fmt::format("counters{}", first / kCountersInAUnit),
                             {Bus{sequence.clearing}, Bus{sequence.counting}, inputs});
    for (std::size_t bit = 0; bit < ones.size(); ++bit)
      counts[own[bit / bits] * bits + bit % bits] = ones[bit];
  }
  return counts;
}

Bus store_counts(Scope& s, const PlannedLayer& at, const Sequence& sequence, const Bus& counts) {
  if (sequence.folding.stores_in_macro) return store_in_macros(s, at, sequence, counts);
  return sequence.folding.passes() == 1 ? counts : store_in_registers(s, at, sequence, counts);
}

std::vector<Bus> fetch_counts(Scope& s, const PlannedLayer& at, const Sequence& sequence,
                              const Patch& patch, const Folding& writer, const Bus& port) {
  const auto [height, width, channels] = at.layer().input;
  const int bits = bits_for(at.options().length);
  const int address_bits = bits_for(height * width - 1);
  const Bus groups = slice(port, 1 + address_bits, writer.groups);
  const auto counts = words_of(BusView(port).subspan(1 + address_bits + groups.size()), bits);
  const Fetch fetch = add_fetch(s, at, "input_fetch", sequence.fetching, sequence.time,
                                sequence.folding.input_reads);
  const PlacedUnit shared(s, buffer_port(at, sequence, patch, address_bits), "buffer_port",
                          {Bus{port[0]}, slice(port, 1, address_bits), Bus{fetch.reading},
                           sequence.position_pass, fetch.row});
  BankPort pins{shared.bit("enable"), port[0], shared["address"]};
  for (int channel = 0; channel < channels; ++channel) {
    pins.mask.push_back(groups[channel / writer.filters]);
    append(pins.data, counts[channel % writer.filters]);
  }
  const Bus word = add_bank(s, "input_macro", "buffer macros",
                            bank_for(height * width, channels, bits), pins, kSite);
  return add_registers({s, at, "input_register", kKind, kSite}, fetch.lines, word);
}

}  // namespace scgen
