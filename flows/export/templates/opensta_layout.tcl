# The critical path of the layout that scgen estimated. In this folder: sta -exit opensta_layout.tcl
foreach library {@liberty_files@} { read_liberty $library }
@if macros@
read_liberty macros.lib
read_verilog macro_wrappers.v
@end@
read_verilog layout.v
link_design @top@
# The clock stays ideal, since its tree is not balanced for skew.
read_sdc constraints.sdc
read_spef layout.spef
report_checks -path_delay max -digits 4
set worst [lindex [find_timing_paths -path_delay max -sort_by_slack] 0]
puts [format "critical_path_ns %.4f" [expr {[$worst data_arrival_time] * 1e9}]]
puts "scgen gives @layout_path_ns@ ns."
