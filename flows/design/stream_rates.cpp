#include "scgen/flows/design/stream_rates.h"

namespace scgen {

StreamRates::StreamRates(Simulator& simulator, const Program& program, const Plan& plan)
    : words_(program.lanes() / 64), length_(plan.options.length), first_stream_{0} {
  for (std::size_t i = 0; i + 1 < plan.layers.size(); ++i) {
    first_stream_.push_back(first_stream_.back() + plan.layers[i].layer.output().size());
  }
  counters_.resize(first_stream_.back() * words_);

  const std::vector<Unit>& units = program.design().units;
  stream_of_unit_.resize(units.size());
  std::vector<std::size_t> watched;
  for (std::size_t unit = 0; unit < units.size(); ++unit) {
    const Site& site = units[unit].site;
    if (site.filter < 0) continue;
    const LayerPlan& own = plan.layers[site.layer];
    const auto last_stage =
        own.pool == PoolBlock::mux_after ? Site::Role::pooling : Site::Role::activation;
    if (own.is_last || site.role != last_stage) continue;
    stream_of_unit_[unit] = first_stream_[site.layer] +
                            std::size_t{1} * site.position * own.layer.filters + site.filter;
    watched.push_back(unit);
  }
  simulator.watch(watched, [this, &simulator, &units](std::size_t unit) {
    for (std::size_t word = 0; counting_ && word < words_; ++word) {
      counters_[stream_of_unit_[unit] * words_ + word].add(
          simulator.get(units[unit].first_output, static_cast<int>(word)));
    }
  });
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
