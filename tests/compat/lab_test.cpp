#include "flows/accuracy.h"
#include "flows/study/sections.h"
#include "flows/study/study.h"
#include "tests/testing.h"

namespace scgen {
namespace {

TEST(Lab, RunsASweepInShardsToTheReportOfAStudy) {
  const StudyRequest request{"sweep",
                             {"stanh", {{"states", "4..6"}, {"length", "64"}}},
                             {{"measure", "accuracy"}, {"no-cache", "true"}}};
  const auto prepared = [&] {
    Lab lab({study_parameters("sweep"), request.values});
    (void)sweep(request.design, lab);
    return lab;
  };
  Lab merged = prepared();
  for (const char* shard : {"1/2", "2/2"}) {
    EXPECT_FALSE(merged.missing().empty());
    Lab lab = prepared();
    lab.run(Shard::parse(shard));
    merged.load(lab.save());
  }
  EXPECT_TRUE(merged.missing().empty());
  EXPECT_TRUE(merged.any_failed());  // five states
  Report report = sweep(request.design, merged);
  merged.annotate(report);
  Report expected = run_study(request).report;
  expected.command.clear();
  EXPECT_EQ(report, expected);
}

TEST(Lab, GivesNanThenItsJobsFigures) {
  const Values options{{"table", "4"}, {"quick", "true"}, {"no-cache", "true"}};
  Lab lab({study_parameters("reproduce"), options});
  const DesignSpec spec{"apc", {{"inputs", "4"}}};
  const auto own = [&] { return lab.measure("own", spec, [] { return Figures{{{"x", 7}}}; }); };
  Report ignored;
  max_pooling_table(lab, ignored);
  EXPECT_TRUE(std::isnan(own()["x"]));
  EXPECT_TRUE(std::isnan(lab.accuracy(spec)["bias"]));
  lab.run({});
  EXPECT_EQ(own()["x"], 7);
  EXPECT_EQ(lab.accuracy(spec)["bias"], errors_of(block_trials(make_design(spec), 1024)).mean);
  Report report;
  max_pooling_table(lab, report);
  EXPECT_EQ(report.tables, run_study({"reproduce", {}, options}).report.tables);
}

}  // namespace
}  // namespace scgen
