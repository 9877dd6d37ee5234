#include <nlohmann/json.hpp>
#include <numeric>

#include "scgen/estimate/layout/edge_pins.h"
#include "scgen/estimate/layout/placer.h"
#include "scgen/estimate/layout/steiner.h"
#include "scgen/generators/block.h"
#include "tests/estimate/reference.h"

namespace scgen {
namespace {

using namespace estimator;
using testing::Contains;
using testing::HasSubstr;

std::vector<Point> random_points(Random& random, std::size_t count, double side) {
  std::vector<Point> points(count);
  for (Point& p : points)
    p = {static_cast<float>(random.uniform(0, side)), static_cast<float>(random.uniform(0, side))};
  return points;
}

double length_of(std::span<const TreeNode> tree) {
  double length = 0;
  for (const TreeNode& node : tree) length += distance(node.at, tree[node.parent].at);
  return length;
}

TEST(SteinerRouter, ReachesEveryPointOnceWithAboutTheLeastWire) {
  Random random(1);
  SteinerRouter router;
  for (const std::size_t count : {2, 3, 3, 3, 7, 50, 256, 257, 5000}) {
    const std::vector<Point> points = random_points(random, count, 1);
    const std::span<const TreeNode> tree = router.route(points);
    std::vector<int> visits(count);
    for (std::size_t i = 0; i < tree.size(); ++i) {
      EXPECT_LT(tree[i].parent, std::max<std::size_t>(i, 1));
      if (tree[i].point != TreeNode::kBend) ++visits[tree[i].point];
    }
    EXPECT_THAT(visits, testing::Each(1));
    Box box;
    for (const Point p : points) box.add(p);
    if (count <= 3) {
      EXPECT_NEAR(length_of(tree), box.half_perimeter(), 1e-5);
    } else if (count >= 50) {
      // The shortest tree on n random points of a unit square is about 0.72 sqrt(n) long.
      EXPECT_NEAR(length_of(tree) / std::sqrt(count), 0.8, 0.1) << count;
    }
  }
}

TEST(EdgePins, LieOnTheEdgeAndKeepTheirDistance) {
  Random random(2);
  for (const std::size_t count : {1, 10, 39, 200}) {
    const std::vector<Point> pins = on_the_edge(random_points(random, count, 3), 10, 1);
    for (std::size_t i = 0; i < count; ++i) {
      EXPECT_NEAR(std::min({pins[i].x, pins[i].y, 10 - pins[i].x, 10 - pins[i].y}), 0, 1e-4);
      for (std::size_t j = 0; j < i; ++j)
        EXPECT_GT(distance(pins[i], pins[j]), std::min(1.0, 40.0 / count) - 1e-3);
    }
  }
}

TEST(Placer, FindsTheGridInAMesh) {
  constexpr Object kSide = 40;
  Hypergraph graph;
  for (Object i = 0; i < kSide * kSide; ++i) graph.add_macro(1);
  for (Object i = 0; i < kSide * kSide; ++i) {
    std::vector<Object> across{i, i % kSide > 0 ? i - 1 : i};
    std::vector<Object> up{i, i >= kSide ? i - kSide : i};
    graph.add_net(across);
    graph.add_net(up);
  }
  const Placement placement = place(graph, 1);
  double length = 0;
  for (std::size_t net = 0; net < graph.bundles(); ++net)
    length +=
        distance(placement.at[graph.objects_on(net)[0]], placement.at[graph.objects_on(net)[1]]);
  // At best each net is 1 long, and at random 27.
  EXPECT_NEAR(length / static_cast<double>(graph.bundles()), 1.25, 0.35);
}

TEST(LayoutLevel, AgreesWithTheRoutedReferences) {
  REQUIRE_FILE(nangate45());
  const std::vector<Reference> all = references("layout", ".v.gz");
  ASSERT_EQ(all.size(), 6);
  for (const Reference& reference : all) {
    SCOPED_TRACE(reference.netlist);
    const Estimate got = reference.at(Level::layout);
    EXPECT_NEAR(got.total.power_uw() / reference["total_uw"], 1, 0.1);
    EXPECT_NEAR(got.total.area_um2 / reference["area_um2"], 1, 0.05);
    EXPECT_NEAR(got.critical_path_ns / reference["critical_path_ns"], 1, 0.1);
    EXPECT_NEAR(got.layout.wire_length_um / reference["wire_length_um"], 1, 0.25);
    EXPECT_NEAR(got.layout.core_area_um2 / reference["core_area_um2"], 1, 0.05);
    const std::vector<double>& tiles = got.layout.floorplan.power_uw;
    EXPECT_NEAR(std::accumulate(tiles.begin(), tiles.end(), 0.0) / got.total.power_uw(), 1, 1e-6);
  }
}

class ToyLayout : public testing::Test {
 protected:
  ToyLayout() { write_file(folder / "toy.lib", toy_library()); }

  Estimate of(const ModulePtr& top, const WireTechnology& wires, Method method = Method::block) {
    return estimate(top, {.liberty = {folder / "toy.lib"}, .level = Level::layout, .wires = wires},
                    method);
  }

  TempDir folder;
  const ModulePtr block = make_block("feb", {{"inputs", "8"}});
};

TEST_F(ToyLayout, NamesTheOptionsThatAnUnknownLibraryNeeds) {
  EXPECT_REFUSED(of(block, {}), "needs --wire-resistance, --wire-capacitance, --track-pitch");
  EXPECT_REFUSED(of(block, {1, 0, {0.1}}), "needs --wire-capacitance");
}

TEST_F(ToyLayout, GrowsTheCoreUntilTheWiresFit) {
  const Estimate roomy = of(block, {1, 0.1, {0.01}});
  EXPECT_NEAR(roomy.layout.core_growth, 1, 1e-6);
  EXPECT_THAT(roomy.warnings, testing::Not(Contains(HasSubstr("grown"))));
  const Estimate tight = of(block, {1, 0.1, {1}});
  EXPECT_GT(tight.layout.core_growth, 2);
  EXPECT_NEAR(tight.layout.track_demand, 1, 0.01);
  EXPECT_GT(tight.layout.wire_length_um, 1.4 * roomy.layout.wire_length_um);
  EXPECT_GT(tight.total.wire_uw, 1.4 * roomy.total.wire_uw);
  EXPECT_THAT(tight.warnings, Contains(HasSubstr("the core was grown")));
}

TEST_F(ToyLayout, GivesTheSameFiguresOnAnyNumberOfThreads) {
  const ModulePtr network = test_network("4x4,f3,f2", Pool::max, {.length = 16}).top;
  const auto on = [&](const char* threads) {
    setenv("SCGEN_JOBS", threads, 1);
    nlohmann::json figures{of(block, {1, 0.1, {0.01}}),
                           of(network, {1, 0.1, {0.01}}, Method::roll_up)};
    unsetenv("SCGEN_JOBS");
    return figures;
  };
  EXPECT_EQ(on("1"), on("3"));
}

}  // namespace
}  // namespace scgen
