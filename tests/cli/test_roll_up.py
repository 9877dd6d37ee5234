from harness import ScgenTest

# Split layers with their weights in SRAM, as in the preset best.
NETWORK = (
    "net --topology 12x12,c4k3p2,f30,f10 --layers split --weight-bits 4 --length 32"
    " --sng weighted --pooling select --packing 8"
)


class RollUp(ScgenTest):
    """Against the same network mapped, simulated and placed as one netlist."""

    def compare(self, level, bands):
        self.needs_data()
        rolled, flat = (self.json(f"estimate {NETWORK} --level {level}{how}") for how in ("", " --flat"))
        self.assertGreater(flat["cells"], 30_000)
        for key, band in bands.items():
            self.assertAlmostEqual(rolled[key] / flat[key], 1, delta=band, msg=key)

    def test_at_synthesis(self):
        self.compare("synthesis", {"area_um2": 0.05, "power_uw": 0.1, "switching_uw": 0.1, "critical_path_ns": 0.15})

    def test_with_glitches(self):
        self.compare("timed", {"power_uw": 0.1, "glitch_uw": 0.25})

    def test_laid_out(self):
        self.compare("layout", {"area_um2": 0.05, "power_uw": 0.1, "wire_length_um": 0.2, "critical_path_ns": 0.2})
