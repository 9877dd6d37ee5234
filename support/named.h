#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen {

/// The place of `name` among the `names` of a `what`, such as "adder". Refuses an unknown one.
[[nodiscard]] inline std::size_t index_named(std::string_view what,
                                             const std::vector<std::string>& names,
                                             std::string_view name) {
  const auto found = std::ranges::find(names, name);
  if (found == names.end())
    refuse("unknown {} '{}'; choose from {}", what, one_line(name), join(names, ", "));
  return found - names.begin();
}

}  // namespace scgen
