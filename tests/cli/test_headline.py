import re

from harness import SOURCE, ScgenTest

MICROJOULES = {"µJ": 1, "nJ": 1e-3}


def readme_rows():
    """Each of our rows in the README's table: its preset, level, error, area and energy."""
    pattern = r"^\| `--config (\S+)`[^|]*\| `(\w+)` \| ([\d.]+)% \| ([\d.]+) mm² \| ([\d.]+) (µJ|nJ) \|$"
    rows = re.findall(pattern, (SOURCE / "README.md").read_text(), re.M)
    return [(name, level, float(error), float(area), float(energy) * MICROJOULES[unit])
            for name, level, error, area, energy, unit in rows]


class Headline(ScgenTest):
    """The README's figures are what the program prints."""

    def test_every_row_of_ours_is_read(self):
        self.assertEqual(len(readme_rows()), (SOURCE / "README.md").read_text().count("\n| `--config"))
        self.assertGreaterEqual(len(readme_rows()), 3)

    def test_errors(self):
        self.needs_data()
        for name, _, error, _, _ in readme_rows():
            with self.subTest(name):
                measured = self.json(f"simulate lenet5 --config {name}")
                self.assertAlmostEqual(measured["error_percent"], error, delta=0.02)

    def test_areas_and_energies(self):
        self.needs_data()
        for name, level, _, area, energy in readme_rows():
            with self.subTest(name):
                cost = self.json(f"estimate lenet5 --config {name} --level {level}")
                self.assertAlmostEqual(cost["area_um2"] / 1e6 / area, 1, delta=0.01)
                self.assertAlmostEqual(cost["energy_nj"] / 1e3 / energy, 1, delta=0.02)
