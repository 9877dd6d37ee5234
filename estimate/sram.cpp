#include "scgen/estimate/sram.h"

#include "scgen/estimate/sram_array.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

// The extent of tests/reference/sram/cacti7_45nm.csv.
constexpr std::int64_t kLeastWords = 32;
constexpr std::int64_t kMostWords = 65536;
constexpr int kLeastBits = 8;
constexpr int kMostBits = 512;
constexpr std::int64_t kLeastCells = 512;

bool is_calibrated(std::int64_t words, int bits) {
  return words >= kLeastWords && words <= kMostWords && bits >= kLeastBits && bits <= kMostBits &&
         words * bits >= kLeastCells;
}

}  // namespace

std::string sram_calibration() {
  return fmt::format(
      "the model is calibrated on {} to {} words of {} to {} bits, at least {} bits in all",
      kLeastWords, kMostWords, kLeastBits, kMostBits, kLeastCells);
}

SramEstimate estimate_sram(std::int64_t words, int bits, SramCell cell) {
  if (words < 1 || words > kMaxSramWords) {
    refuse("an SRAM cannot have {} words; give 1 to {}", words, kMaxSramWords);
  }
  if (bits < 1 || bits > kMaxSramBits) {
    refuse("an SRAM word cannot have {} bits; give 1 to {}", bits, kMaxSramBits);
  }
  SramEstimate estimate = optimise_sram(words, bits, sram_technology(cell));
  if (!is_calibrated(words, bits)) {
    estimate.warnings.push_back(fmt::format("the {} x {}-bit SRAM is an extrapolation: {}", words,
                                            bits, sram_calibration()));
  }
  return estimate;
}

}  // namespace scgen
