#pragma once

// Options that change neither a design nor its simulation.

#include <string>
#include <string_view>
#include <vector>

#include "scgen/flows/design/design.h"

namespace scgen {

/// A warning for each such option among those that the user has `written`, which leaves out a
/// preset's. No warning holds a value, so a sweep's points all give the same one.
[[nodiscard]] std::vector<std::string> idle_option_warnings(const Design& design,
                                                            const Values& written);

/// "--`option` has no effect `when`"
[[nodiscard]] std::string idle_option_warning(std::string_view option, std::string_view when);
[[nodiscard]] bool is_idle_option_warning(const std::string& warning);

}  // namespace scgen
