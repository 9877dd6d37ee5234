#include "scgen/flows/paper/reproduce.h"

#include <fmt/core.h>

#include <algorithm>

#include "scgen/flows/paper/sections.h"

namespace scgen {
namespace {

/// The shortest run that has a section without being asked for it.
enum class Run { quick, full, none };

struct Section {
  const char* name;  // a table's number or a figure's name
  Writer (*prepare)(Agenda&);
  Run in = Run::quick;
};

constexpr std::array<Section, 18> kSections{{
    {"1", prepare_or_inner_product_table},
    {"2", prepare_mux_inner_product_table},
    {"3", prepare_apc_inner_product_table},
    {"4", prepare_max_pooling_table},
    {"5", prepare_stanh_table},
    {"stanh", prepare_stanh_figure},
    {"feb-accuracy", prepare_feb_accuracy_figure},
    {"feb-cost", prepare_feb_cost_figure},
    {"precision", prepare_precision_figure},
    {"sram", prepare_sram_figure},
    {"sharing", prepare_sharing_figure},
    {"sensitivity", prepare_sensitivity_figure},
    {"6", prepare_lenet5_table},
    {"7", prepare_platform_table},
    {"frontier", prepare_frontier_figure, Run::full},
    {"techniques", prepare_techniques_figure, Run::full},
    {"neuron", prepare_neuron_figure, Run::full},
    {"levels", prepare_levels_figure, Run::none},
}};

}  // namespace

std::vector<std::string> figure_names() {
  std::vector<std::string> names;
  for (const Section& section : kSections) {
    if (section.name[1] != '\0') names.emplace_back(section.name);
  }
  return names;
}

Writer prepare_reproduction(Agenda& agenda) {
  std::vector<std::string> chosen = agenda.settings().list("table");
  for (const std::string& figure : agenda.settings().list("figure")) chosen.push_back(figure);
  std::vector<Writer> writers;
  for (const Section& section : kSections) {
    const bool wanted = chosen.empty() ? section.in <= (is_quick(agenda) ? Run::quick : Run::full)
                                       : std::ranges::count(chosen, section.name) > 0;
    if (wanted) writers.push_back(section.prepare(agenda));
  }
  std::vector<std::string> notes;
  if (is_quick(agenda)) {
    notes.push_back(
        fmt::format("A quick run: {} trials and {} test images a point. Do not quote it.",
                    trial_count(agenda), image_count(agenda)));
  }
  return [=](Report& report) {
    report.title = "SC-DCNN (Ren et al., ASPLOS 2017), reproduced";
    for (const Writer& write : writers) write(report);
    append_new(report.notes, notes);
  };
}

}  // namespace scgen
