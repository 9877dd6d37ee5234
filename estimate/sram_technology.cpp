// Written by bench/calibrate_sram.py --write.

#include "scgen/estimate/sram_array.h"

namespace scgen {
namespace {

constexpr SramTechnology kHighPerformance{
    .cell_width_um = 0.7204,
    .cell_height_um = 0.4798,
    .decoder_width_um = 1.577,
    .sense_height_um = 2.938,
    .control_um2 = 5.008,
    .mat_pitch_um = 0.1309,
    .tree_pitch_um = 0.135,
    .fixed_ns = 0.07897,
    .decode_ns = 0.009805,
    .driver_ns = 0.006097,
    .bitline_ns = 0.0004733,
    .bitline_rc_ns = 2.827e-07,
    .output_ns_um = 0.0002284,
    .wordline_rc_ns = 2.863e-07,
    .branch_ns = 0.1487,
    .tree_x_ns_um = 0.0006675,
    .tree_y_ns_um = 0.0004928,
    .decode_ff = 1.808,
    .select_ff = 5.517,
    .column_ff = 5.637,
    .bitline_ff = 0.4385,
    .read_swing = 0.1659,
    .output_ff = 6.544,
    .wire_ff_um = 0.1486,
    .branch_ff = 4.953,
    .tree_x_ff_um = 0.3724,
    .tree_y_ff_um = 0.3264,
    .cell_na = 57.03,
    .row_na = 67.87,
    .column_na = 225,
};

constexpr SramTechnology kLowStandbyPower{
    .cell_width_um = 0.7389,
    .cell_height_um = 0.4674,
    .decoder_width_um = 1.635,
    .sense_height_um = 2.795,
    .control_um2 = 5.83,
    .mat_pitch_um = 0.1276,
    .tree_pitch_um = 0.06641,
    .fixed_ns = 0.268,
    .decode_ns = 0.0466,
    .driver_ns = 0.02588,
    .bitline_ns = 0.001644,
    .bitline_rc_ns = 3.884e-07,
    .output_ns_um = 0.0004499,
    .wordline_rc_ns = 2.036e-07,
    .branch_ns = 0.3384,
    .tree_x_ns_um = 0.001014,
    .tree_y_ns_um = 0.001056,
    .decode_ff = 2.357,
    .select_ff = 2.779,
    .column_ff = 6.073,
    .bitline_ff = 0.5311,
    .read_swing = 0.1503,
    .output_ff = 6.911,
    .wire_ff_um = 0.2261,
    .branch_ff = 3.487,
    .tree_x_ff_um = 0.6835,
    .tree_y_ff_um = 0.5315,
    .cell_na = 0.002217,
    .row_na = 0.002943,
    .column_na = 0.008997,
};

}  // namespace

const SramTechnology& sram_technology(SramCell cell) {
  return cell == SramCell::itrs_hp ? kHighPerformance : kLowStandbyPower;
}

}  // namespace scgen
