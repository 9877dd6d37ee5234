scgen_library(simulate scgen_netlist)
