#include "scgen/flows/design/fold_table.h"

#include "scgen/generators/fold/schedule.h"
#include "scgen/network/layer_name.h"

namespace scgen {

Table fold_table(const Plan& plan) {
  Table table{"folding",
              "Folding",
              {{"layer", "Layer"},
               {"fold", "Passes"},
               {"positions", "Positions at once"},
               {"filters", "Filters at once"},
               {"products", "Multipliers"},
               {"input", "Input from"},
               {"cycles", "Cycles"}}};
  for (const Folding& folding : schedule_of(plan)) {
    const std::size_t i = table.rows.size();
    table.rows.push_back(
        {layer_name(i), folding.passes(), folding.positions, folding.filters,
         products_built(plan.layers[i].layer, plan.options.layers[i].fold, plan.options),
         folding.input_reads > 0                  ? "macros"
         : i == 0 && plan.options.pixel_port == 0 ? "pins"
                                                  : "registers",
         folding.cycles()});
  }
  return table;
}

}  // namespace scgen
