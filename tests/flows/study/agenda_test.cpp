#include "scgen/flows/study/agenda.h"

#include "scgen/flows/study/run.h"
#include "scgen/flows/study/studies.h"
#include "scgen/support/random.h"
#include "tests/testing.h"

namespace scgen {
namespace {

TEST(Agenda, ListsAPointOnceAndHasNoResultBeforeItIsMeasured) {
  Agenda agenda({study_parameters("sweep"), {{"no-cache", "true"}}});
  const DesignSpec spec{"apc", {{"inputs", "4"}}};
  const auto first = agenda.accuracy(spec);
  const auto again = agenda.accuracy(spec);
  const auto failing = agenda.accuracy({"stanh", {{"states", "5"}}});
  EXPECT_EQ(agenda.points().size(), 2U);
  EXPECT_THROW((void)first.get(), std::logic_error);

  Measurer(agenda.settings()).measure(agenda.points());
  EXPECT_EQ(again.get().rms_error,
            measure_accuracy(make_design(spec), agenda.settings()).figures.rms_error);
  EXPECT_THAT(failing.error(), testing::HasSubstr("even"));
  EXPECT_TRUE(std::isnan(failing.get().rms_error));
}

TEST(Record, KeepsEveryFigureOfACost) {
  Random random(1);
  CostFigures cost;
  for (const auto& figure : cost_figures()) cost.*figure.member = random.uniform(0, 1e6);
  cost.by_kind["v1.2 units"].power_uw = 3;
  CostFigures back;
  read_numbers(numbers_of(cost), back);
  for (const auto& figure : cost_figures()) EXPECT_EQ(back.*figure.member, cost.*figure.member);
  EXPECT_EQ(back.by_kind.at("v1.2 units").power_uw, 3);
  // A member without a row would be lost on its way through a study.
  EXPECT_EQ(sizeof cost, cost_figures().size() * sizeof(double) + sizeof(decltype(cost.by_kind)));
}

TEST(Study, ShowsAnOptionalFigureOnlyIfAPointHasIt) {
  const std::vector<Figure<GroupCost>> figures{
      {"cells", "", "", &GroupCost::cells, Shown::in_sweeps},
      {"area_um2", "", "", &GroupCost::area_um2, Shown::in_studies_that_have_it}};
  EXPECT_EQ(shown_figures(figures, Shown::in_sweeps, {{}}).size(), 1U);
  EXPECT_EQ(shown_figures(figures, Shown::in_sweeps, {{}, {.area_um2 = 1}}).size(), 2U);
  EXPECT_EQ(shown_figures(figures, Shown::in_studies, {{}, {.area_um2 = 1}}).size(), 1U);
}

}  // namespace
}  // namespace scgen
