// Everything of the estimator that is read or written as JSON.

#include <nlohmann/json.hpp>

#include "scgen/estimate/estimate.h"
#include "scgen/estimate/known_libraries.h"
#include "scgen/estimate/measure/session.h"
#include "scgen/estimate/resources.h"

namespace scgen {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(KnownFile, name, source, sha256)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(WireTechnology, ohm_per_um, ff_per_um, track_pitches_um)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(KnownLibrary, name, liberty_name, node_nm, files, dont_use,
                                   wires)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Cost, area_um2, internal_uw, switching_uw,
                                                leakage_uw, cells, glitch_uw, wire_uw)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Part, layer, kind, cost)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PathStep, pin, cell, arrival_ns)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(LayerOutline, layer, x_um, y_um, width_um, height_um)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Floorplan, tiles, power_uw, layers)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(LayoutFigures, core_area_um2, core_growth, wire_length_um,
                                   wire_capacitance_ff, track_demand, floorplan)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Macro, words, bits, part_bits)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(MacroUse, layer, shape, count, reads, writes, access_ns, cost)

namespace {

void for_each_field(auto& estimate, const auto& visit) {
  visit("total", estimate.total);
  visit("parts", estimate.parts);
  visit("cell_counts", estimate.cell_counts);
  visit("sram_area_um2", estimate.sram_area_um2);
  visit("clock_tree_area_um2", estimate.clock_tree_area_um2);
  visit("critical_path_ns", estimate.critical_path_ns);
  visit("slack_ns", estimate.slack_ns);
  visit("path", estimate.path);
  visit("library", estimate.library);
  visit("corner", estimate.corner);
  visit("tools", estimate.tools);
  visit("activity", estimate.activity);
  visit("warnings", estimate.warnings);
}

}  // namespace

void to_json(nlohmann::json& json, const Estimate& estimate) {
  for_each_field(estimate, [&](const char* key, const auto& field) { json[key] = field; });
  json["level"] = estimate.level;
  json["layout"] = estimate.layout;
  json["macros"] = estimate.macros;
}

void from_json(const nlohmann::json& json, Estimate& estimate) {
  for_each_field(estimate, [&](const char* key, auto& field) { json.at(key).get_to(field); });
  estimate.level = json.value("level", Level::synthesis);  // the first release wrote none of these
  estimate.layout = json.value("layout", LayoutFigures{});
  estimate.macros = json.value("macros", std::vector<MacroUse>());
}

std::string estimator::encode(const Estimate& estimate) {
  // Names in a user's files need not be UTF-8.
  return nlohmann::json(estimate).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

Estimate estimator::decode_estimate(const std::string& text) { return nlohmann::json::parse(text); }

const std::vector<KnownLibrary>& known_libraries() {
  static const std::vector<KnownLibrary> known = [] {
    std::vector<KnownLibrary> all;
    for (const auto& [name, text] : estimator::resources()) {
      if (name.ends_with(".json")) all.push_back(nlohmann::json::parse(text));
    }
    return all;
  }();
  return known;
}

}  // namespace scgen
