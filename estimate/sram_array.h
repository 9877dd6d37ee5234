#pragma once

#include <cstdint>
#include <vector>

#include "scgen/estimate/sram.h"

// The circuit model behind estimate_sram(). A subarray is a grid of cells with its row decoder and
// sense amplifiers; a mat is 2 x 2 subarrays; the bank is a grid of mats joined by an H-tree. An
// access wakes one mat.

namespace scgen {

/// Effective values, fitted by bench/calibrate_sram.py, which reads the members from here.
struct SramTechnology {
  double cell_width_um;
  double cell_height_um;
  double decoder_width_um;  // beside each subarray
  double sense_height_um;   // precharge, multiplexers and amplifiers below each subarray
  double control_um2;       // of each mat
  double mat_pitch_um;      // of data and select wires across a mat
  double tree_pitch_um;

  double fixed_ns;        // address latch, sense amplifier and output driver
  double decode_ns;       // for each doubling of the rows
  double driver_ns;       // for each stage of a word-line driver
  double bitline_ns;      // discharge, for each cell on the line
  double bitline_rc_ns;   // distributed RC, for each cell squared
  double output_ns_um;    // wire from a subarray to the edge of its mat
  double wordline_rc_ns;  // distributed RC, for each cell squared
  double branch_ns;       // buffers at each level of the H-tree
  double tree_x_ns_um;
  double tree_y_ns_um;

  double decode_ff;   // predecode wires, for each row
  double select_ff;   // for each input of the column multiplexer
  double column_ff;   // word line, precharge and multiplexer of each column
  double bitline_ff;  // for each cell on the line
  double read_swing;  // of a bit line, as a share of the supply
  double output_ff;   // driver of each data bit
  double wire_ff_um;  // within a mat
  double branch_ff;   // for each wire at each level of the H-tree
  double tree_x_ff_um;
  double tree_y_ff_um;

  double cell_na;
  double row_na;  // for each stage of a word-line driver
  double column_na;
};

struct SramOrganisation {
  int ndwl = 2;
  int ndbl = 2;
  double nspd = 1;
};

[[nodiscard]] const SramTechnology& sram_technology(SramCell cell);

/// The cost of one organisation.
[[nodiscard]] SramEstimate evaluate_sram(std::int64_t words, int bits,
                                         const SramOrganisation& organisation,
                                         const SramTechnology& technology);

/// The cost at the least product of read energy and squared access time.
[[nodiscard]] SramEstimate optimise_sram(std::int64_t words, int bits,
                                         const SramTechnology& technology);

}  // namespace scgen
