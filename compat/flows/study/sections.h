#pragma once

// The parts of `scgen reproduce`, for a Lab.

#include "flows/study/lab.h"
#include "scgen/flows/paper/sections.h"

namespace scgen {

void or_inner_product_table(Lab& lab, Report& report);
void mux_inner_product_table(Lab& lab, Report& report);
void apc_inner_product_table(Lab& lab, Report& report);
void max_pooling_table(Lab& lab, Report& report);
void stanh_table(Lab& lab, Report& report);
void stanh_figure(Lab& lab, Report& report);
void feb_accuracy_figure(Lab& lab, Report& report);
void feb_cost_figure(Lab& lab, Report& report);
void precision_figure(Lab& lab, Report& report);
void sram_figure(Lab& lab, Report& report);
void sharing_figure(Lab& lab, Report& report);
void sensitivity_figure(Lab& lab, Report& report);
void lenet5_table(Lab& lab, Report& report);
void platform_table(Lab& lab, Report& report);
void frontier_figure(Lab& lab, Report& report);
void techniques_figure(Lab& lab, Report& report);
void neuron_figure(Lab& lab, Report& report);

inline bool is_quick(const Lab& lab) { return lab.settings().flag("quick"); }
inline int trial_count(const Lab& lab) { return is_quick(lab) ? 1024 : 4096; }
inline int image_count(const Lab& lab) { return is_quick(lab) ? 1024 : 10'000; }

inline const Figures& block_accuracy(Lab& lab, const DesignSpec& spec) {
  return lab.accuracy(spec, {{"trials", std::to_string(trial_count(lab))}});
}
inline const Figures& network_accuracy(Lab& lab, const DesignSpec& spec) {
  return lab.accuracy(spec, {{"images", std::to_string(image_count(lab))}});
}

}  // namespace scgen
