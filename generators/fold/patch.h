#pragma once

// What a folded layer reads of its input map in one pass.

#include <vector>

#include "scgen/network/network.h"

namespace scgen {

/// In pass p, the hardware's position j computes the layer's position p * positions + j.
/// A slot is a place in the hardware for one position of the input, with all its channels.
/// Neighbours share the slots and the windows that they have in common in every pass.
struct Patch {
  static constexpr int kPadding = -1;
  static constexpr int kUnused = -2;  // in a last pass that is not full

  struct Slot {
    std::vector<int> sources;  // by pass: a position of the input, or one of the above
    int kernel_place = 0;      // the slots of one window all differ in it
  };

  std::vector<Slot> slots;
  std::vector<std::vector<int>> windows;  // for each place in the kernel, its slot or kPadding
  std::vector<std::vector<int>> pooled;   // for each of the hardware's positions, its windows
};

[[nodiscard]] Patch patch_of(const Layer& layer, int positions);

}  // namespace scgen
