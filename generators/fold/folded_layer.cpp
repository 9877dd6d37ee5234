#include "scgen/generators/fold/folded_layer.h"

#include "scgen/generators/fold/buffer.h"
#include "scgen/generators/fold/restream.h"
#include "scgen/generators/layer/layer.h"

namespace scgen {

std::vector<Signal> in_pieces(const Scope& s, const std::string& name, BusView nets) {
  constexpr std::size_t kMostBits = 1 << 16;
  std::vector<Signal> pieces;
  for (std::size_t first = 0; first < nets.size(); first += kMostBits) {
    pieces.push_back(s.define(nets.size() > kMostBits ? name + std::to_string(pieces.size()) : name,
                              slice(nets, first, std::min(kMostBits, nets.size() - first))));
  }
  return pieces;
}

Subcircuit folded_layer(const PlannedLayer& at, const std::vector<Folding>& schedule,
                        const FoldedPorts& ports) {
  Scope s(layer_name(at.index));
  const Sequence sequence = add_sequencer(s, at, schedule[at.index], ports.restart, ports.go);
  s.reset_instances_by(sequence.resting);
  const ControlSignals control{s.define("restart", {sequence.clearing}),
                               s.define("enable", {sequence.counting}),
                               s.define("segment_end", {sequence.segment_end})};

  Random seeds = seeds_of(at);
  const LayerSources sources = add_sources(s, at, seeds);
  Bus x;
  for (const Signal& piece : ports.x) append(x, s.read(piece));
  const Folding* writer = at.index == 0 ? nullptr : &schedule[at.index - 1];
  const Operands operands =
      pool_first(s, at, add_pass_operands(s, at, sequence, writer, x, seeds), sources);
  const Bus results = add_filters({s, at, ports.load, sources, operands, seeds, &sequence}, control,
                                  sequence.folding.filters);

  const Bus counts = at.plan().is_last ? results : add_counters(s, at, sequence, results);
  for (const Signal& y : in_pieces(s, "y", store_counts(s, at, sequence, counts))) {
    s.output(
        y.name, y.nets,
        sequence.folding.stores_in_macro ? "to the next layer's macros" : "counts, channel-last");
  }
  s.output("finishing", sequence.finishing, "the layer's last cycle");
  return s.close();
}

}  // namespace scgen
