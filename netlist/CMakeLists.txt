scgen_library(netlist scgen_support)
