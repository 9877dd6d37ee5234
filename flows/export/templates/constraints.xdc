# Vivado's times are in ns.
@if clocked@
create_clock -name clk -period @clock_ns@ [get_ports clk]
@else@
create_clock -name clk -period @clock_ns@
@end@
@if has_inputs@
set_input_delay -clock clk 0 [get_ports {@input_ports@}]
@end@
set_output_delay -clock clk 0 [all_outputs]
