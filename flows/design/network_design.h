#pragma once

#include "scgen/flows/design/design.h"

namespace scgen {

inline constexpr int kMaxNetworkLength = 1 << 16;

/// Of "lenet5" or "net".
[[nodiscard]] Parameters network_parameters(const std::string& design_name);

/// A row of the paper's Table 6, or a design file in models/.
[[nodiscard]] DesignSpec lenet5_preset(const std::string& config);

/// One value serves every layer. A list may leave out the last layer, which then follows the one
/// before.
[[nodiscard]] std::vector<std::string> per_layer(const Settings& s, const std::string& name,
                                                 std::size_t layers);

/// By --fold or by --storage macro.
[[nodiscard]] bool asks_for_folding(const Settings& s);

[[nodiscard]] NetworkDesign make_network_design(const std::string& design_name,
                                                const Settings& settings,
                                                std::vector<std::string>& warnings);

}  // namespace scgen
