"""Sweeps, exploration and reproduction: long jobs that must survive being split and killed."""

import csv
import subprocess
import time

from harness import SCGEN, ScgenTest

SWEEP = "sweep feb --inputs 4..32x2 --adder mux,apc --measure accuracy --trials 2048"


class Sweep(ScgenTest):
    def straight(self):
        return self.scgen(SWEEP + " --no-cache --format csv").stdout

    def entries(self):
        return [entry for entry in self.folder.glob("cache/*") if not entry.name.startswith(".")]

    def test_a_point_equals_the_single_commands(self):
        row = self.json("sweep apc --inputs 8,9 --exact false,true")["points"][3]
        self.assertEqual((row["inputs"], row["exact"]), (9, "true"))
        self.assertEqual(row["area_um2"], self.json("estimate apc --inputs 9 --exact --no-cache")["area_um2"])
        self.assertEqual(row["error_percent"], self.json("simulate apc --inputs 9 --exact")["error_percent"])

    def test_killed_and_resumed_with_a_damaged_entry_it_gives_the_same_table(self):
        with subprocess.Popen([SCGEN, *SWEEP.split()], env={**self.env, "SCGEN_JOBS": "1"}) as running:
            while len(self.entries()) < 2 and running.poll() is None:
                time.sleep(0.001)
            running.kill()
        damaged, kept, *others = self.entries()
        self.assertLess(len(others), 6)
        damaged.write_text(damaged.read_text().replace("0.", "1."))
        written = kept.stat().st_mtime_ns
        self.assertEqual(self.scgen(SWEEP + " --format csv").stdout, self.straight())
        self.assertEqual(kept.stat().st_mtime_ns, written)

    def test_three_shards_under_gnu_parallel_merge_to_the_same_table(self):
        command = ["parallel", "--quote", SCGEN, *SWEEP.split(), "--shard", "{}/3", "-o", "{}.json", ":::", *"123"]
        subprocess.run(command, cwd=self.folder, env={**self.env, "HOME": str(self.folder)}, check=True)
        self.env["SCGEN_CACHE"] = str(self.folder / "another machine")
        self.assertEqual(self.scgen("merge 3.json 1.json 2.json --format csv").stdout, self.straight())
        self.refused("merge 1.json 2.json", "a shard is missing")
        self.scgen("sweep apc --inputs 2,3 --measure accuracy --shard 0/2 -o other.json")
        self.refused("merge 1.json other.json", "different commands")
        (self.folder / "2.json").write_text((self.folder / "2.json").read_text()[:-30])
        self.refused("merge 1.json 2.json 3.json", "'2.json' is not a whole shard file")

    def test_a_failing_point_is_reported_beside_the_others(self):
        done = self.scgen("sweep stanh --states 4..6 --measure accuracy --format csv", 1)
        rows = list(csv.DictReader(done.stdout.splitlines()))
        self.assertEqual([row["status"] == "ok" for row in rows], [True, False, True])
        self.assertIn("must be even", done.stderr)

    def test_a_changed_design_file_is_measured_again(self):
        def error(inputs):
            (self.folder / "d.toml").write_text(f'version = 1\ndesign = "mux-adder"\ninputs = {inputs}\n')
            return self.json("sweep net --spec d.toml --measure accuracy")["points"][0]["mean_absolute_error"]

        self.assertLess(2 * error(2), error(16))


class Explore(ScgenTest):
    def test_the_front_is_undominated_and_its_design_files_give_its_figures(self):
        self.needs_data()
        report = self.json(
            "explore net --topology 28x28,c1k4p5,f10 --layers split --weight-bits 3/5 --pooling select"
            " --length 32 --budget 100 --images 256 --out front"
        )
        keys = ("error_percent", "area_um2", "energy_nj")
        self.assertEqual(len(report["front"]) + len(report["others"]), 4)
        for point in report["front"]:
            for other in report["others"]:
                self.assertFalse(all(other[key] <= point[key] for key in keys))
        point = report["front"][0]
        again = self.json(f"report net --spec {point['file']} --split validation --images 256")
        self.assertEqual([again[key] for key in keys], [point[key] for key in keys])

    def test_halving_stops_at_the_first_length_over_the_budget(self):
        self.needs_data()
        report = self.json("explore lenet5 --config best --length 2 --min-length 1 --images 64")
        self.assertEqual((report["front"], [point["length"] for point in report["others"]]), ([], [2]))

    def test_a_sample_drops_a_bad_point_and_samples_add_up_to_the_whole(self):
        self.needs_data()
        design = "net --topology 28x28,c1k4p5,f10 --layers split --weight-bits 5 --pooling select --length 32"
        bad = "lenet5 --config best --length 2"
        (dropped,) = self.json(f"explore {bad} --images 1500")["others"]
        self.assertEqual((dropped["images"], dropped["area_um2"]), (512, None))
        self.assertGreater(dropped["error_percent"], dropped["float_error_percent"] + 1.5)

        (kept,) = self.json(f"explore {design} --min-length 32 --budget 100 --images 2500")["front"]
        whole = self.json(f"simulate {design} --split validation --images 2500")
        keys = ("error_percent", "float_error_percent", "images")
        self.assertEqual([kept[key] for key in keys], [whole[key] for key in keys])


class Reproduce(ScgenTest):
    def test_table_2_is_within_15_percent_of_the_paper(self):
        rows = self.json("reproduce --table 2 --quick")["table2"]
        self.assertEqual(len(rows), 12)
        for row in rows:
            self.assertAlmostEqual(row["ours"] / row["paper"], 1, delta=0.15)

    def test_plots_are_written(self):
        self.scgen("reproduce --figure stanh --quick --plots plots")
        self.assertEqual((self.folder / "plots/stanh.pdf").read_bytes()[:4], b"%PDF")
