#include "scgen/flows/design/design_file.h"
#include "scgen/flows/design/network_design.h"
#include "scgen/flows/design/table6.h"
#include "scgen/flows/resources.h"
#include "scgen/generators/activation.h"
#include "scgen/generators/weights/source.h"
#include "scgen/support/named.h"

namespace scgen {
namespace {

/// Table 6's rows, then those that have a design file.
std::vector<std::string> preset_names() {
  std::vector<std::string> names;
  for (std::size_t row = 1; row <= kTable6.size(); ++row) names.push_back(std::to_string(row));
  names.insert(names.end(), {"best", "best-fixed", "chip", "chip-fixed", "chip-folded"});
  return names;
}

Parameters lenet5_parameters() {
  std::vector<std::string> trained;
  for (const auto& [name, bytes] : resources()) {
    if (name.ends_with(".onnx")) trained.push_back(Path(name).stem().string());
  }
  trained.emplace_back("none");
  return {
      choice("config", preset_names(), "",
             "a row of the paper's Table 6, or one of our designs; other options override it"),
      file("weights", "an ONNX file of LeNet5's weights"),
      choice("trained", trained, "",
             "built-in weights (default: those trained for the nearest design); none is random")};
}

Parameters net_parameters() {
  return {
      file("model", "an ONNX model"), file("spec", "a design file; other options override it"),
      text("topology", "", "a shape with random weights, such as 28x28,c20k5p2,c50k5p2,f500,f10")};
}

}  // namespace

Parameters network_parameters(const std::string& design_name) {
  const bool lenet5 = index_named("network", {"lenet5", "net"}, design_name) == 0;
  std::vector<std::string> layer_kinds = adder_names();
  layer_kinds.emplace_back("ternary");
  return (lenet5 ? lenet5_parameters() : net_parameters()) +
         Parameters{
             choice("layers", layer_kinds, lenet5 ? "apc" : "split",
                    "each layer's adder; ternary is split with weights of -1, 0 and 1")
                 .list(),
             choice("pooling", {"max", "average", "select", "scan"}, "",
                    "select averages by choosing a window before the inner product, and scan takes "
                    "them in turn (default: a "
                    "model's own, else max)"),
             integer("length", 1, kMaxNetworkLength, lenet5 ? "1024" : "4096", "bits in a stream"),
             integer("weight-bits", 1, 16, lenet5 ? "7,7,6" : "8", "each layer's weight precision")
                 .list(),
             integer("states", 0, kMaxStates, "",
                     "each layer's K; 0 leaves it to the weights file or the paper's equations")
                 .list(),
             integer("segment", 1, kMaxNetworkLength, "",
                     "bits in a segment of max pooling (default: 16; for a model, length / 32 if "
                     "more)"),
             integer("relu-depth", 2, 1024, "",
                     "a ReLU's state spans this many times K on either side of 0 (default: at "
                     "least 8)"),
             choice("sng", sng_kind_names(), "comparator", "the kind of SNG"),
             choice("storage", storage_names(), "sram",
                    "weights in the paper's SRAMs, in flip-flops, in latches, in the logic, or in "
                    "ordinary SRAM macros"),
             integer("fold", 1, INT32_MAX, "",
                     "how many times an image uses each layer's hardware (default: 1)")
                 .list(),
             flag("clock-gating", "with --storage cells, a clock gate for each word"),
             integer("packing", 1, kMaxWordBits, "1",
                     "weights in a memory word; wide words cost less energy a bit"),
             integer("pixel-bits", 1, kPixelBits, "8",
                     "how many of a pixel's highest bits enter the circuit"),
             integer("pixel-port", 0, kMaxMapSize, "0",
                     "hold the image on the chip, written this many pixels a cycle; 0 gives every "
                     "pixel its pins"),
             choice("calibration", {"paced", "filter", "layer"}, "paced",
                    "of an imported model in split layers: a scale for each layer, one for each "
                    "filter, or that and paced weight streams in fully connected layers"),
             integer("seed", 0, INT32_MAX, "1", "of the random sources"),
             real("input-scale", 1e-9, 1e6, "",
                  "the model expects scale * pixel + offset, pixel 0 to 255 (default: 1/255)"),
             real("input-offset", -1e6, 1e6, "", "see --input-scale (default: 0)"),
             file("data", "a folder of IDX images and labels (default: MNIST)")};
}

DesignSpec lenet5_preset(const std::string& config) {
  const std::size_t index = index_named("preset", preset_names(), config);
  if (index >= kTable6.size())
    return parse_design_file(resources().at(config + ".toml"), config + ".toml");
  const Table6Row& row = kTable6.at(index);
  return {"lenet5",
          {{"pooling", std::string(row.pooling)},
           {"length", std::to_string(row.length)},
           {"layers", std::string(row.layers)}}};
}

}  // namespace scgen
