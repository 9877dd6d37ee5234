#include "flows/study/study.h"

#include "flows/study/sections.h"
#include "scgen/flows/study/studies.h"

namespace scgen {
namespace {

/// Asks the lab for the study's points, and writes with what it has.
void run_in(Lab& lab, Report& report, const std::function<Writer(Agenda&)>& prepare) {
  Agenda agenda(lab.settings());
  const Writer write = prepare(agenda);
  for (const auto& point : agenda.points()) {
    const auto measure = [job = point->measure] { return figures_in(job()); };
    point->record = record_of(lab.measure(point->name, point->spec, measure));
  }
  write(report);
}

Report report_in(Lab& lab, const std::function<Writer(Agenda&)>& prepare) {
  Report report;
  run_in(lab, report, prepare);
  return report;
}

}  // namespace

Report sweep(const DesignSpec& design, Lab& lab) {
  return report_in(lab, [&](Agenda& agenda) { return prepare_sweep(design, agenda); });
}

Report explore(const DesignSpec& design, Lab& lab) {
  return report_in(lab, [&](Agenda& agenda) { return prepare_exploration(design, agenda); });
}

Report reproduce(Lab& lab) { return report_in(lab, prepare_reproduction); }

void or_inner_product_table(Lab& lab, Report& report) {
  run_in(lab, report, prepare_or_inner_product_table);
}
void mux_inner_product_table(Lab& lab, Report& report) {
  run_in(lab, report, prepare_mux_inner_product_table);
}
void apc_inner_product_table(Lab& lab, Report& report) {
  run_in(lab, report, prepare_apc_inner_product_table);
}
void max_pooling_table(Lab& lab, Report& report) { run_in(lab, report, prepare_max_pooling_table); }
void stanh_table(Lab& lab, Report& report) { run_in(lab, report, prepare_stanh_table); }
void stanh_figure(Lab& lab, Report& report) { run_in(lab, report, prepare_stanh_figure); }
void feb_accuracy_figure(Lab& lab, Report& report) {
  run_in(lab, report, prepare_feb_accuracy_figure);
}
void feb_cost_figure(Lab& lab, Report& report) { run_in(lab, report, prepare_feb_cost_figure); }
void precision_figure(Lab& lab, Report& report) { run_in(lab, report, prepare_precision_figure); }
void sram_figure(Lab& lab, Report& report) { run_in(lab, report, prepare_sram_figure); }
void sharing_figure(Lab& lab, Report& report) { run_in(lab, report, prepare_sharing_figure); }
void sensitivity_figure(Lab& lab, Report& report) {
  run_in(lab, report, prepare_sensitivity_figure);
}
void lenet5_table(Lab& lab, Report& report) { run_in(lab, report, prepare_lenet5_table); }
void platform_table(Lab& lab, Report& report) { run_in(lab, report, prepare_platform_table); }
void frontier_figure(Lab& lab, Report& report) { run_in(lab, report, prepare_frontier_figure); }
void techniques_figure(Lab& lab, Report& report) { run_in(lab, report, prepare_techniques_figure); }
void neuron_figure(Lab& lab, Report& report) { run_in(lab, report, prepare_neuron_figure); }

}  // namespace scgen
