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
export VERILOG_FILES = $(SCGEN_EXPORT)generic.v
@if srams@
# No ordinary macro shows all its words at once, so the SRAMs become flip-flops.
export VERILOG_FILES += $(SCGEN_EXPORT)sram_models.v
export SYNTH_MEMORY_MAX_BITS = @largest_sram_bits@
@end@

# A block with many pins and few cells needs a lower utilisation, for a longer edge.
export CORE_UTILIZATION ?= 40
export PLACE_DENSITY ?= 0.60
