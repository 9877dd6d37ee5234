#pragma once

#include <optional>
#include <vector>

#include "scgen/generators/fold/schedule.h"
#include "scgen/simulate/lane_counter.h"
#include "scgen/simulate/simulator.h"

namespace scgen {

/// Counts the ones that each hidden layer outputs, in every lane, while a simulator runs.
class StreamRates {
 public:
  StreamRates(Simulator& simulator, const Program& program, const Plan& plan);
  StreamRates(const StreamRates&) = delete;
  StreamRates& operator=(const StreamRates&) = delete;

  /// Before each step; `start` is 1 in cycle 0. Only this knows the passes of a folded network.
  void set_cycle(int cycle);
  void set_counting(bool counting) { counting_ = counting; }
  /// Writes the first `lanes` lanes as the images from `first_image` in Classification::rates.
  void copy_to(std::vector<std::vector<float>>& rates, std::size_t first_image,
               std::size_t lanes) const;

 private:
  /// The stream that a unit at `site` gives in this cycle, or none.
  [[nodiscard]] std::optional<std::size_t> stream_at(const Site& site) const;

  const Plan& plan_;
  std::vector<Folding> schedule_;  // these are empty unless the plan is folded
  std::vector<Pass> passes_;
  Pass pass_;
  std::size_t words_;
  int length_;
  bool counting_ = false;
  std::vector<std::size_t> first_stream_;  // of each layer, and one past the last
  std::vector<LaneCounter> counters_;      // by stream, then by word of lanes
};

}  // namespace scgen
