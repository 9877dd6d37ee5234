#pragma once

// Where a circuit departs from its float model. Each layer is computed in float from the inputs
// that the circuit gave it, and made more like the circuit in three steps: its weights are rounded,
// its activation becomes the block's, and at last the simulated streams stand in for it.

#include <array>
#include <vector>

#include "scgen/flows/design/design.h"
#include "scgen/network/dataset.h"
#include "scgen/report/report.h"

namespace scgen {

enum class Cause { rounding, clipping, noise };
inline constexpr std::size_t kCauses = 3;

/// What one step does. Errors are RMS, in percent of the float values' standard deviation.
struct Departure {
  double error_percent = 0;        // of the layer's outputs
  double score_error_percent = 0;  // of the scores, with the later layers in float
  std::size_t changed = 0;         // images whose class it changes, likewise
};

struct LayerProfile {
  double error_percent = 0;      // the circuit against the float model
  double inherited_percent = 0;  // the part that its inputs' errors make
  Departure own;                 // the three steps together
  std::array<Departure, kCauses> by_cause;
  Cause cause = Cause::noise;  // the step that does most harm
  double range_used_percent = 0;
  double saturated_percent = 0;
  bool clips_weights = false;  // its weights err more by exceeding their range than by its steps
  std::vector<Point> samples;  // of the outputs: float, then circuit
};

struct Profile {
  std::size_t images = 0;
  std::vector<LayerProfile> layers;
  std::size_t worst_layer = 0;
};

/// On the first 2,048 images, or fewer if the network's maps are large.
[[nodiscard]] Profile measure_profile(const Design& design, Dataset images);

}  // namespace scgen
