# AMD Vivado, non-project mode. NOT RUN: written without the tool.
# In this folder: vivado -mode batch -source vivado.tcl [-tclargs PART]
set part [expr {$argc > 0 ? [lindex $argv 0] : "xc7k70tfbg484-2"}]
read_verilog generic.v
@if srams@
# Every word is read in every cycle, so these become flip-flops and not block RAM.
read_verilog sram_models.v
@end@
@if macros@
# The models have the form of a block RAM.
read_verilog {macro_wrappers.v sram_models.v}
@end@
read_xdc -mode out_of_context constraints.xdc
# Out of context, the ports need no pins.
synth_design -top @top@ -part $part -mode out_of_context
write_checkpoint -force vivado_synthesis.dcp
report_utilization -file vivado_utilization.txt
report_timing -file vivado_timing.txt
