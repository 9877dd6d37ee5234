#include "scgen/report/gnuplot.h"

#include <cctype>
#include <cmath>

#include "scgen/report/unicode.h"
#include "scgen/support/bundled.h"
#include "scgen/support/error.h"
#include "scgen/support/process.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

constexpr int kNotFound = 127;
constexpr std::string_view kFont = "Helvetica";

/// Blanks the date in place, since a PDF lists the offsets of its objects.
std::string finish_pdf(std::string pdf) {
  const std::size_t begin = pdf.rfind("/CreationDate (");
  const std::size_t end = pdf.find(')', begin);
  if (end != std::string::npos) pdf.replace(begin, end + 1 - begin, end + 1 - begin, ' ');
  return pdf;
}

std::string finish_svg(std::string svg, std::string_view title, double height) {
  const auto size = [&](std::string_view unit) {
    return fmt::format("width=\"{1}{0}\" height=\"{2}{0}\"", unit, std::round(kFigureWidth),
                       std::round(height));
  };
  svg = replace_all(svg, size(""), size("pt"));
  svg = replace_all(svg, fmt::format("font-family=\"{}\"", kFont),
                    fmt::format("font-family=\"{}, Arial, sans-serif\"", kFont));
  return replace_all(svg, "<title>Gnuplot</title>", "<title>" + escape_xml(title) + "</title>");
}

}  // namespace

void Gnuplot::add(std::string_view commands) { script_.append(commands).append("\n"); }

std::string Gnuplot::quote(std::string_view text) const {
  std::string shown = printable(text);
  if (format_ == PlotFormat::svg) {
    // The two pieces of XML markup that gnuplot does not escape.
    shown = replace_all(replace_all(shown, "&#x", "&#x26;#x"), "]]>", "]]&#x3e;");
  }
  // Octal escapes are resolved after gnuplot has looked for quotes, backquotes and macros. One that
  // starts with a zero has four digits.
  std::string quoted = "\"";
  for (const unsigned char c : shown) {
    quoted += c < 0x80 && std::isalnum(c) != 0 ? std::string(1, static_cast<char>(c))
                                               : fmt::format("\\{:0{}o}", c, c < 0100 ? 4 : 3);
  }
  return quoted + '"';
}

std::string Gnuplot::at(double x, double y) const {
  return fmt::format("screen {:.5f},{:.5f}", x / kFigureWidth, y / height_);
}

void Gnuplot::label(std::string_view text, double x, double y, std::string_view options) {
  add(fmt::format("set label {} at {} {} front noenhanced", quote(text), at(x, y), options));
}

std::string Gnuplot::terminal() const {
  if (format_ == PlotFormat::svg) {
    return fmt::format("svg size {},{} font '{},{}' background 'white'", std::round(kFigureWidth),
                       std::round(height_), kFont, kFontSize);
  }
  // Pango takes a point to be 4/3 of a PDF unit, and this terminal's lines are half a point wide.
  return fmt::format(
      "pdfcairo size {:.4f}in,{:.4f}in font '{},{}' fontscale 0.75 linewidth 2 dashlength 1.8",
      kFigureWidth / 72, height_ / 72, kFont, kFontSize);
}

std::string Gnuplot::run(std::string_view title) const {
  const TempDir folder;
  write_file(folder / "plot.gp",
             fmt::format("set encoding utf8\nset terminal {} noenhanced\nset output 'plot'\n{}"
                         "unset output\n",
                         terminal(), script_));
  std::vector<std::string> words{"env", "TZ=UTC", "gnuplot"};
  if (const auto own = bundled_file("run-gnuplot")) words = {own->string()};
  words.insert(words.end(), {"--default-settings", "plot.gp"});
  const CommandResult result = run_command(words, folder.path());
  if (result.exit_code == kNotFound) {
    fail("plots need gnuplot, which is not on PATH; install it (on Debian: gnuplot-nox)");
  }
  if (result.exit_code != 0) fail("gnuplot failed: {}", one_line(result.output));
  const std::string bytes = read_file(folder / "plot", "gnuplot's drawing", 1024 * kMiB);
  // gnuplot does not notice a failed write.
  if (!trim(bytes).ends_with(format_ == PlotFormat::svg ? "</svg>" : "%%EOF")) {
    fail("gnuplot's drawing is incomplete; make room in {}", folder.path().parent_path().string());
  }
  return format_ == PlotFormat::svg ? finish_svg(bytes, title, height_) : finish_pdf(bytes);
}

}  // namespace scgen
