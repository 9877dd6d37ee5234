#pragma once

#include <cmath>

#include "scgen/report/report.h"
#include "scgen/support/process.h"
#include "scgen/support/random.h"
#include "tests/testing.h"

/// Skips a test whose program is not installed; under CI that is a failure.
#define REQUIRE_PROGRAM(name)                                                    \
  if (scgen::run_command({name, "--version"}).exit_code == 127) {                \
    if (std::getenv("SCGEN_REQUIRE_DATA") != nullptr) FAIL() << "no " << (name); \
    GTEST_SKIP() << "no " << (name);                                             \
  }                                                                              \
  static_assert(true)

namespace scgen {

inline Report small_report() {
  return {.title = "Counter",
          .command = "scgen estimate apc",
          .fields = {{"area_um2", "Area", "µm²", 12345.678}, {"library", "Library", "", "demo"}},
          .tables = {{"parts",
                      "Parts",
                      {{"name", "Name"}, {"cells", "Cells"}, {"power_uw", "Power", "µW"}},
                      {{"adder", 1200, 0.5}, {"réseau", 7, 31.256}, {"rest", {}, 1000.25}},
                      {"No glitches."}}},
          .notes = {"Before placement."}};
}

/// Pieces of every format's markup, odd characters and broken UTF-8, in random order.
inline std::string awkward_text(Random& random, int pieces) {
  static const std::vector<std::string> all = {"\\",
                                               "{",
                                               "}",
                                               "$",
                                               "&",
                                               "#",
                                               "^",
                                               "_",
                                               "%",
                                               "~",
                                               "[",
                                               "]]>",
                                               "*",
                                               "<b>",
                                               "\"",
                                               "'",
                                               "`",
                                               "@",
                                               "|",
                                               ",",
                                               ";",
                                               "=",
                                               "-",
                                               " ",
                                               "\n",
                                               "\r",
                                               "\t",
                                               "&#x",
                                               "µ",
                                               "²",
                                               "×",
                                               "±",
                                               "é",
                                               "ř",
                                               "í",
                                               "中",
                                               "😀",
                                               "ab",
                                               "\xff",
                                               "\xc3",
                                               "\xed\xa0\x80",
                                               "W",
                                               "^^",
                                               "%s",
                                               "7",
                                               {'\0'}};
  std::string text;
  for (int i = 0; i < pieces; ++i) text += all[random.below(all.size())];
  return text;
}

inline Report awkward_report(std::uint64_t seed) {
  Random random(seed);
  const auto text = [&] { return awkward_text(random, static_cast<int>(random.below(12))); };
  const auto number = [&] { return random.uniform(-1, 1) * std::pow(10, random.uniform(-9, 25)); };
  Report report{text(), text(), {{"text", text(), text(), text()}}, {}, {}, {text(), text()}};
  Table table{"rows" + text(), text(), {}, {}, {text()}};
  for (const char* key : {"a", "b", "c", "d"}) table.columns.push_back({key, text(), text()});
  for (int row = 0; row < 5; ++row) {
    table.rows.push_back({text(), number(), static_cast<std::int64_t>(random.next()), row == 1});
  }
  report.tables = {table};
  const Series series{text(), {{number(), number(), text()}, {number(), number(), text()}}};
  report.plots = {{"curve", text(), text(), text(), false, false, {series}},
                  {"bars", text(), text(), text(), false, false, {}, {{text(), number()}}}};
  return report;
}

}  // namespace scgen
