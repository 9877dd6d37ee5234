#pragma once

#include <string>
#include <vector>

#include "scgen/flows/design/design.h"
#include "scgen/flows/export/bundle.h"
#include "scgen/report/report.h"

namespace scgen {

inline constexpr const char* kManifest = "manifest.json";

/// The design's parameters, defaults included, the report's fields and notes, and the files.
[[nodiscard]] std::string manifest_of(const Design& design, const std::string& command,
                                      const Report& report, const Bundle& bundle);

/// The files of an earlier export in `folder` that `bundle` will not replace.
[[nodiscard]] std::vector<std::string> leftovers(const Path& folder, const Bundle& bundle);

}  // namespace scgen
