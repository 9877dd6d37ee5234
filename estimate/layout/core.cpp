#include "scgen/estimate/layout/core.h"

#include "scgen/estimate/layout/steiner.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen::estimator {
namespace {

/// Of all tracks, those that a global router may fill; pins and vias take the rest. It is the share
/// at which the reference layout conv10x8x100 needs 72% of them, as OpenROAD found.
constexpr double kUsableTracks = 0.56;
/// Above this demand the reference layouts were congested.
constexpr double kCongested = 0.7;
/// A router evens out the demand within a tile of this many of the finest tracks on a side, which
/// is about the largest reference layout.
constexpr double kTracksInTile = 4000;
constexpr int kMostTiles = 32;
constexpr double kTracksBetweenPins = 2;

double finest_pitch_um(const WireTechnology& wires) {
  return std::ranges::min(wires.track_pitches_um);
}

/// The wire that a square micrometre can carry.
double supply_um(const WireTechnology& wires) {
  double supply = 0;
  for (const double pitch : wires.track_pitches_um) supply += kUsableTracks / pitch;
  return supply;
}

/// The length of wire in each of the scale's tiles.
std::vector<double> wire_by_tile(const Hypergraph& graph, const Placement& placement,
                                 const WireScale& scale) {
  constexpr float kSamplesInTile = 4;
  const float sample_um = scale.side_um / static_cast<float>(scale.tiles) / kSamplesInTile;
  std::vector<double> wire_um(scale.factors.size());
  SteinerRouter router;
  std::vector<Point> points;
  for (std::size_t bundle = 0; bundle < graph.bundles(); ++bundle) {
    points.clear();
    for (const Object object : graph.objects_on(bundle)) points.push_back(placement.at[object]);
    const std::span<const TreeNode> tree = router.route(points);
    for (const TreeNode& node : tree) {
      const Point to = tree[node.parent].at;
      const int pieces = static_cast<int>(distance(node.at, to) / sample_um) + 1;
      const double piece_um = double{graph.weight(bundle)} * scale.length_um(node.at, to) / pieces;
      for (int piece = 0; piece < pieces; ++piece) {
        const float share = (static_cast<float>(piece) + 0.5F) / static_cast<float>(pieces);
        wire_um[scale.tile_at(node.at + share * (to - node.at))] += piece_um;
      }
    }
  }
  return wire_um;
}

}  // namespace

Core make_core(const Hypergraph& graph, const WireTechnology& wires) {
  Core core{place(graph, static_cast<float>(kTracksBetweenPins * finest_pitch_um(wires)))};
  const float side_um = core.placement.side_um;
  core.cells_um2 = double{side_um} * side_um;
  if (core.cells_um2 <= 0) return core;
  const int tiles = std::clamp(static_cast<int>(side_um / (kTracksInTile * finest_pitch_um(wires))),
                               1, kMostTiles);
  // Our placer fills the core evenly, where a flow's packs the cells to its target density.
  const auto packing = static_cast<float>(std::sqrt(kUtilisation / kTargetDensity));
  core.scale = {side_um, tiles, std::vector<float>(std::size_t{1} * tiles * tiles, packing)};

  // A tile whose sides grow by g has g times the wire and g squared times the tracks.
  const double tile_um2 = core.cells_um2 / (tiles * tiles);
  const std::vector<double> wire_um = wire_by_tile(graph, core.placement, core.scale);
  for (std::size_t tile = 0; tile < wire_um.size(); ++tile) {
    const double growth = std::max(1.0, wire_um[tile] / (tile_um2 * supply_um(wires)));
    core.scale.factors[tile] *= static_cast<float>(growth);
    core.area_um2 += growth * growth * tile_um2;
  }
  return core;
}

LayoutFigures figures_of(const Core& core, const WireTechnology& wires, double wire_length_um,
                         double filled_um2) {
  LayoutFigures figures{.wire_length_um = wire_length_um,
                        .wire_capacitance_ff = wire_length_um * wires.ff_per_um};
  // The repeaters, the clock's wires and those within clusters came after the core was sized.
  const double for_wires_um2 = wire_length_um / supply_um(wires);
  const double for_cells_um2 = core.cells_um2 > 0 ? filled_um2 : 0;
  figures.core_area_um2 = std::max({core.area_um2, for_wires_um2, for_cells_um2});
  if (figures.core_area_um2 <= 0) return figures;
  figures.core_growth = figures.core_area_um2 / core.cells_um2;
  figures.track_demand = for_wires_um2 / figures.core_area_um2;
  return figures;
}

std::vector<std::string> warnings_of(const LayoutFigures& figures) {
  if (figures.core_growth > 1.005) {
    return {
        fmt::format("the wires and their repeaters would not fit, so the core was grown to {:.2f} "
                    "times the area that the cells need",
                    figures.core_growth)};
  }
  if (figures.track_demand <= kCongested) return {};
  return {fmt::format(
      "the wires need {:.0f}% of the routing tracks; above {:.0f}% a router may need a larger core",
      100 * figures.track_demand, 100 * kCongested)};
}

WireTechnology completed(WireTechnology given, const WireTechnology& known,
                         const std::string& library) {
  if (given.ohm_per_um <= 0) given.ohm_per_um = known.ohm_per_um;
  if (given.ff_per_um <= 0) given.ff_per_um = known.ff_per_um;
  if (given.track_pitches_um.empty()) given.track_pitches_um = known.track_pitches_um;
  std::vector<std::string> missing;
  if (given.ohm_per_um <= 0) missing.emplace_back("--wire-resistance");
  if (given.ff_per_um <= 0) missing.emplace_back("--wire-capacitance");
  if (given.track_pitches_um.empty() || !(finest_pitch_um(given) > 0))
    missing.emplace_back("--track-pitch");
  if (!missing.empty()) {
    refuse("the wires of the library {} are not known, so --level layout needs {}", library,
           join(missing, ", "));
  }
  return given;
}

}  // namespace scgen::estimator
