#include "cli/output.h"

#include <unistd.h>

#include <cstring>
#include <iostream>
#include <optional>

#include "scgen/report/draw.h"
#include "scgen/report/render.h"
#include "scgen/support/error.h"
#include "scgen/support/files.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

bool to_stdout(const Settings& settings) {
  return !settings.has("output") || settings.text("output") == "-";
}

std::optional<Format> format_by_ending(const Path& file) {
  const Values by_ending{{".txt", "text"},    {".json", "json"}, {".csv", "csv"},
                         {".md", "markdown"}, {".tex", "latex"}, {".html", "html"}};
  const auto found = by_ending.find(lower_case(file.extension().string()));
  if (found == by_ending.end()) return std::nullopt;
  return parse_format(found->second);
}

Format format_of(const Settings& settings, const std::string& usual) {
  if (settings.has("format")) return parse_format(settings.text("format"));
  return format_by_ending(to_stdout(settings) ? "" : settings.text("output"))
      .value_or(parse_format(usual));
}

Format further_format(const std::string& file) {
  if (const auto format = format_by_ending(file)) return *format;
  refuse("--also '{}' must end in .txt, .json, .csv, .md, .tex or .html", file);
}

void write_plots(const Report& report, const Path& folder) {
  if (report.plots.empty()) return warn("this report has no plots");
  const TempDir staged(staging_place(folder));
  for (const Plot& plot : report.plots) {
    if (!has_data(plot)) continue;
    write_file(staged / (plot.key + ".svg"), draw(plot, PlotFormat::svg));
    write_file(staged / (plot.key + ".pdf"), draw(plot, PlotFormat::pdf));
  }
  publish_files(staged, folder);
}

}  // namespace

Parameter output_parameter() {
  return file("output", "write to this file instead of stdout; also -o");
}

Parameters report_parameters() {
  return {output_parameter(),
          choice("format", {"text", "json", "csv", "markdown", "latex", "html"}, "",
                 "(default: by the output file's ending, else text)"),
          file("also",
               "write the report to this file too, in the format of its ending; repeat it for more")
              .repeatable(),
          file("plots", "write the plots to this folder, as SVG and PDF")};
}

void check_destinations(const Invocation& call) {
  const Settings& settings = call.settings;
  for (const std::string& file : call.further_outputs) {
    (void)further_format(file);
    check_writable(file);
  }
  if (settings.has("plots")) (void)staging_place(settings.text("plots"));
  if (!to_stdout(settings)) check_writable(settings.text("output"));
}

void emit(const Settings& settings, const std::function<void(std::ostream&)>& write) {
  if (!to_stdout(settings)) return write_file(settings.text("output"), write);
  write(std::cout);
  if (!std::cout.flush()) fail("cannot write to stdout: {}", std::strerror(errno));
}

void emit_further(const Invocation& call, const Report& report) {
  Values texts;  // a format that fails leaves no file of another
  for (const std::string& file : call.further_outputs)
    texts[file] = render(report, further_format(file));
  for (const auto& [file, text] : texts) write_file(file, text);
}

void emit(const Invocation& call, const Report& report, const std::string& usual) {
  const Settings& settings = call.settings;
  const Format format = format_of(settings, usual);
  const std::string text = render(report, format);
  if (settings.has("plots")) write_plots(report, settings.text("plots"));
  emit_further(call, report);
  emit(settings, [&](std::ostream& out) { out << text; });
  if (format == Format::text && to_stdout(settings) && isatty(STDOUT_FILENO) != 0)
    return;  // just shown
  for (const std::string& warning : report.warnings) warn(warning);
}

void warn(const std::string& text) { std::cerr << "scgen: warning: " << one_line(text) << '\n'; }

}  // namespace scgen
