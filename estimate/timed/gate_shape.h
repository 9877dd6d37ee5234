#pragma once

#include <cstdint>
#include <vector>

#include "scgen/estimate/cells/library.h"

namespace scgen::estimator {

/// One or two outputs of a library cell that read the same pins, as tables. State s has the i-th
/// input at bit i of s.
struct GateShape {
  static constexpr int kMostOutputs = 2;
  static constexpr int kMostInputs = 16;
  using Paths = std::vector<const TimingPath*>;

  const Cell* cell = nullptr;
  std::vector<int> inputs;  // pins of the cell
  std::vector<int> outputs;
  std::vector<std::uint8_t> values;  // by state: bit j is output j
  /// The different sets of paths that a change can take, by output. The slowest of a set counts.
  std::vector<std::pair<int, Paths>> paths;
  /// By the new state, the output and the input that changed: its set of paths.
  std::vector<std::uint32_t> path_at;
};

/// Together they cover each output of `cell` that is not three-state.
[[nodiscard]] std::vector<GateShape> shapes_of(const Cell& cell);

}  // namespace scgen::estimator
