#pragma once

#include <optional>
#include <string_view>

#include "scgen/support/files.h"

namespace scgen {

/// A file of the relocatable bundle, such as a tool or the fallback library; nothing unless this
/// program runs from a bundle. packaging/bundle.py decides the names.
[[nodiscard]] std::optional<Path> bundled_file(std::string_view name);

/// The checksum of everything in the bundle; empty outside one.
[[nodiscard]] std::string bundle_id();

}  // namespace scgen
