#include "cli/output.h"

#include <unistd.h>

#include <cstring>
#include <iostream>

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

Format format_of(const Settings& settings, const std::string& usual) {
  if (settings.has("format")) return parse_format(settings.text("format"));
  const Values by_ending{{".txt", "text"},    {".json", "json"}, {".csv", "csv"},
                         {".md", "markdown"}, {".tex", "latex"}, {".html", "html"}};
  const auto found = by_ending.find(
      to_stdout(settings) ? "" : lower_case(Path(settings.text("output")).extension().string()));
  return parse_format(found != by_ending.end() ? found->second : usual);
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
          file("plots", "write the plots to this folder, as SVG and PDF")};
}

void check_destinations(const Settings& settings) {
  if (settings.has("plots")) (void)staging_place(settings.text("plots"));
  if (!to_stdout(settings)) check_writable(settings.text("output"));
}

void emit(const Settings& settings, const std::function<void(std::ostream&)>& write) {
  if (!to_stdout(settings)) return write_file(settings.text("output"), write);
  write(std::cout);
  if (!std::cout.flush()) fail("cannot write to stdout: {}", std::strerror(errno));
}

void emit(const Settings& settings, const Report& report, const std::string& usual) {
  const Format format = format_of(settings, usual);
  const std::string text = render(report, format);
  if (settings.has("plots")) write_plots(report, settings.text("plots"));
  emit(settings, [&](std::ostream& out) { out << text; });
  if (format == Format::text && to_stdout(settings) && isatty(STDOUT_FILENO) != 0)
    return;  // just shown
  for (const std::string& warning : report.warnings) warn(warning);
}

void warn(const std::string& text) { std::cerr << "scgen: warning: " << one_line(text) << '\n'; }

}  // namespace scgen
