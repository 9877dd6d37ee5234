#pragma once

// What nets do between one clock edge and the next, for 64 stimuli at once.
//
//   tick   the unit of time
//   event  one change of a net in one lane: the lane above the tick, so that events sort by both

#include <cstdint>
#include <span>
#include <vector>

#include "scgen/netlist/module.h"

namespace scgen::estimator {

using Event = std::uint32_t;

inline constexpr int kTickBits = 25;
/// Ends every list of events. It stays the last when a delay is added to it.
inline constexpr Event kNoEvent = Event{64} << kTickBits;

/// The tick for a design whose longest path is `path_ns`: 0.1 ps unless that would overflow.
[[nodiscard]] double tick_ns_for(double path_ns);

class Waves {
 public:
  explicit Waves(std::size_t nets);

  /// Forgets every net but the constants.
  void clear();
  /// A single change at tick 0, in the lanes where the words differ.
  void set(Net net, std::uint64_t before, std::uint64_t after);
  void copy(Net net, const Waves& other, Net source, Event delay_ticks = 0);
  void assign(Net net, std::uint64_t before, std::span<const Event> events);

  [[nodiscard]] bool has(Net net) const { return nets_[net].first != kUnset; }
  [[nodiscard]] std::uint64_t before(Net net) const { return nets_[net].before; }
  /// They hold until the next net is set, and kNoEvent follows them.
  [[nodiscard]] std::span<const Event> events(Net net) const {
    return {events_.data() + nets_[net].first, nets_[net].count};
  }
  /// Adds to each net's count its changes beyond those of the settled values.
  void count_glitches(std::span<std::uint64_t> counts) const;

 private:
  static constexpr std::uint32_t kUnset = ~0U;

  struct Wave {
    std::uint64_t before = 0;
    std::uint32_t first = kUnset;
    std::uint32_t count = 0;
  };

  std::vector<Wave> nets_;
  std::vector<Event> events_;
};

}  // namespace scgen::estimator
