#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace scgen {

enum class SramCell { itrs_hp, itrs_lstp };

inline constexpr std::int64_t kMaxSramWords = std::int64_t{1} << 24;
inline constexpr int kMaxSramBits = 4096;

struct SramEstimate {
  double area_um2 = 0;
  double access_ns = 0;
  double read_pj = 0;
  double write_pj = 0;
  double leakage_uw = 0;
  // The organisation chosen, in CACTI's terms.
  int ndwl = 1;                       // word-line segments
  int ndbl = 1;                       // bit-line segments
  double nspd = 1;                    // words on one word line
  std::vector<std::string> warnings;  // one if the size is outside the calibrated range
};

/// A single-port, single-bank SRAM at 45 nm and 300 K.
[[nodiscard]] SramEstimate estimate_sram(std::int64_t words, int bits, SramCell cell);

/// The sizes that the model is calibrated on, as a clause.
[[nodiscard]] std::string sram_calibration();

}  // namespace scgen
