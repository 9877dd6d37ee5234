#pragma once

#include <utility>
#include <vector>

#include "scgen/support/random.h"

namespace scgen {

/// Unlike std::shuffle, it gives the same order with every compiler.
template <class T>
void shuffle(std::vector<T>& items, Random random) {
  for (std::size_t left = items.size(); left > 1; --left)
    std::swap(items[left - 1], items[random.below(left)]);
}

}  // namespace scgen
