#include "scgen/flows/cost/levels.h"

#include <cmath>

#include "scgen/support/named.h"

namespace scgen {
namespace {

const std::vector<std::string> kLevels{"synthesis", "timed", "layout"};
constexpr std::size_t kLayersOfOnePitch = 6;

}  // namespace

Parameters level_parameters() {
  return {
      choice("level", kLevels, "synthesis",
             "timed adds glitches; layout adds placement and wires too"),
      real("wire-resistance", 1e-4, 1e4, "",
           "layout: ohms in a µm of wire (default: the known library's)"),
      real("wire-capacitance", 1e-3, 10, "", "layout: fF in a µm of wire"),
      real("track-pitch", 1e-3, 100, "",
           "layout: µm between the tracks of each signal layer; one value stands for six layers")
          .list(),
      real("repeater-effort", 0.05, 8, "",
           fmt::format("layout: the delay that a repeater's load adds, in FO4 delays; more gives "
                       "smaller repeaters (default: {})",
                       WireTechnology().repeater_effort))};
}

void set_level(Conditions& conditions, const Settings& settings,
               std::vector<std::string>& warnings) {
  if (!settings.has("level")) return;  // the caller's parameters predate it
  conditions.level = static_cast<Level>(index_named("level", kLevels, settings.text("level")));
  for (const char* name :
       {"wire-resistance", "wire-capacitance", "track-pitch", "repeater-effort"}) {
    if (settings.has(name) && conditions.level != Level::layout)
      warnings.push_back(fmt::format("--{} has no effect without --level layout", name));
  }
  WireTechnology& wires = conditions.wires;
  if (settings.has("wire-resistance")) wires.ohm_per_um = settings.real("wire-resistance");
  if (settings.has("wire-capacitance")) wires.ff_per_um = settings.real("wire-capacitance");
  if (settings.has("repeater-effort")) wires.repeater_effort = settings.real("repeater-effort");
  std::vector<double>& pitches = wires.track_pitches_um;
  for (const std::string& pitch : settings.list("track-pitch"))
    pitches.push_back(real_number(pitch));
  if (pitches.size() == 1) pitches.assign(kLayersOfOnePitch, double{pitches[0]});
}

const std::string& name_of(Level level) { return kLevels[static_cast<int>(level)]; }

std::string left_out_at(Level level, bool is_network) {
  const char* clock = is_network ? "clock skew" : "the clock tree";
  if (level == Level::synthesis) {
    return fmt::format(
        "Left out: glitches, placement, routing, wire capacitance and {}. --level timed adds the "
        "glitches, and --level layout the wires too.",
        clock);
  }
  if (level == Level::timed) {
    return fmt::format(
        "Left out: placement, routing, wire capacitance and {}. --level layout adds the wires.",
        clock);
  }
  return "Left out: detailed routing, crosstalk, clock skew, hold fixing, resizing, the power grid "
         "and pads. Nothing larger than 128,500 cells has been held against a real layout.";
}

Plot floorplan_plot(const LayoutFigures& layout) {
  const Floorplan& plan = layout.floorplan;
  Plot plot{.key = "floorplan", .title = "Floorplan", .shade_label = "Power density (mW/mm²)"};
  const double tile_um = std::sqrt(layout.core_area_um2) / plan.tiles;
  for (int row = 0; row < plan.tiles; ++row) {
    for (int column = 0; column < plan.tiles; ++column) {
      plot.regions.push_back(
          {"", column * tile_um, row * tile_um, tile_um, tile_um,
           1e3 * plan.power_uw[row * plan.tiles + column] / (tile_um * tile_um)});
    }
  }
  for (const LayerOutline& layer : plan.layers)
    plot.regions.push_back(
        {layer.layer, layer.x_um, layer.y_um, layer.width_um, layer.height_um, NAN});
  return plot;
}

}  // namespace scgen
