#include "scgen/flows/design/stream_rates.h"

#include <algorithm>

namespace scgen {
namespace {

std::vector<std::size_t> counted_units(const Program& program, const Plan& plan) {
  const std::vector<Unit>& units = program.design().units;
  std::vector<std::size_t> counted;
  for (std::size_t unit = 0; unit < units.size(); ++unit) {
    const Site& site = units[unit].site;
    if (site.filter < 0) continue;
    const LayerPlan& own = plan.layers[site.layer];
    const auto last_stage =
        own.pool == PoolBlock::mux_after ? Site::Role::pooling : Site::Role::activation;
    if (!own.is_last && site.role == last_stage) counted.push_back(unit);
  }
  return counted;
}

}  // namespace

StreamRates::StreamRates(const Program& program, const Plan& plan, int lanes)
    : plan_(plan),
      units_(program.design().units),
      counted_(counted_units(program, plan)),
      schedule_(plan.is_folded() ? schedule_of(plan) : std::vector<Folding>()),
      passes_(passes_of(schedule_)),
      words_(lanes / 64),
      length_(plan.options.length),
      first_stream_{0} {
  for (std::size_t i = 0; i + 1 < plan.layers.size(); ++i) {
    first_stream_.push_back(first_stream_.back() + plan.layers[i].layer.output().size());
  }
  counters_.resize(first_stream_.back() * words_);
}

StreamRates::StreamRates(Simulator& simulator, const Program& program, const Plan& plan)
    : StreamRates(program, plan, program.lanes()) {
  simulator.watch(counted_, [this, &simulator](std::size_t unit) {
    const std::optional<std::size_t> stream = stream_at(units_[unit].site);
    for (std::size_t word = 0; stream && word < words_; ++word) {
      counters_[*stream * words_ + word].add(
          simulator.get(units_[unit].first_output, static_cast<int>(word)));
    }
  });
}

Bus StreamRates::probes(const Program& program, const Plan& plan) {
  Bus nets;
  for (const std::size_t unit : counted_units(program, plan))
    nets.push_back(program.design().units[unit].first_output);
  return nets;
}

void StreamRates::count(const BatchSimulator& simulator) {
  for (const std::size_t unit : counted_) {
    const std::optional<std::size_t> stream = stream_at(units_[unit].site);
    if (!stream) continue;
    LaneCounter* counter = &counters_[*stream * words_];
    for (const std::uint64_t word : simulator.get(units_[unit].first_output)) counter++->add(word);
  }
}

void StreamRates::set_cycle(int cycle) {
  int first = 1 + plan_.fill_cycles();
  if (!passes_.empty()) {
    const auto next = std::ranges::upper_bound(passes_, cycle, {}, &Pass::first_cycle);
    pass_ = next == passes_.begin() ? *next : next[-1];
    first = pass_.first_cycle + schedule_[pass_.layer].fill;
  }
  counting_ = cycle >= first && cycle < first + length_;
}

std::optional<std::size_t> StreamRates::stream_at(const Site& site) const {
  if (!counting_) return std::nullopt;
  const Layer& layer = plan_.layers[site.layer].layer;
  int position = site.position;
  int filter = site.filter;
  if (!passes_.empty()) {
    position += pass_.position_pass * schedule_[site.layer].positions;
    filter += pass_.group * schedule_[site.layer].filters;
    if (site.layer != pass_.layer || position >= positions_of(layer) || filter >= layer.filters)
      return std::nullopt;
  }
  return first_stream_[site.layer] + std::size_t{1} * position * layer.filters + filter;
}

void StreamRates::copy_to(std::vector<std::vector<float>>& rates, std::size_t first_image,
                          std::size_t lanes) const {
  for (std::size_t layer = 0; layer < rates.size(); ++layer) {
    const std::size_t streams = first_stream_[layer + 1] - first_stream_[layer];
    for (std::size_t stream = 0; stream < streams; ++stream) {
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        const LaneCounter& counter =
            counters_[(first_stream_[layer] + stream) * words_ + lane / 64];
        rates[layer][(first_image + lane) * streams + stream] =
            static_cast<float>(counter.value(lane % 64)) / static_cast<float>(length_);
      }
    }
  }
}

}  // namespace scgen
