#include "scgen/generators/fold/folded_layer.h"

#include "scgen/generators/fold/buffer.h"
#include "scgen/generators/fold/restream.h"
#include "scgen/generators/layer/layer.h"

namespace scgen {

Subcircuit folded_layer(const PlannedLayer& at, const std::vector<Folding>& schedule,
                        const LayerPorts& ports, const Signal& go) {
  Scope s(layer_name(at.index));
  const Sequence sequence = add_sequencer(s, at, schedule[at.index], ports.control.restart, go);
  s.reset_instances_by(sequence.resting);
  const ControlSignals control{s.define("restart", {sequence.clearing}),
                               s.define("enable", {sequence.counting}),
                               s.define("segment_end", {sequence.segment_end})};

  Random seeds = seeds_of(at);
  const LayerSources sources = add_sources(s, at, seeds);
  const Folding* writer = at.index == 0 ? nullptr : &schedule[at.index - 1];
  const Operands operands = pool_first(
      s, at, add_pass_operands(s, at, sequence, writer, s.read(ports.x), seeds), sources);
  const Bus results = add_filters({s, at, ports.load, sources, operands, seeds, &sequence}, control,
                                  sequence.folding.filters);

  const Bus counts = at.plan().is_last ? results : add_counters(s, at, sequence, results);
  s.output(
      "y", store_counts(s, at, sequence, counts),
      sequence.folding.stores_in_macro ? "to the next layer's macros" : "counts, channel-last");
  s.output("finishing", sequence.finishing, "the layer's last cycle");
  return s.close();
}

}  // namespace scgen
