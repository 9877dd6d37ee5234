#pragma once

#include <optional>
#include <vector>

#include "scgen/generators/fold/schedule.h"
#include "scgen/simulate/batch.h"
#include "scgen/simulate/lane_counter.h"

namespace scgen {

/// Counts the ones that each hidden layer outputs, in every lane, while a simulator runs.
class StreamRates {
 public:
  /// Watches that simulator.
  StreamRates(Simulator& simulator, const Program& program, const Plan& plan);
  /// For a BatchSimulator whose schedule has the probes.
  StreamRates(const Program& program, const Plan& plan, int lanes);
  StreamRates(const StreamRates&) = delete;
  StreamRates& operator=(const StreamRates&) = delete;

  [[nodiscard]] static Bus probes(const Program& program, const Plan& plan);
  /// Counts the cycle that is being observed.
  void count(const BatchSimulator& simulator);

  /// Before each step or count; `start` is 1 in cycle 0. Only this knows the passes of a folded
  /// network.
  void set_cycle(int cycle);
  void set_counting(bool counting) { counting_ = counting; }
  /// Writes the first `lanes` lanes as the images from `first_image` in Classification::rates.
  void copy_to(std::vector<std::vector<float>>& rates, std::size_t first_image,
               std::size_t lanes) const;

 private:
  /// The stream that a unit at `site` gives in this cycle, or none.
  [[nodiscard]] std::optional<std::size_t> stream_at(const Site& site) const;

  const Plan& plan_;
  const std::vector<Unit>& units_;
  std::vector<std::size_t> counted_;  // the units whose outputs are the streams
  std::vector<Folding> schedule_;     // these are empty unless the plan is folded
  std::vector<Pass> passes_;
  Pass pass_;
  std::size_t words_;
  int length_;
  bool counting_ = false;
  std::vector<std::size_t> first_stream_;  // of each layer, and one past the last
  std::vector<LaneCounter> counters_;      // by stream, then by word of lanes
};

}  // namespace scgen
