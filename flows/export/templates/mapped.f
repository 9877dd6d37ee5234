mapped.v
cells.v
@if srams@
sram_models.v
@end@
@if macros@
macro_wrappers.v
sram_models.v
@end@
