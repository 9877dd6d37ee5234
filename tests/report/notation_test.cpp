#include "scgen/report/notation.h"

#include <map>

#include "scgen/report/grid.h"
#include "scgen/report/render.h"
#include "scgen/support/text.h"
#include "tests/report/samples.h"

namespace scgen {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

std::string shown(const Value& value, const std::string& unit, const std::string& key = "figure") {
  return make_grid(std::vector<Field>{{key, "", unit, value}}, Units::scaled)
      .columns[1]
      .cells[0]
      .text;
}

/// The column's unit, then its cells.
std::vector<std::string> shown(const Table& table, std::size_t index = 0) {
  const GridColumn column = make_grid(table, Units::scaled).columns[index];
  std::vector<std::string> texts{column.unit};
  for (const GridCell& cell : column.cells) texts.push_back(cell.text);
  return texts;
}

TEST(Notation, GivesAFigureAUnitThatSuitsIt) {
  EXPECT_EQ(shown(8675034.0, "µm²"), "8.68 mm²");
  EXPECT_EQ(shown(305371, "µm²"), "0.305 mm²");
  EXPECT_EQ(shown(13.566, "µm²"), "13.6 µm²");
  EXPECT_EQ(shown(1458446.0, "µW"), "1.46 W");
  EXPECT_EQ(shown(999.7, "µW"), "1 mW");
  EXPECT_EQ(shown(51.2e-6, "µW"), "51.2 pW");
  EXPECT_EQ(shown(0.0205, "nJ"), "20.5 pJ");
  EXPECT_EQ(shown(5120.0, "ns"), "5.12 µs");
  EXPECT_EQ(shown(-0.0004, "ns"), "-0.0004 ns");
  EXPECT_EQ(shown(2941176.0, "images/s"), "2.94 million images/s");
  EXPECT_EQ(shown(99.34, "%"), "99.34%");
  EXPECT_EQ(shown(0.0, "µW"), "0 µW");
  EXPECT_EQ(shown(NAN, "µW"), "n/a µW");
  EXPECT_EQ(shown(1234.5678, "furlongs"), "1,235 furlongs");
  EXPECT_EQ(shown(1.125, "ns", "clock_ns"), "1.125 ns");
}

TEST(Notation, ReadsBackWithinRounding) {
  const std::map<std::string, double> microwatts{
      {"pW", 1e-6}, {"nW", 1e-3}, {"µW", 1}, {"mW", 1e3}, {"W", 1e6}};
  Random random(3);
  for (int trial = 0; trial < 500; ++trial) {
    Table table{"sweep", "", {{"power_uw", "", "µW"}}};
    for (int i = 0; i <= trial % 4; ++i) {
      table.rows.push_back({random.uniform(-1, 1) * std::pow(10, random.uniform(-9, 9))});
    }
    const std::vector<std::string> texts = shown(table);
    const double unit = microwatts.at(texts[0].substr(1, texts[0].size() - 2));
    for (std::size_t i = 0; i < table.rows.size(); ++i) {
      const double read = unit * std::stod(replace_all(texts[i + 1], ",", ""));
      ASSERT_NEAR(read / std::get<double>(table.rows[i][0]), 1, 5.01e-3) << texts[i + 1];
    }
  }
}

TEST(Notation, LetsOnlyThePartsOfAWholeVanish) {
  Table table{"by_kind",
              "",
              {{"area_um2", "", "µm²"}, {"area_percent", "", "%"}},
              {{8675034.0, 99.5121}, {42471.0, 0.4872}, {61.2, 0.0007022}}};
  EXPECT_THAT(shown(table), ElementsAre("(mm²)", "8.68", "0.0425", "<0.0001"));
  EXPECT_THAT(shown(table, 1), ElementsAre("(%)", "99.51", "0.49", "<0.01"));
  table.key = "sweep";
  EXPECT_THAT(shown(table), ElementsAre("(µm²)", "8,675,034", "42,471", "61.2"));
}

TEST(Notation, IsSharedByColumnsThatInviteComparison) {
  const Table table{"t",
                    "",
                    {{"ours", "", "W"}, {"paper", "", "W"}, {"leak", "", "W"}, {"range", "", "W"}},
                    {{0.9, 1.53, 0.002, 0.002}, {0.8, 1.2, 0.001, "1 to 2"}}};
  EXPECT_THAT(shown(table, 0), ElementsAre("(W)", "0.9", "0.8"));
  EXPECT_THAT(shown(table, 2), ElementsAre("(mW)", "2", "1"));
  EXPECT_THAT(shown(table, 3), ElementsAre("(W)", "0.002", "1 to 2"));
}

TEST(Notation, IsForPeopleOnly) {
  const Report report{.fields = {{"area_um2", "Area", "µm²", 8675034.25}}};
  for (const Format format : {Format::text, Format::markdown, Format::html}) {
    EXPECT_THAT(render(report, format), HasSubstr("8.68 mm²"));
  }
  for (const Format format : {Format::json, Format::csv}) {
    EXPECT_THAT(render(report, format), HasSubstr("8675034.25"));
  }
}

TEST(Html, LeadsWithTheResultsAndEndsWithTheConditions) {
  const Report report{.fields = {{"level", "Level", "", "layout"},
                                 {"clock_ns", "Clock", "ns", 5.0},
                                 {"glitch_uw", "Glitches", "µW", 3.0},
                                 {"energy_nj", "Energy an image", "nJ", 1.0},
                                 {"wire_length_um", "Wires", "µm", 2.0},
                                 {"odd", "Oddity", "", 7},
                                 {"slack_ns", "Slack", "ns", 1.0},
                                 {"images_per_s", "Throughput", "images/s", 9.0},
                                 {"area_um2", "Cell area", "µm²", 4.0},
                                 {"float_error_percent", "Float", "%", 1.0},
                                 {"error_percent", "Circuit", "%", 2.0}},
                      .tables = {{"layers", "Layers"}, {"by_layer", "By layer"}},
                      .notes = {"A note."},
                      .warnings = {"the clock is missed"}};
  const std::string html = render(report, Format::html);
  std::size_t last = 0;
  for (const std::string text :
       {"Circuit", "Float", "Cell area", "Wires", "Throughput", "Slack", "Energy an image",
        "Glitches", "Oddity", "Warning: the clock is missed.", "By layer", "Layers", "A note.",
        "Level", "Clock"}) {
    const std::size_t place = html.find('>' + text + '<');
    ASSERT_TRUE(place != html.npos && place > last) << text;
    EXPECT_EQ(html.rfind('>' + text + '<'), place) << text;
    last = place;
  }
}

}  // namespace
}  // namespace scgen
