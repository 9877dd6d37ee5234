#pragma once

#include <string>
#include <vector>

#include "scgen/flows/study/agenda.h"

namespace scgen {

/// The tables and figures that the settings `table` and `figure` choose, or else all.
[[nodiscard]] Writer prepare_reproduction(Agenda& agenda);
[[nodiscard]] std::vector<std::string> figure_names();

}  // namespace scgen
