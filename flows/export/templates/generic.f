generic.v
@if srams@
sram_models.v
@end@
