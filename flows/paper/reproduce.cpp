#include <fmt/core.h>

#include <algorithm>

#include "scgen/flows/paper/sections.h"
#include "scgen/flows/study/study.h"

namespace scgen {
namespace {

struct Section {
  const char* name;  // a table's number or a figure's name
  void (*add)(Lab&, Report&);
  bool in_quick_run = true;
};

constexpr std::array<Section, 17> kSections{{
    {"1", or_inner_product_table},
    {"2", mux_inner_product_table},
    {"3", apc_inner_product_table},
    {"4", max_pooling_table},
    {"5", stanh_table},
    {"stanh", stanh_figure},
    {"feb-accuracy", feb_accuracy_figure},
    {"feb-cost", feb_cost_figure},
    {"precision", precision_figure},
    {"sram", sram_figure},
    {"sharing", sharing_figure},
    {"sensitivity", sensitivity_figure},
    {"6", lenet5_table},
    {"7", platform_table},
    {"frontier", frontier_figure, false},
    {"techniques", techniques_figure, false},
    {"neuron", neuron_figure, false},
}};

}  // namespace

std::vector<std::string> figure_names() {
  std::vector<std::string> names;
  for (const Section& section : kSections) {
    if (section.name[1] != '\0') names.emplace_back(section.name);
  }
  return names;
}

Report reproduce(Lab& lab) {
  std::vector<std::string> chosen = lab.settings().list("table");
  for (const std::string& figure : lab.settings().list("figure")) chosen.push_back(figure);
  Report report{"SC-DCNN (Ren et al., ASPLOS 2017), reproduced"};
  for (const Section& section : kSections) {
    const bool wanted = chosen.empty() ? section.in_quick_run || !is_quick(lab)
                                       : std::ranges::count(chosen, section.name) > 0;
    if (wanted) section.add(lab, report);
  }
  if (is_quick(lab)) {
    report.notes.push_back(
        fmt::format("A quick run: {} trials and {} test images a point. Do not quote it.",
                    trial_count(lab), image_count(lab)));
  }
  return report;
}

}  // namespace scgen
