#include "scgen/report/render.h"

#include <algorithm>

#include "scgen/report/formats.h"
#include "scgen/report/number.h"
#include "scgen/report/unicode.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

struct Renderer {
  Format format;
  std::string_view name;
  std::string (*render)(const Report&);
};

constexpr Renderer kRenderers[] = {
    {Format::text, "text", render_text},    {Format::json, "json", render_json},
    {Format::csv, "csv", render_csv},       {Format::markdown, "markdown", render_markdown},
    {Format::latex, "latex", render_latex}, {Format::html, "html", render_html}};

}  // namespace

Format parse_format(std::string_view text) {
  const std::string name = lower_case(trim(text));
  std::vector<std::string> names;
  for (const Renderer& renderer : kRenderers) {
    if (renderer.name == name) return renderer.format;
    names.emplace_back(renderer.name);
  }
  refuse("--format '{}' is not one of {}{}", printable(text), join(names, ", "),
         suggestion(name, names));
}

std::string warning_note(const std::string& warning) { return "Warning: " + warning + '.'; }

std::string render(const Report& report, Format format) {
  check(report);
  const auto renderer = std::ranges::find(kRenderers, format, &Renderer::format)->render;
  if (format == Format::json) return renderer(report);
  Report shown = report;
  shown.notes.clear();
  for (const std::string& warning : report.warnings) shown.notes.push_back(warning_note(warning));
  shown.notes.insert(shown.notes.end(), report.notes.begin(), report.notes.end());
  return renderer(shown);
}

std::string display(const Value& value) {
  if (const auto* flag = std::get_if<bool>(&value)) return *flag ? "yes" : "no";
  if (const auto* n = std::get_if<std::int64_t>(&value)) {
    return separate_thousands(std::to_string(*n));
  }
  if (const auto* x = std::get_if<double>(&value)) return format_number(*x, needed_decimals(*x));
  if (const auto* text = std::get_if<std::string>(&value)) return printable(*text);
  return "–";
}

}  // namespace scgen
