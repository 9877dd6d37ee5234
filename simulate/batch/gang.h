#pragma once

// A gang is a set of units without state that differ only in their shared inputs, as the filters
// at one window do. A net that depends on at most two shared bits has at most four variants,
// however many members there are. The variants are computed once. Each member then picks its own
// by address, and computes only what lies behind them.

#include <array>
#include <vector>

#include "scgen/simulate/kernel.h"

namespace scgen {

/// The shared bits that choose a variant, as places among a unit's inputs; kNever for none.
using Choosers = std::array<std::uint32_t, 2>;

/// So much of the work that its variants fit the first-level cache.
struct GangStage {
  Kernel variants;  // reads the ports with lanes, and writes the variants as its state
  Kernel member;    // has the picks as its only port; its state is what other stages take or give
  std::vector<Choosers> picks;
};

struct GangKernels {
  std::uint32_t variants = 2;  // of each pick: 2 or 4
  std::vector<GangStage> stages;
};

[[nodiscard]] GangKernels make_gang_kernels(const Module& module,
                                            const std::vector<bool>& shared_ports, Isa isa);

}  // namespace scgen
