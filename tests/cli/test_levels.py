import re
import subprocess

from harness import ScgenTest

TINY = "net --topology 6x6,c2k3p2,f4 --length 16"


class Levels(ScgenTest):
    def setUp(self):
        super().setUp()
        self.needs_data()

    def test_each_level_adds_to_the_one_before(self):
        plain, timed, placed = (
            self.json(f"estimate {TINY} --level {level}") for level in ("synthesis", "timed", "layout")
        )
        self.assertEqual([plain["level"], timed["level"], placed["level"]], ["synthesis", "timed", "layout"])
        self.assertIn("--level layout", " ".join(plain["notes"]))
        self.assertNotIn("glitch_uw", plain)
        self.assertAlmostEqual(timed["settled_uw"] / plain["power_uw"], 1)
        self.assertGreater(timed["glitch_uw"], 0)
        self.assertGreater(placed["settled_uw"], timed["settled_uw"])
        self.assertGreater(placed["core_area_um2"], placed["area_um2"])
        for table in "by_layer", "by_kind":
            for key in "power_uw", "glitch_uw", "area_um2":
                self.assertAlmostEqual(sum(row[key] for row in placed[table]) / placed[key], 1)

    def test_a_sweep_gives_the_figures_of_its_level(self):
        rows = self.json("sweep apc --inputs 8,16 --measure cost --level layout")["points"]
        alone = self.json("estimate apc --inputs 16 --level layout")
        for key in "power_uw", "core_area_um2", "wire_length_um":
            self.assertEqual(rows[1][key], alone[key])

    def test_wire_options_replace_the_known_values_and_warn_where_there_are_no_wires(self):
        usual = self.json("estimate apc --inputs 16 --level layout")
        heavy = self.json("estimate apc --inputs 16 --level layout --wire-capacitance 0.208")
        self.assertAlmostEqual(heavy["wire_capacitance_ff"] / usual["wire_capacitance_ff"], 2, 2)
        self.assertIn("--track-pitch has no effect", self.scgen("estimate apc --inputs 4 --track-pitch 1").stderr)

    def test_stock_sta_finds_the_critical_path_of_an_exported_layout(self):
        # Resistive wires, so that the SPEF file matters and long nets get repeaters.
        for name, design in ("block", "feb --inputs 40"), ("network", TINY + " --storage cells"):
            ours = self.json(f"export {design} --level layout --wire-resistance 300 --out {name}")
            folder = self.folder / name
            timer = subprocess.run(["sta", "-exit", "opensta_layout.tcl"], cwd=folder, capture_output=True, text=True)
            self.assertNotRegex(timer.stdout + timer.stderr, "(?i)warning|error")
            theirs = float(re.search(r"critical_path_ns (\S+)", timer.stdout)[1])
            self.assertAlmostEqual(theirs / ours["critical_path_ns"], 1, delta=0.005)
            unplaced = self.json(f"estimate {design}")
            self.assertGreater(theirs, 1.1 * unplaced["critical_path_ns"])
            # The netlist with its repeaters and clock tree still computes the same.
            (folder / "mapped.v").write_text((folder / "layout.v").read_text())
            run = subprocess.run(["sh", "simulate.sh", "icarus", "mapped"], cwd=folder, capture_output=True, text=True)
            self.assertEqual(run.returncode, 0, run.stdout + run.stderr)

    def test_the_page_of_a_layout_has_its_floorplan(self):
        page = self.scgen("report net --topology 28x28,c1k4p5,f10 --length 16 --images 8 --level layout").stdout
        self.assertIn("Floorplan", page)
