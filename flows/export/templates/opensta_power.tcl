# The power of the netlist that scgen estimated, under scgen's activity.
# OpenSTA 3. NOT RUN: written from its source. In this folder: sta -exit opensta_power.tcl
# It is one command, because old versions carry on after an error and would print a guess.
if {[info commands read_saif] eq ""} {
  puts "This OpenSTA cannot read SAIF files; use version 3."
} else {
  foreach library {@liberty_files@} { read_liberty $library }
@if macros@
  read_liberty macros.lib
  read_verilog macro_wrappers.v
@end@
  read_verilog mapped.v
  link_design @top@
  read_sdc constraints.sdc
  read_saif -scope @saif_instance@ mapped.saif
  # Every cell pin should be annotated. OpenSTA guesses the others, badly so behind full adders.
  report_activity_annotation
  report_power -digits 4
@if network@
  puts "scgen gives @power_uw@ uW, with the clock tree and any SRAMs, which are in no netlist."
@else@
  puts "scgen gives @power_uw@ uW."
@end@
@if clocked@
  puts "OpenSTA 3.1 counts half of a flip-flop's clock energy where the library's conditions name"
  puts "both Q and QN, as Nangate45's do, and then gives less."
@end@
}
