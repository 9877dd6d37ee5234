#include "scgen/report/latex_text.h"

#include <fmt/core.h>

#include <cstdint>
#include <map>

#include "scgen/report/unicode.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

using Spellings = std::map<char32_t, std::string>;

// An unbroken run of text may be this wide, which any wrapped column holds.
constexpr double kLongWordEm = 9;

struct Accent {
  std::string_view command;
  std::u32string_view accented;
  std::string_view letters;
};

constexpr Accent kAccents[] = {{"`", U"ÀÈÌÒÙàèìòù", "AEIOUaeiou"},
                               {"'", U"ÁÉÍÓÚÝĆĹŃŔŚŹáéíóúýćĺńŕśź", "AEIOUYCLNRSZaeiouyclnrsz"},
                               {"^", U"ÂÊÎÔÛĈĜĤŜŴŶâêîôûĉĝĥŝŵŷ", "AEIOUCGHSWYaeioucghswy"},
                               {"\"", U"ÄËÏÖÜŸäëïöüÿ", "AEIOUYaeiouy"},
                               {"~", U"ÃÑÕĨŨãñõĩũ", "ANOIUanoiu"},
                               {"=", U"ĀĒĪŌŪāēīōū", "AEIOUaeiou"},
                               {".", U"ĊĖĠİŻċėġż", "CEGIZcegz"},
                               {"c", U"ÇŞŢçşţ", "CSTcst"},
                               {"v", U"ČĎĚŇŘŠŤŽčďěňřšťž", "CDENRSTZcdenrstz"},
                               {"u", U"ĂĞŬăğŭ", "AGUagu"},
                               {"H", U"ŐŰőű", "OUou"},
                               {"r", U"ÅŮåů", "AUau"}};

/// Gives each of `points` the next of the space-separated `names`, between two fixed parts.
void add(Spellings& all, std::u32string_view points, std::string_view before,
         std::string_view names, std::string_view after) {
  const std::vector<std::string> words = split(names, ' ');
  for (std::size_t i = 0; i < points.size(); ++i) {
    all[points[i]] = fmt::format("{}{}{}", before, words.at(i), after);
  }
}

Spellings make_spellings() {
  // Brackets and stars would be read as arguments of the line break before them.
  Spellings all = {
      {U'[', "{[}"},    {U'*', "{*}"},      {U'`', "{}`"},     {U'"', "\\texttt{\\char34}"},
      {U'–', "--{}"},   {U'—', "---{}"},    {U'‘', "{}`"},     {U'’', "'"},
      {U'“', "{}``"},   {U'”', "''"},       {U'−', "$-$"},     {U'°', "$^\\circ$"},
      {U'\u00a0', "~"}, {U'\u2009', "\\,"}, {U'\u202f', "\\,"}};
  add(all, U"#%&_{}", "\\", "# % & _ { }", "");
  add(all, U"\\~^<>|…ßæÆœŒøØłŁı", "{\\",
      "textbackslash textasciitilde textasciicircum textless textgreater textbar dots ss ae AE oe "
      "OE o O l L i",
      "}");
  add(all, U"$µ×±·÷≤≥≈≠∞→←↑↓√∑∈•†§\u2126", "$\\",
      "$ mu times pm cdot div leq geq approx neq infty rightarrow leftarrow uparrow downarrow surd "
      "Sigma in bullet dagger S Omega",
      "$");
  add(all, U"αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", "$\\",
      "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma "
      "tau "
      "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega",
      "$");
  add(all, U"⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "$^{", "0 1 2 3 4 5 6 7 8 9 -", "}$");
  add(all, U"₀₁₂₃₄₅₆₇₈₉", "$_{", "0 1 2 3 4 5 6 7 8 9", "}$");
  for (const auto& [command, accented, letters] : kAccents) {
    for (std::size_t i = 0; i < accented.size(); ++i) {
      all[accented[i]] = fmt::format("\\{}{{{}}}", command, letters[i]);
    }
  }
  return all;
}

const Spellings& spellings() {
  static const Spellings all = make_spellings();
  return all;
}

std::string spell(char32_t point) {
  if (const auto known = spellings().find(point); known != spellings().end()) return known->second;
  if (point < 0x80) return {static_cast<char>(point)};
  return fmt::format("{{[U+{:04X}]}}", static_cast<std::uint32_t>(point));
}

double width_em(char32_t point) {
  const auto among = [&](std::u32string_view set) { return set.find(point) != set.npos; };
  if (among(U" .,:;!'-ijlf[]")) return 0.34;
  if (among(U"()rst²³")) return 0.42;
  if (among(U"0123456789acegoz/–")) return 0.5;
  if (among(U"MW—…→←∞ÆŒ")) return 1.05;
  if (among(U"bdhknpquvxyµ")) return 0.58;
  return point < 0x80 || spellings().contains(point) ? 0.84 : 5.2;
}

}  // namespace

std::string escape_latex(std::string_view text) {
  std::string latex;
  double run_em = 0;
  for (const char32_t point : code_points(printable(text))) {
    run_em = point == U' ' ? 0 : run_em + width_em(point);
    if (run_em > kLongWordEm) {
      latex += "\\hspace{0pt}";
      run_em = width_em(point);
    }
    if ((point == U'-' || point == U'–') && latex.ends_with('-')) latex += "{}";  // no ligature
    latex += spell(point);
  }
  return latex;
}

double latex_width_em(std::string_view text) {
  double width = 0;
  for (const char32_t point : code_points(text)) width += width_em(point);
  return width;
}

}  // namespace scgen
