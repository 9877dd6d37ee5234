// Beyond the paper: what glitches and wires add to its twelve designs and to ours.

#include "scgen/flows/design/table6.h"
#include "scgen/flows/paper/sections.h"

namespace scgen {

Writer prepare_levels_figure(Agenda& agenda) {
  const Table empty{"levels",
                    "LeNet5 at each level",
                    {{"design", "Design"},
                     {"synthesis_energy_uj", "Energy: synthesis", "µJ"},
                     {"timed_energy_uj", "timed", "µJ"},
                     {"layout_energy_uj", "layout", "µJ"},
                     {"synthesis_area_mm2", "Area: synthesis", "mm²"},
                     {"layout_area_mm2", "layout", "mm²"},
                     {"core_area_mm2", "Core", "mm²"},
                     {"wire_length_m", "Wire", "m"},
                     {"synthesis_path_ns", "Path: synthesis", "ns"},
                     {"layout_path_ns", "layout", "ns"}},
                    {},
                    {"The level timed has the area and the path of synthesis. Energy is at the "
                     "given clock, met or not."}};
  struct Row {
    std::string config;
    Pending<CostFigures> timed;  // its settled power is that of synthesis
    Pending<CostFigures> layout;
  };
  std::vector<Row> rows;
  const auto add = [&](const std::string& config) {
    rows.push_back({config, agenda.cost(lenet5_config(config), {{"level", "timed"}}),
                    agenda.cost(lenet5_config(config), {{"level", "layout"}})});
  };
  for (std::size_t number = 1; number <= kTable6.size(); ++number) add(std::to_string(number));
  for (const char* config : {"best", "best-fixed"}) add(config);
  return [=](Report& report) {
    Table& table = report.tables.emplace_back(empty);
    for (const Row& row : rows) {
      const CostFigures timed = row.timed.get();
      const CostFigures layout = row.layout.get();
      table.rows.push_back({row.config, cell(timed.settled_uw * timed.latency_ns / 1e9),
                            cell(timed.energy_nj / 1e3), cell(layout.energy_nj / 1e3),
                            cell(timed.area_um2 / 1e6), cell(layout.area_um2 / 1e6),
                            cell(layout.core_area_um2 / 1e6), cell(layout.wire_length_um / 1e6),
                            cell(timed.critical_path_ns), cell(layout.critical_path_ns)});
    }
  };
}

}  // namespace scgen
