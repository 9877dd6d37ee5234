#pragma once

#include <string>

#include "scgen/report/report.h"

// The formats behind render(), one to a file. Each takes a report that has passed check().

namespace scgen {

/// A warning as the note that render() makes of it.
[[nodiscard]] std::string warning_note(const std::string& warning);

[[nodiscard]] std::string render_text(const Report& report);
[[nodiscard]] std::string render_json(const Report& report);
[[nodiscard]] std::string render_csv(const Report& report);
[[nodiscard]] std::string render_markdown(const Report& report);
[[nodiscard]] std::string render_latex(const Report& report);
[[nodiscard]] std::string render_html(const Report& report);

}  // namespace scgen
