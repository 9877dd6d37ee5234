#include "scgen/generators/fold/sequencer.h"

#include <algorithm>

#include "scgen/generators/arithmetic.h"
#include "scgen/generators/fold/rows.h"
#include "scgen/generators/pooling.h"

namespace scgen {
namespace {

/// A register for the numbers below `period`.
struct Counter {
  Counter(Builder& b, int period)
      : value(period > 1 ? b.state(bits_for(period - 1)) : Bus{kZero}),
        is_last(at_least(b, value, period - 1)) {}

  void drive(Builder& b, Net steps, Net clears) const {
    if (value[0] == kZero) return;
    const auto width = static_cast<int>(value.size());
    b.drive(value,
            b.mux(clears, BitHeap(b, width).add(value).add(steps).sum(), constant(0, width)));
  }

  Bus value;
  Net is_last;
};

ModulePtr sequencer_unit(const PlannedLayer& at, const Folding& folding) {
  Builder b(at.module_name("sequencer"), "control");
  const Net restart = b.input_bit("restart");
  const Net go = b.input_bit("go");
  const Net goes_on = b.inv(b.or2(restart, go));
  const int first_fetch = folding.fetch_cycles(true);
  const int later_fetch = folding.fetch_cycles(false);
  const Net fetching = first_fetch > 0 ? b.state(1)[0] : kZero;
  const Net streaming = b.state(1)[0];
  const Net storing = b.state(1)[0];
  const Counter time(b, std::max({first_fetch, folding.stream_cycles(), folding.store_cycles()}));
  const Counter position(b, folding.position_passes);
  const Counter group(b, folding.groups);

  const auto ends = [&](Net phase, int cycles) {
    return b.and2(phase, at_least(b, time.value, cycles - 1));
  };
  const Net starts_group = b.inv(any_of(b, position.value));
  const Net fetched = b.mux(starts_group, ends(fetching, later_fetch), ends(fetching, first_fetch));
  const Net streamed = ends(streaming, folding.stream_cycles());
  const Net stored = b.and2(goes_on, ends(storing, folding.store_cycles()));
  const Net group_ends = b.and2(stored, position.is_last);
  const Net finishing = b.and2(group_ends, group.is_last);
  const Net begins = b.or2(go, b.and2(stored, b.inv(finishing)));
  const Net will_fetch = later_fetch > 0   ? kOne
                         : first_fetch > 0 ? b.or2(go, position.is_last)
                                           : kZero;
  const auto drive_phase = [&](Net phase, Net enters, Net leaves) {
    b.drive(Bus{phase}, Bus{b.or2(enters, b.and2(goes_on, b.and2(phase, b.inv(leaves))))});
  };
  if (first_fetch > 0) drive_phase(fetching, b.and2(begins, will_fetch), fetched);
  drive_phase(streaming, b.or2(b.and2(begins, b.inv(will_fetch)), b.and2(goes_on, fetched)),
              streamed);
  drive_phase(storing, b.and2(goes_on, streamed), stored);
  time.drive(b, any_of(b, Bus{fetching, streaming, storing}),
             any_of(b, Bus{b.inv(goes_on), fetched, streamed, stored}));
  position.drive(b, stored, b.or2(b.inv(goes_on), group_ends));
  group.drive(b, group_ends, b.or2(b.inv(goes_on), finishing));

  const Net resting = b.or2(restart, b.inv(streaming));
  b.output("resting", resting, "holds the neurons in reset");
  // After a single pass the counts stay where they are, and need no buffer.
  const bool keeps_counts = folding.passes() == 1 && !folding.stores_in_macro;
  b.output("clearing", keeps_counts ? restart : b.or2(restart, stored), "of the counts");
  b.output("counting", b.and2(streaming, at_least(b, time.value, folding.fill)));
  b.output("segment_end", segment_end(b, at.options().segment, resting), "for max pooling");
  b.output("finishing", finishing, "starts the next layer");
  b.output("fetching", fetching);
  b.output("fetching_weights", b.and2(fetching, starts_group));
  b.output("storing", storing);
  b.output("cycle", time.value, "within the phase");
  b.output("position_pass", position.value);
  b.output("group", group.value, "of filters");
  return b.finish();
}

Bus add_lines(Scope& s, const PlannedLayer& at, const std::string& name, const Bus& number,
              int count) {
  if (count == 1) return {kOne};
  Builder b(at.module_name(name), "control");
  b.output("lines", decode(b, kOne, b.input("number", static_cast<int>(number.size())), count));
  return s.place(b.finish(), name, {number});
}

}  // namespace

Sequence add_sequencer(Scope& s, const PlannedLayer& at, const Folding& folding,
                       const Signal& restart, const Signal& go) {
  const PlacedUnit unit(s, sequencer_unit(at, folding), "sequencer", {&restart, &go});
  return {folding,
          unit.bit("resting"),
          unit.bit("clearing"),
          unit.bit("counting"),
          unit.bit("segment_end"),
          unit.bit("finishing"),
          unit.bit("fetching"),
          unit.bit("fetching_weights"),
          unit.bit("storing"),
          unit["cycle"],
          unit["position_pass"],
          unit["group"],
          add_lines(s, at, "position_decoder", unit["position_pass"], folding.position_passes),
          add_lines(s, at, "group_decoder", unit["group"], folding.groups)};
}

Fetch add_fetch(Scope& s, const PlannedLayer& at, const std::string& name, Net active,
                const Bus& time, int rows) {
  Builder b(at.module_name(name), "control");
  const Net fetching = b.input_bit("fetching");
  const Bus cycle = b.input("cycle", static_cast<int>(time.size()));
  const Net reading = b.and2(fetching, b.inv(at_least(b, cycle, rows)));
  const int row_bits = bits_for(rows - 1);
  b.output("reading", reading);
  b.output("row", b.mux(reading, constant(0, row_bits), resized(cycle, row_bits)));
  b.output("lines", slice(decode(b, fetching, cycle, rows + 1), 1, rows), "a cycle later");
  const PlacedUnit unit(s, b.finish(), name, {Bus{active}, time});
  return {unit.bit("reading"), unit["row"], unit["lines"]};
}

}  // namespace scgen
