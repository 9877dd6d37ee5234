#pragma once

// The conditions that a library is for, and the scaling of its figures to them.

#include "scgen/estimate/liberty/liberty_file.h"
#include "scgen/estimate/liberty/tree.h"

namespace scgen::estimator {

/// Its default operating conditions, else its nominal ones.
[[nodiscard]] LibertyCorner corner_of(const LibertyNode& library);

/// Such as "typical, 1.1 V, 25 C".
[[nodiscard]] std::string in_words(const LibertyCorner& corner);

/// Refuses files that are for different corners, or that describe one cell in two ways. Returns
/// warnings where only the corners' names differ.
[[nodiscard]] std::vector<std::string> check_one_corner(const std::vector<LibertyFile>& files);

/// Scales every cell from the nominal to the default conditions, and removes the k-factors so that
/// no reader applies them again.
void apply_k_factors(LibertyNode& library);

}  // namespace scgen::estimator
