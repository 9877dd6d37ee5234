#include "scgen/estimate/sram_array.h"

#include <algorithm>
#include <cmath>

namespace scgen {
namespace {

constexpr double kSupplyV = 1.0;
constexpr double kPjPerFf = kSupplyV * kSupplyV / 1000;
constexpr double kUwPerNa = kSupplyV / 1000;

constexpr int kMaxSegments = 1024;
constexpr int kMaxWordsPerLine = 1024;
constexpr double kMinRows = 16;
constexpr double kMaxRows = 1024;

// Organisations whose merit differs by about this share are too close for the model to rank.
constexpr double kTieWidth = 0.03;

struct Floorplan {
  double bits = 0;
  double address_bits = 0;
  double rows = 0;  // of a subarray
  double columns = 0;
  double words_per_line = 0;  // of a mat
  double mats_x = 0;
  double mats_y = 0;
  double subarray_width_um = 0;
  double levels = 0;     // of the H-tree
  double tree_x_um = 0;  // from the port to a mat
  double tree_y_um = 0;
  double area_um2 = 0;
};

Floorplan plan(std::int64_t words, int bits, const SramOrganisation& o, const SramTechnology& t) {
  Floorplan f;
  f.bits = bits;
  f.address_bits = std::log2(static_cast<double>(words));
  f.rows = static_cast<double>(words) / (o.nspd * o.ndbl);
  if (o.nspd * o.ndbl > 2) f.rows = std::max(f.rows, kMinRows);  // some stay unused
  f.columns = bits * o.nspd / o.ndwl;
  f.words_per_line = 2 * f.columns / bits;
  f.mats_x = o.ndwl / 2.0;
  f.mats_y = o.ndbl / 2.0;
  f.levels = std::log2(f.mats_x * f.mats_y);
  f.subarray_width_um = f.columns * t.cell_width_um;

  const double mat_wires = f.bits + f.words_per_line;  // data and one-hot column selects
  const double mat_width = 2 * (f.subarray_width_um + t.decoder_width_um);
  const double mat_height =
      2 * (f.rows * t.cell_height_um + t.sense_height_um) + mat_wires * t.mat_pitch_um;

  // A channel runs between each two rows of mats, and carries data both ways.
  const double channel = (2 * f.bits + f.address_bits) * t.tree_pitch_um;
  const double width = f.mats_x * mat_width;
  const double height = f.mats_y * mat_height + (f.levels > 0 ? channel * f.mats_y / 2 : 0);
  f.tree_x_um = width * (1 - 1 / f.mats_x) / 2;
  f.tree_y_um = height * (1 - 1 / f.mats_y) / 2;
  f.area_um2 = width * height + f.mats_x * f.mats_y * t.control_um2;
  return f;
}

/// A word-line driver grows by a stage each time its load doubles.
double driver_stages(const Floorplan& f) { return std::log2(1 + f.columns); }

double access_ns(const Floorplan& f, const SramTechnology& t) {
  const double decoder = t.decode_ns * std::log2(1 + f.rows);
  const double wordline = t.driver_ns * driver_stages(f) + t.wordline_rc_ns * f.columns * f.columns;
  const double bitline = (t.bitline_ns + t.bitline_rc_ns * f.rows) * f.rows;
  const double output = t.output_ns_um * f.subarray_width_um;
  const double tree =
      t.branch_ns * f.levels + t.tree_x_ns_um * f.tree_x_um + t.tree_y_ns_um * f.tree_y_um;
  return t.fixed_ns + decoder + wordline + bitline + output + tree;
}

double active_columns(const Floorplan& f) { return 2 * f.columns; }

/// What reads and writes both switch: everything but the bit lines.
double periphery_ff(const Floorplan& f, const SramTechnology& t) {
  const double decoder = f.rows * t.decode_ff + f.words_per_line * t.select_ff;
  const double output = f.bits * (t.output_ff + t.wire_ff_um * f.subarray_width_um);
  const double tree_wire =
      t.branch_ff * f.levels + t.tree_x_ff_um * f.tree_x_um + t.tree_y_ff_um * f.tree_y_um;
  return decoder + active_columns(f) * t.column_ff + output + (f.bits + f.address_bits) * tree_wire;
}

double leakage_na(const Floorplan& f, const SramTechnology& t) {
  const double subarray = f.rows * f.columns * t.cell_na + f.rows * driver_stages(f) * t.row_na +
                          f.columns * t.column_na;
  return 4 * f.mats_x * f.mats_y * subarray;
}

/// The single mat with a word on each line is always among them, however small the memory.
std::vector<SramOrganisation> organisations(std::int64_t words) {
  std::vector<SramOrganisation> all;
  for (int nspd = 1; nspd <= kMaxWordsPerLine; nspd *= 2) {
    for (int ndbl = 2; ndbl <= kMaxSegments; ndbl *= 2) {
      const double rows = static_cast<double>(words) / (nspd * ndbl);
      const bool smallest = nspd == 1 && ndbl == 2;
      if (rows > kMaxRows || (2 * rows <= kMinRows && !smallest)) continue;
      // One mat supplies the whole word.
      for (int ndwl = 2; ndwl <= 2 * nspd; ndwl *= 2) {
        all.push_back({ndwl, ndbl, static_cast<double>(nspd)});
      }
    }
  }
  return all;
}

double energy_delay_squared(const SramEstimate& e) { return e.read_pj * e.access_ns * e.access_ns; }

}  // namespace

SramEstimate evaluate_sram(std::int64_t words, int bits, const SramOrganisation& organisation,
                           const SramTechnology& technology) {
  const Floorplan f = plan(words, bits, organisation, technology);
  const double periphery = periphery_ff(f, technology);
  const double bitline_ff = f.rows * technology.bitline_ff;
  // A read swings every active column a little, a write only the word's columns, but fully.
  return {
      .area_um2 = f.area_um2,
      .access_ns = access_ns(f, technology),
      .read_pj = kPjPerFf * (periphery + active_columns(f) * bitline_ff * technology.read_swing),
      .write_pj = kPjPerFf * (periphery + f.bits * bitline_ff),
      .leakage_uw = kUwPerNa * leakage_na(f, technology),
      .ndwl = organisation.ndwl,
      .ndbl = organisation.ndbl,
      .nspd = organisation.nspd};
}

SramEstimate optimise_sram(std::int64_t words, int bits, const SramTechnology& technology) {
  std::vector<SramEstimate> candidates;
  for (const SramOrganisation& organisation : organisations(words)) {
    candidates.push_back(evaluate_sram(words, bits, organisation, technology));
  }
  SramEstimate best = std::ranges::min(candidates, {}, energy_delay_squared);

  // Near ties can differ by half in energy. Their weighted harmonic mean bounds the relative error
  // whichever is truly best, and keeps a sweep over sizes free of jumps.
  const double least = energy_delay_squared(best);
  std::vector<double> weights;
  for (const SramEstimate& candidate : candidates) {
    weights.push_back(std::pow(least / energy_delay_squared(candidate), 1 / kTieWidth));
  }
  for (const auto figure :
       {&SramEstimate::area_um2, &SramEstimate::access_ns, &SramEstimate::read_pj,
        &SramEstimate::write_pj, &SramEstimate::leakage_uw}) {
    double total = 0;
    double reciprocals = 0;
    for (std::size_t i = 0; i < candidates.size(); ++i) {
      total += weights[i];
      reciprocals += weights[i] / (candidates[i].*figure);
    }
    best.*figure = total / reciprocals;
  }
  return best;
}

}  // namespace scgen
