#pragma once

#include <functional>
#include <iosfwd>

#include "scgen/report/report.h"
#include "scgen/support/parameters.h"

namespace scgen {

[[nodiscard]] Parameter output_parameter();
/// The output file, its format and a folder for plots.
[[nodiscard]] Parameters report_parameters();

/// Refuses an output that cannot be written, before the work that would be lost.
void check_destinations(const Settings& settings);

/// To the file `output`, or else to stdout.
void emit(const Settings& settings, const std::function<void(std::ostream&)>& write);
/// In the format that the settings or the output's name ask for, else in `usual`.
void emit(const Settings& settings, const Report& report, const std::string& usual = "text");

void warn(const std::string& text);

}  // namespace scgen
