#pragma once

#include <array>
#include <string_view>

namespace scgen {

/// A row of Table 6 in Ren et al., "SC-DCNN", ASPLOS 2017.
struct Table6Row {
  std::string_view pooling;
  int length;
  std::string_view layers;
  std::string_view trained;  // our weights for it
  // The paper's results, for comparison only.
  double error_percent;
  double area_mm2;
  double power_w;
  double delay_ns;
  double energy_uj;
};

inline constexpr std::array<Table6Row, 12> kTable6{{
    {"max", 1024, "mux,mux,apc", "row1", 2.64, 19.1, 1.74, 5120, 8.9},
    {"max", 1024, "mux,apc,apc", "row2", 2.23, 22.9, 2.13, 5120, 10.9},
    {"max", 512, "apc,mux,apc", "row5", 1.91, 32.7, 3.14, 2560, 8.0},
    {"max", 512, "apc,apc,apc", "row6", 1.68, 36.4, 3.53, 2560, 9.0},
    {"max", 256, "apc,mux,apc", "row5", 2.13, 32.7, 3.14, 1280, 4.0},
    {"max", 256, "apc,apc,apc", "row6", 1.74, 36.4, 3.53, 1280, 4.5},
    {"average", 1024, "mux,apc,apc", "row11", 3.06, 17.0, 1.53, 5120, 7.8},
    {"average", 1024, "apc,apc,apc", "row12", 2.58, 22.1, 2.14, 5120, 11.0},
    {"average", 512, "mux,apc,apc", "row11", 3.16, 17.0, 1.53, 2560, 3.9},
    {"average", 512, "apc,apc,apc", "row12", 2.65, 22.1, 2.14, 2560, 5.5},
    {"average", 256, "mux,apc,apc", "row11", 3.36, 17.0, 1.53, 1280, 2.0},
    {"average", 256, "apc,apc,apc", "row12", 2.76, 22.1, 2.14, 1280, 2.7},
}};

}  // namespace scgen
