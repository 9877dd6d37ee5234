#pragma once

#include <string>

namespace scgen {

/// Names the code that runs: scgen's and, where it is a library, that of the program around it,
/// whose own blocks decide results too. It is read from memory, so it holds however the program
/// was started, and after its file was stripped, replaced or deleted.
[[nodiscard]] const std::string& build_id();

}  // namespace scgen
