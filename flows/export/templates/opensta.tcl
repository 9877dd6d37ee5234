# The critical path of the netlist that scgen estimated. In this folder: sta -exit opensta.tcl
foreach library {@liberty_files@} { read_liberty $library }
@if macros@
read_liberty macros.lib
read_verilog macro_wrappers.v
@end@
read_verilog mapped.v
@if srams@
# The SRAMs become black boxes. Weights hold still during an image, so no path starts at one.
@end@
link_design @top@
read_sdc constraints.sdc
report_checks -path_delay max -digits 4
set worst [lindex [find_timing_paths -path_delay max -sort_by_slack] 0]
puts [format "critical_path_ns %.4f" [expr {[$worst data_arrival_time] * 1e9}]]
puts "scgen gives @critical_path_ns@ ns."
@if network@
puts "It times each kind of unit once, in the worst surroundings of any, so it may give more."
@end@
