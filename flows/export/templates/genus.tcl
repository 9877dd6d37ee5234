# Cadence Genus, common user interface. NOT RUN: written without the tool.
# In this folder: genus -files genus.tcl
# LIBERTY in the environment names the library's files.
if {[info exists env(LIBERTY)]} {
  set libraries $env(LIBERTY)
} else {
@if mapped@
  set libraries {@liberty_files@}
@else@
  puts "Set LIBERTY to the library's Liberty files."
  exit 1
@end@
}
@if macros@
# MACRO_LIBERTY names the files of the macros in macro_wrappers.v. Ours stand in for them.
set macros [expr {[info exists env(MACRO_LIBERTY)] ? $env(MACRO_LIBERTY) : "macros.lib"}]
read_libs [concat $libraries $macros]
read_hdl -language v2001 macro_wrappers.v
@else@
read_libs $libraries
@end@
@if srams@
# Empty modules are black boxes.
read_hdl -language v2001 sram_black_boxes.v
@end@
read_hdl -language v2001 generic.v
elaborate @top@
check_design -unresolved
read_sdc constraints.sdc
syn_generic
syn_map
syn_opt
write_hdl > genus_netlist.v
report_area > genus_area.txt
report_timing > genus_timing.txt
exit
