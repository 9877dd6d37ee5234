#pragma once

#include "scgen/flows/accuracy/profile.h"

namespace scgen {

/// Adds the table `profile`, a plot for each layer, and the layer that loses most with its remedy.
void add_profile(Report& report, const NetworkDesign& design, const Profile& profile);

}  // namespace scgen
