#include "scgen/report/draw.h"

#include "scgen/report/axis.h"
#include "scgen/report/render.h"
#include "tests/report/samples.h"

namespace scgen {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

Plot curve(const std::string& text = "APC") {
  return {.key = "error", .x_label = text, .series = {{text, {{1, 2, text}, {3, 4}}}}};
}

std::vector<std::string> labels(const std::vector<double>& values, bool logarithmic) {
  const Axis axis(values, logarithmic);
  std::vector<std::string> all;
  for (const Tick& tick : axis.ticks()) all.push_back(tick.label);
  return all;
}

TEST(Axis, HasRoundTicks) {
  EXPECT_THAT(labels({0, 0.9}, false), ElementsAre("0.0", "0.2", "0.4", "0.6", "0.8"));
  EXPECT_THAT(labels({16, 256}, true), ElementsAre("16", "32", "64", "128", "256"));
  EXPECT_THAT(labels({900, 2e6}, true), ElementsAre("1,000", "10,000", "100,000", "1e6"));
  EXPECT_NEAR(Axis({1, 100}, true).position(10), 0.5, 1e-12);
}

TEST(Axis, HoldsAnyValuesAndItsTicks) {
  Random random(2);
  for (int trial = 0; trial < 3000; ++trial) {
    const bool logarithmic = trial % 2 == 0;
    const double a =
        random.uniform(logarithmic ? 0 : -1, 1) * std::pow(10, random.uniform(-30, 30));
    const double b = a + std::abs(a) * std::pow(10, random.uniform(-18, 18));
    const Axis axis({a, b}, logarithmic);
    ASSERT_TRUE(0 <= axis.position(a) && axis.position(b) <= 1) << a << ' ' << b;
    ASSERT_TRUE(axis.ticks().size() >= 2 && axis.ticks().size() <= 9) << a << ' ' << b;
    for (const Tick& tick : axis.ticks()) ASSERT_NEAR(axis.position(tick.value), 0.5, 0.5001);
  }
}

TEST(Draw, GivesTheSameBytesEachTime) {
  REQUIRE_PROGRAM("gnuplot");
  const std::string svg = draw(curve(), PlotFormat::svg);
  const std::string pdf = draw(curve(), PlotFormat::pdf);
  EXPECT_THAT(svg, HasSubstr("width=\"245pt\""));
  EXPECT_TRUE(pdf.starts_with("%PDF"));
  EXPECT_EQ(pdf.find("CreationDate"), pdf.npos);
  EXPECT_TRUE(svg == draw(curve(), PlotFormat::svg));
  EXPECT_TRUE(pdf == draw(curve(), PlotFormat::pdf));
}

TEST(Draw, ShowsTextAsItIs) {
  REQUIRE_PROGRAM("gnuplot");
  for (const std::string text : {"`echo hi`", "a_b^{2} @x 5%d", "\\'\";print 1#", "µm² \\n\\"}) {
    EXPECT_THAT(draw(curve(text), PlotFormat::svg), HasSubstr('>' + text + '<'));
    EXPECT_THAT(draw({.bars = {{text, 1}}}, PlotFormat::svg), HasSubstr('>' + text + '<'));
  }
  EXPECT_THAT(draw(curve("<b>&#x"), PlotFormat::svg), HasSubstr("&lt;b>&#x26;#x"));
}

TEST(Draw, RefusesAPlotWithNothingToShow) {
  const Plot plot{.key = "error", .log_y = true, .series = {{"a", {{1, 0}, {NAN, 1}}}}};
  EXPECT_REFUSED(draw(plot, PlotFormat::svg), "'error' has no point");
  EXPECT_THAT(render({.plots = {plot}}, Format::html), HasSubstr("No points to show"));
}

TEST(Draw, SaysWhenGnuplotIsMissing) {
  const auto without_path = [] {
    setenv("PATH", "/nonexistent", 1);
    return draw(curve(), PlotFormat::svg);
  };
  EXPECT_THAT([&] { (void)run_isolated(without_path); },
              testing::ThrowsMessage<std::runtime_error>(HasSubstr("plots need gnuplot")));
}

TEST(Draw, GivesBarsAUnitThatSuitsThem) {
  REQUIRE_PROGRAM("gnuplot");
  const std::string svg =
      draw({.x_label = "Power (mW)", .bars = {{"a", 1458.446}, {"b", 0.01}}}, PlotFormat::svg);
  for (const char* part : {">Power (W)<", ">1.46<", ">&lt;0.0001<"})
    EXPECT_THAT(svg, HasSubstr(part));
}

TEST(Html, HoldsTheCommandTablesAndPlots) {
  REQUIRE_PROGRAM("gnuplot");
  Report report = small_report();
  report.plots = {curve(), curve()};
  const std::string html = render(report, Format::html);
  for (const char* part : {"<pre>scgen estimate apc</pre>", "<dd>12,346 µm²</dd>",
                           "<td>réseau</td>", "<svg", "href='#plot1-gpPt"}) {
    EXPECT_THAT(html, HasSubstr(part));
  }
  EXPECT_THAT(html, Not(testing::ContainsRegex("<script|<link|<\\?xml|src=")));
}

TEST(Html, IsWellFormedWithAnyText) {
  REQUIRE_PROGRAM("gnuplot");
  REQUIRE_PROGRAM("xmllint");
  const TempDir folder;
  for (int seed = 0; seed < 15; ++seed) {
    const Report report = awkward_report(seed);
    const std::string html = render(report, Format::html);
    EXPECT_THAT(html, Not(HasSubstr("<b>")));
    write_file(folder / "page.html", html);
    EXPECT_EQ(run_command({"xmllint", "--noout", "page.html"}, folder.path()).output, "") << seed;
    EXPECT_TRUE(draw(report.plots[seed % 2], PlotFormat::pdf).starts_with("%PDF"));
  }
}

}  // namespace
}  // namespace scgen
