# OpenROAD-flow-scripts. NOT RUN: written without the tool.
# In its folder flow/: make DESIGN_CONFIG=/path/to/openroad.mk
# That path must hold no spaces, and the platform must have the units of constraints.sdc.
SCGEN_EXPORT := $(dir $(abspath $(lastword $(MAKEFILE_LIST))))

@if has_platform@
export PLATFORM ?= @platform@
@else@
export PLATFORM ?= $(error Name the platform of your library with PLATFORM=...)
@end@
export DESIGN_NAME = @top@
export SDC_FILE = $(SCGEN_EXPORT)constraints.sdc
@if mapped@
export VERILOG_FILES = $(SCGEN_EXPORT)mapped.v
@else@
export VERILOG_FILES = $(SCGEN_EXPORT)generic.v
@end@
@if srams@
# No ordinary macro shows all its words at once, so the flow synthesises the SRAMs as flip-flops.
export VERILOG_FILES += $(SCGEN_EXPORT)sram_models.v
# Its check rounds a memory's words up to a power of two, and may add up the instances.
export SYNTH_MEMORY_MAX_BITS = @rounded_sram_bits@
@else@
@if macros@
# The SRAMs are macros. Make those of macros.csv with your memory compiler, put them into
# macro_wrappers.v, and name their files in MACRO_LEFS, MACRO_LIBS and, if you have them, MACRO_GDS.
export VERILOG_FILES += $(SCGEN_EXPORT)macro_wrappers.v
ifeq ($(MACRO_LEFS),)
$(error Name the LEF files of the SRAM macros with MACRO_LEFS=...)
endif
MACRO_LIBS ?= $(SCGEN_EXPORT)macros.lib
export ADDITIONAL_LEFS = $(MACRO_LEFS)
export ADDITIONAL_LIBS = $(MACRO_LIBS)
export ADDITIONAL_GDS = $(MACRO_GDS)
@else@
@if mapped@
# The netlist that scgen estimated goes to the floorplan as it stands.
export SYNTH_NETLIST_FILES = $(SCGEN_EXPORT)mapped.v
@end@
@end@
@end@

# A block with many pins and few cells needs a lower utilisation, for a longer edge.
export CORE_UTILIZATION ?= 40
export PLACE_DENSITY ?= 0.60
