#include <cctype>
#include <iterator>
#include <sstream>

#include "scgen/report/draw.h"
#include "scgen/report/render.h"
#include "tests/report/samples.h"

namespace scgen {
namespace {

using testing::HasSubstr;
using testing::Not;

struct Drawn {
  int brightness = 0;
  double width = 0;
  double height = 0;
};

/// The filled rectangles of gnuplot's SVG, in order.
std::vector<Drawn> rectangles(const std::string& svg) {
  std::vector<Drawn> all;
  for (std::size_t at = 0; (at = svg.find("<polygon", at + 1)) != std::string::npos;) {
    std::string text = svg.substr(at, svg.find('>', at) - at);
    for (char& c : text) c = std::isdigit(c) != 0 || c == '.' ? c : ' ';
    std::istringstream in(text);
    const std::vector<double> n{std::istream_iterator<double>(in), {}};  // a colour and 4 corners
    if (n.size() < 11) continue;
    all.push_back(
        {static_cast<int>(n[0] + n[1] + n[2]), std::abs(n[7] - n[3]), std::abs(n[8] - n[4])});
  }
  return all;
}

TEST(Floorplan, KeepsProportionsAndShadesByValue) {
  REQUIRE_PROGRAM("gnuplot");
  for (const double length : {40.0, 3000.0}) {
    const Plot plot{.regions = {{"", 0, 0, 500, 500, 1}, {"", 500, 100, length, 250, 9}}};
    const std::vector<Drawn> drawn = rectangles(draw(plot, PlotFormat::svg));
    ASSERT_GT(drawn.size(), 2);
    const Drawn& square = drawn[drawn.size() - 2];
    EXPECT_NEAR(square.width / square.height, 1, 0.005);
    EXPECT_NEAR(drawn.back().width / square.width, length / 500, 0.01);
    EXPECT_NEAR(drawn.back().height / square.height, 0.5, 0.005);
    EXPECT_LT(drawn.back().brightness, square.brightness);
  }
}

TEST(Floorplan, LabelsWhatHasRoomAndNamesItsScale) {
  REQUIRE_PROGRAM("gnuplot");
  const Plot plot{.regions = {{"core", 0, 0, 2000, 2000, NAN},
                              {"hidden", 1000, 0, 1000, 900, 1},
                              {"<fc3>", 1000, 0, 1000, 1000, 20},
                              {"control", 0, 0, 20, 20, 0},
                              {"lost", NAN, 0, 500, 500, 1}},
                  .shade_label = "Power density (W/mm²)",
                  .log_shade = true};
  const std::string html = render({.plots = {plot}}, Format::html);
  for (const char* text : {">core<", ">&lt;fc3><", ">Power density (W/mm²)<", ">x (mm)<"}) {
    EXPECT_THAT(html, HasSubstr(text));
  }
  for (const char* text : {">hidden<", ">control<", ">lost<"})
    EXPECT_THAT(html, Not(HasSubstr(text)));
  EXPECT_FALSE(has_data({.regions = {{"flat", 0, 0, 5, 0, 1}}}));
}

TEST(Floorplan, TakesThousandsOfRegionsInEveryFormat) {
  REQUIRE_PROGRAM("gnuplot");
  Random random(1);
  Plot plot;
  for (int row = 0; row < 50; ++row) {
    for (int column = 0; column < 60; ++column) {
      plot.regions.push_back(
          {awkward_text(random, 1), 10.0 * column, 12.0 * row, 10, 12, random.uniform(0, 5)});
    }
  }
  EXPECT_GT(rectangles(draw(plot, PlotFormat::svg)).size(), 3000);
  EXPECT_TRUE(draw(plot, PlotFormat::pdf).starts_with("%PDF"));
}

}  // namespace
}  // namespace scgen
