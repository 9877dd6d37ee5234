#pragma once

#include <string>
#include <string_view>

#include "scgen/flows/design/design.h"
#include "scgen/support/files.h"

namespace scgen {

inline constexpr int kDesignFileVersion = 1;

/// A design file is TOML: `version`, `design`, and that design's options, with _ for -. Paths in it
/// are relative to `file`'s folder.
[[nodiscard]] DesignSpec parse_design_file(std::string_view toml, const Path& file);
[[nodiscard]] DesignSpec read_design_file(const Path& file);

/// The text of a design file that is to be saved in `folder`.
[[nodiscard]] std::string design_file_text(const DesignSpec& spec, const Path& folder);

}  // namespace scgen
