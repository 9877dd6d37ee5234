#pragma once

#include <map>
#include <string>
#include <string_view>

namespace scgen::estimator {

/// The files built into the estimator, by name: those of lib/, and Yosys's techmap.v.
[[nodiscard]] const std::map<std::string, std::string_view>& resources();

}  // namespace scgen::estimator
