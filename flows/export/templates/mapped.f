mapped.v
cells.v
@if srams@
sram_models.v
@end@
