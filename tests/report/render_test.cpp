#include "scgen/report/render.h"

#include <limits>
#include <nlohmann/json.hpp>

#include "scgen/report/unicode.h"
#include "scgen/support/text.h"
#include "tests/report/samples.h"

namespace scgen {
namespace {

using testing::HasSubstr;
using testing::Not;

TEST(Format, IsFoundInAnyCaseOrSuggested) {
  EXPECT_EQ(parse_format("LaTeX"), Format::latex);
  EXPECT_EQ(parse_format("html"), Format::html);
  EXPECT_REFUSED(parse_format("jsno"), "did you mean 'json'?");
}

TEST(Display, KeepsFourDigitsAndEveryIntegerDigit) {
  const std::vector<std::pair<Value, std::string>> cases = {
      {0.0123456, "0.01235"},
      {5.0, "5"},
      {999.96, "1,000"},
      {-123456.7, "-123,457"},
      {-0.0, "0"},
      {1.5e-7, "1.5e-7"},
      {2e30, "2e30"},
      {NAN, "n/a"},
      {-100, "-100"},
      {true, "yes"},
      {{}, "–"},
      {"a\nb\xff", "a b\ufffd"},
      {std::numeric_limits<std::int64_t>::min(), "-9,223,372,036,854,775,808"}};
  for (const auto& [value, text] : cases) EXPECT_EQ(display(value), text);
}

TEST(Display, ReadsBackWithinRounding) {
  Random random(1);
  for (int i = 0; i < 5000; ++i) {
    const double x = random.uniform(-1, 1) * std::pow(10, random.uniform(-30, 30));
    ASSERT_NEAR(std::stod(replace_all(display(x), ",", "")) / x, 1, 5.01e-4) << display(x);
  }
}

TEST(Report, WithClashingKeysOrARaggedRowIsNotRendered) {
  Report report = small_report();
  report.fields[0].key = "parts";
  EXPECT_THROW((void)render(report, Format::json), std::runtime_error);
  report = small_report();
  report.tables[0].rows[1].pop_back();
  EXPECT_THROW((void)render(report, Format::text), std::runtime_error);
}

TEST(Render, ShowsWarningsBeforeTheNotesAndGivesProgramsAListOfThem) {
  Report report = small_report();
  report.warnings = {"the clock is missed"};
  for (const Format format : {Format::text, Format::markdown, Format::latex, Format::html}) {
    EXPECT_THAT(render(report, format),
                testing::ContainsRegex("Warning: the clock is missed\\..*Before placement"));
  }
  EXPECT_EQ(nlohmann::json::parse(render(report, Format::json))["warnings"],
            R"(["the clock is missed"])"_json);
}

TEST(Text, AlignsColumnsAndDecimalPoints) {
  EXPECT_EQ(render(small_report(), Format::text), R"(Counter

  Area     12,346 µm²
  Library  demo

Parts
  Name    Cells    Power
                    (µW)
  ------  -----  -------
  adder   1,200      0.5
  réseau      7     31.3
  rest        –  1,000
  * No glitches.

Notes
  * Before placement.
)");
}

TEST(Unicode, KnowsWidthsControlsAndBrokenText) {
  EXPECT_EQ(terminal_width("中e\u0301µ"), 4);
  EXPECT_EQ(terminal_width("\u05d1\u05bc⌚"), 3);
  EXPECT_EQ(printable(to_utf8(std::u32string{U'a', 0x202e, 0x2028, 0x85, 0x2066, 0xffff, U'b'})),
            "a     b");
  EXPECT_EQ(code_points("\xc0\xaf\xed\xa0\x80\xf4\x90\x80\x80\xe4\xb8"),
            std::u32string(11, 0xfffd));
}

TEST(Json, HasFieldsAndTablesAtTopLevel) {
  EXPECT_EQ(nlohmann::json::parse(render(small_report(), Format::json)), R"({
    "schema_version": 1, "title": "Counter", "command": "scgen estimate apc",
    "area_um2": 12345.678, "library": "demo",
    "parts": [{"name": "adder", "cells": 1200, "power_uw": 0.5},
              {"name": "réseau", "cells": 7, "power_uw": 31.256},
              {"name": "rest", "cells": null, "power_uw": 1000.25}],
    "notes": ["Before placement.", "parts: No glitches."], "warnings": []})"_json);
}

TEST(Json, IsValidWhateverTheValues) {
  for (int seed = 0; seed < 50; ++seed) {
    Report report = awkward_report(seed);
    report.tables[0].key = "rows";
    report.fields.push_back({.key = "ratio", .value = HUGE_VAL});
    const auto json = nlohmann::json::parse(render(report, Format::json));
    EXPECT_TRUE(json.at("ratio").is_null());
    EXPECT_EQ(json.at("rows")[0].at("b"), std::get<double>(report.tables[0].rows[0][1]));
  }
}

TEST(Csv, HoldsTheFieldsIfAnyIsANumberElseTheTables) {
  Report report = small_report();
  EXPECT_EQ(render(report, Format::csv), "area_um2,library\r\n12345.678,demo\r\n");
  report.fields.erase(report.fields.begin());
  report.tables[0].rows.resize(1);
  EXPECT_EQ(render(report, Format::csv), "name,cells,power_uw\r\nadder,1200,0.5\r\n");
  report.tables.push_back({"more", "", {{"table"}, {"name"}}, {{6, "x"}}});
  EXPECT_EQ(render(report, Format::csv),
            "table,name,cells,power_uw,table.1\r\nparts,adder,1200,0.5,\r\nmore,x,,,6\r\n");
}

TEST(Csv, QuotesTextAndDefusesFormulas) {
  const Table table{"t", "", {{"@k"}}, {{"=1+1"}, {" -2"}, {-2}, {"a,\"b\"\n"}, {NAN}}};
  EXPECT_EQ(render({.tables = {table}}, Format::csv),
            "'@k\r\n'=1+1\r\n' -2\r\n-2\r\n\"a,\"\"b\"\"\n\"\r\n\"\"\r\n");
}

TEST(Markdown, HasPipeTablesAndNoMarkupFromText) {
  Report report = small_report();
  report.tables[0].rows[0][0] = "a|<b>*\n";
  report.notes = {"1. [x](y)"};
  const std::string text = render(report, Format::markdown);
  EXPECT_THAT(text, HasSubstr("| Name | Cells | Power (µW) |\n| :--- | ---: | ---: |\n"
                              "| a\\|\\<b\\>\\*  | 1,200 | 0.5 |\n"));
  EXPECT_THAT(text, HasSubstr("- 1\\. \\[x\\](y)\n"));
}

/// pdflatex's log for a document that loads only booktabs.
std::string compile(const std::string& fragment, const std::string& options) {
  const TempDir folder;
  write_file(folder / "tables.tex", fragment);
  write_file(folder / "paper.tex", "\\documentclass[" + options +
                                       "]{article}\\usepackage{booktabs}\n"
                                       "\\begin{document}Text.\\input{tables}\\end{document}\n");
  const CommandResult result = run_command(
      {"pdflatex", "-halt-on-error", "-no-shell-escape", "-draftmode", "paper.tex"}, folder.path());
  EXPECT_EQ(result.exit_code, 0) << result.output;
  return read_file(folder / "paper.log", "the log", 16 * kMiB);
}

TEST(Latex, SpellsUnitsAndAccents) {
  const std::string latex = render(small_report(), Format::latex);
  EXPECT_THAT(latex, HasSubstr("Area & 12,346 $\\mu$m$^{2}$ \\\\\n"));
  EXPECT_THAT(latex, HasSubstr("r\\'{e}seau & 7 & 31.26 \\\\\n"));
}

TEST(Latex, CompilesWithAnyText) {
  REQUIRE_PROGRAM("pdflatex");
  std::string latex;
  for (int seed = 0; seed < 30; ++seed) {
    latex += render(awkward_report(seed), Format::latex) + "\\clearpage\n";
  }
  Table alphabet{"alphabet", "", {{"letters"}}};
  for (char32_t first = 0; first < 0x2300; first += 32) {
    std::u32string letters;
    for (char32_t i = 0; i < 32; ++i) letters += first + i;
    alphabet.rows.push_back({to_utf8(letters)});
  }
  const std::string log = compile(latex + render({.tables = {alphabet}}, Format::latex), "10pt");
  EXPECT_THAT(log, Not(HasSubstr("Missing character")));
  EXPECT_THAT(log, Not(HasSubstr("Overfull")));
}

TEST(Latex, FitsWideAndLongTablesWithoutLosingACell) {
  REQUIRE_PROGRAM("pdflatex");
  Report report = small_report();
  report.fields.push_back({"path", "Path", "", std::string(300, 'm')});
  Table table{"big", "Big"};
  table.rows.resize(500);
  int count = 1000000;
  for (int column = 0; column < 25; ++column) {
    table.columns.push_back({std::to_string(column), "A heading of some length", "µm²"});
    for (auto& row : table.rows) row.emplace_back(count++);
  }
  report.tables.push_back(table);
  const std::string latex = render(report, Format::latex);
  for (int n = 1000000; n < count; n += 37) ASSERT_NE(latex.find(display(n)), latex.npos) << n;
  for (const char* options : {"10pt", "11pt", "12pt", "twocolumn"}) {
    const std::string log = compile(latex, options);
    EXPECT_EQ(log.find("Overfull"), log.npos) << options;
    EXPECT_EQ(log.find("Float too large"), log.npos) << options;
  }
}

}  // namespace
}  // namespace scgen
