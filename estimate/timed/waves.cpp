#include "scgen/estimate/timed/waves.h"

#include <algorithm>
#include <array>
#include <bit>

namespace scgen::estimator {

double tick_ns_for(double path_ns) {
  constexpr double kMargin = 8;  // for paths that are not timed, such as those of gated clocks
  return std::max(1e-4, kMargin * path_ns / (1 << kTickBits));
}

Waves::Waves(std::size_t nets) : nets_(nets) { clear(); }

void Waves::clear() {
  std::ranges::fill(nets_, Wave{});
  events_ = {kNoEvent};  // the list of every net that stands still
  assign(kZero, 0, {});
  assign(kOne, ~std::uint64_t{0}, {});
}

void Waves::assign(Net net, std::uint64_t before, std::span<const Event> events) {
  nets_[net] = {before, static_cast<std::uint32_t>(events.empty() ? 0 : events_.size()),
                static_cast<std::uint32_t>(events.size())};
  if (events.empty()) return;
  events_.insert(events_.end(), events.begin(), events.end());
  events_.push_back(kNoEvent);
}

void Waves::set(Net net, std::uint64_t before, std::uint64_t after) {
  std::array<Event, 64> events;
  std::size_t count = 0;
  for (std::uint64_t lanes = before ^ after; lanes != 0; lanes &= lanes - 1)
    events[count++] = static_cast<Event>(std::countr_zero(lanes)) << kTickBits;
  assign(net, before, std::span(events).first(count));
}

void Waves::copy(Net net, const Waves& other, Net source, Event delay_ticks) {
  assign(net, other.before(source), other.events(source));
  for (Event& event : std::span(events_).subspan(nets_[net].first, nets_[net].count))
    event += delay_ticks;
}

void Waves::count_glitches(std::span<std::uint64_t> counts) const {
  for (Net net = 0; net < counts.size(); ++net) {
    if (nets_[net].count < 2) continue;
    std::uint64_t changed = 0;
    for (const Event event : events(net)) changed ^= std::uint64_t{1} << (event >> kTickBits);
    counts[net] += nets_[net].count - std::popcount(changed);
  }
}

}  // namespace scgen::estimator
