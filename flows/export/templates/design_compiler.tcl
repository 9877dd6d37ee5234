# Synopsys Design Compiler. NOT RUN: written without the tool.
# It needs your library compiled to .db files. In this folder:
#   TARGET_LIBRARY=cells.db dc_shell -f design_compiler.tcl
if {![info exists env(TARGET_LIBRARY)]} {
  puts "Set TARGET_LIBRARY to the library's .db files."
  exit 1
}
set_app_var target_library $env(TARGET_LIBRARY)
set_app_var link_library [concat * $target_library]
@if macros@
# MACRO_LIBRARY names the .db files of the macros in macro_wrappers.v. Without it they are empty.
set macro_files {macro_wrappers.v}
if {[info exists env(MACRO_LIBRARY)]} {
  set_app_var link_library [concat $link_library $env(MACRO_LIBRARY)]
} else {
  set macro_files {sram_black_boxes.v macro_wrappers.v}
}
@end@
define_design_lib WORK -path ./dc_work
@if mapped@

# With NETLIST=mapped, it measures scgen's netlist under scgen's activity and changes nothing.
if {[info exists env(NETLIST)] && $env(NETLIST) eq "mapped"} {
@if srams@
  read_file -format verilog sram_black_boxes.v
@end@
@if macros@
  read_file -format verilog $macro_files
@end@
  read_file -format verilog mapped.v
  current_design @top@
  link
  read_sdc constraints.sdc
  read_saif -input mapped.saif -instance_name @saif_instance@
  report_area
  report_timing
  report_power
  exit
}
@end@

@if srams@
analyze -format verilog sram_black_boxes.v
@end@
@if macros@
analyze -format verilog $macro_files
@end@
analyze -format verilog generic.v
elaborate @top@
current_design @top@
link
@if srams@
set_dont_touch [get_designs {@sram_modules@}]
@end@
@if macros@
if {![info exists env(MACRO_LIBRARY)]} { set_dont_touch [get_designs {@sram_modules@}] }
@end@
read_sdc constraints.sdc
# Buffers in place of assign statements, which some netlist readers reject.
set_fix_multiple_port_nets -all -buffer_constants [get_designs *]
compile_ultra
change_names -rules verilog -hierarchy
write_file -format verilog -hierarchy -output dc_netlist.v
redirect dc_area.txt {report_area -hierarchy}
redirect dc_timing.txt {report_timing}
exit
