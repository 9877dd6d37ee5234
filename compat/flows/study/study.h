#pragma once

#include "flows/study/lab.h"
#include "scgen/flows/paper/reproduce.h"
#include "scgen/flows/study/combinations.h"
#include "scgen/flows/study/run.h"

namespace scgen {

[[nodiscard]] Report sweep(const DesignSpec& design, Lab& lab);
[[nodiscard]] Report explore(const DesignSpec& design, Lab& lab);
[[nodiscard]] Report reproduce(Lab& lab);

}  // namespace scgen
