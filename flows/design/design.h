#pragma once

// From a name and options to a circuit: the step that every command starts with.

#include <optional>
#include <string>
#include <vector>

#include "scgen/flows/design/coding.h"
#include "scgen/generators/block.h"
#include "scgen/generators/plan.h"
#include "scgen/netlist/verilog.h"

namespace scgen {

/// A design as the user gave it: a block's name, "lenet5" or "net", and its options.
struct DesignSpec {
  std::string name;
  Values values;

  [[nodiscard]] DesignSpec with(const Values& changes) const;
  /// As it would be typed after `scgen`.
  [[nodiscard]] std::string arguments() const;
};

inline constexpr const char* kRandomWeights = "seeded random weights";

struct NetworkDesign {
  Network network;  // the floating-point reference
  Plan plan;
  std::string weights;         // where they came from, for reports
  bool is_calibrated = false;  // here, because the weights came without a Scaling that fits
  /// By layer, if its filters were calibrated one by one; else each has coding_of(LayerPlan).
  std::vector<LayerCoding> codings;
};

struct Design {
  DesignSpec spec;
  Settings settings;  // presets, design files and defaults included
  ModulePtr top;
  const Block* block = nullptr;
  std::optional<NetworkDesign> network;
  std::vector<std::string> warnings;

  /// Refuses a block.
  [[nodiscard]] const NetworkDesign& as_network() const;
};

[[nodiscard]] std::string version();

[[nodiscard]] std::vector<std::string> design_names();
[[nodiscard]] bool is_network(const std::string& design_name);
/// Refuses an unknown design, with a suggestion.
[[nodiscard]] Parameters parameters_of(const std::string& design_name);

/// The same design with `spec` files and `config` presets spelled out; the given options win.
[[nodiscard]] DesignSpec expand(const DesignSpec& spec);

[[nodiscard]] Design make_design(const DesignSpec& spec);

/// The options `top` and `prefix`, and a header that says what made the design.
[[nodiscard]] VerilogOptions verilog_options(const Design& design, const Settings& naming);
[[nodiscard]] Parameters naming_parameters();

/// " --name value" for each, quoted for a shell.
[[nodiscard]] std::string as_arguments(const Values& values);

}  // namespace scgen
