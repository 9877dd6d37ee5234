#pragma once

#include <vector>

namespace scgen {

/// A process's signal wires. A zero or an empty list means that it is not given.
struct WireTechnology {
  double ohm_per_um = 0;
  double ff_per_um = 0;
  std::vector<double> track_pitches_um;  // of each layer that carries signals
  /// Repeaters are sized so that their load delays them by this many fan-out-of-four inverter
  /// delays. The default is fitted to the reference layouts, by bench/layouts.py.
  double repeater_effort = 0.5;
};

}  // namespace scgen
