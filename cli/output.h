#pragma once

#include <functional>
#include <iosfwd>

#include "cli/command.h"
#include "scgen/report/report.h"
#include "scgen/support/parameters.h"

namespace scgen {

[[nodiscard]] Parameter output_parameter();
/// The output files, their format and a folder for plots.
[[nodiscard]] Parameters report_parameters();

/// Refuses an output that cannot be written, before the work that would be lost.
void check_destinations(const Invocation& call);

/// To the file `output`, or else to stdout.
void emit(const Settings& settings, const std::function<void(std::ostream&)>& write);
/// In the format that the settings or the output's name ask for, else in `usual`.
void emit(const Invocation& call, const Report& report, const std::string& usual = "text");
/// To the files of --also alone.
void emit_further(const Invocation& call, const Report& report);

void warn(const std::string& text);

}  // namespace scgen
