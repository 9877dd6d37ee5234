# The conditions of scgen's estimate: an ideal @clock_ns@ ns clock, ideal drivers that switch at
# its edge, and 1 fF on every output.
# Units: @time_unit_ns@ ns and @capacitance_unit_ff@ fF. Scale the figures for a library with others.
@if clocked@
create_clock -name clk -period @period@ [get_ports clk]
@else@
create_clock -name clk -period @period@
@end@
@if has_inputs@
set_input_delay -clock clk 0 [get_ports {@input_ports@}]
@end@
set_output_delay -clock clk 0 [all_outputs]
set_load @output_load@ [all_outputs]
