#pragma once

#include "scgen/flows/design/design.h"

namespace scgen {

inline constexpr int kMaxNetworkLength = 1 << 16;

/// Of "lenet5" or "net".
[[nodiscard]] Parameters network_parameters(const std::string& design_name);

/// A row of the paper's Table 6, "best" or "best-fixed".
[[nodiscard]] DesignSpec lenet5_preset(const std::string& config);

[[nodiscard]] NetworkDesign make_network_design(const std::string& design_name,
                                                const Settings& settings,
                                                std::vector<std::string>& warnings);

}  // namespace scgen
