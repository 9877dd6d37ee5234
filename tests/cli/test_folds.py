import unittest

from harness import SOURCE, ScgenTest
from test_training import HAS_TORCH

NETWORK = "net --topology 6x6,c4k3,f8,f3 --layers ternary --length 8 --pixel-bits 2 --packing 8"


class Budget(ScgenTest):
    def setUp(self):
        super().setUp()
        self.without_data()

    def test_the_front_keeps_to_it_and_its_design_files_give_its_figures(self):
        report = self.json(f"explore {NETWORK} --min-throughput 2.5e6 --out front")
        front = report["front"]
        self.assertGreaterEqual(len(front), 2)
        self.assertTrue(all(point["images_per_s"] >= 2.5e6 for point in front))
        self.assertLess(front[0]["area_um2"], front[-1]["area_um2"])
        self.assertLess(front[0]["images_per_s"], front[-1]["images_per_s"])
        again = self.json(f"estimate net --spec {front[0]['file']}")
        for key in "area_um2", "images_per_s", "energy_nj":
            self.assertEqual(again[key], front[0][key])

        limit_mm2 = 1.001 * front[0]["area_um2"] / 1e6
        both = f"explore {NETWORK} --min-throughput 2.5e6 --max-area {limit_mm2} --out front"
        self.scgen(f"{both} --shard 0/1 -o part.json")
        small = self.json("merge part.json")
        self.assertEqual([point["fold"] for point in small["front"]], [front[0]["fold"]])

    def test_one_that_no_fold_meets_says_what_can_be_had(self):
        report = self.json(f"explore {NETWORK} --min-throughput 1e9")
        self.assertEqual(report["front"], [])
        self.assertIn("gives at most", report["warnings"][0])
        self.refused(f"explore {NETWORK} --max-area 1 --fold 2", "chooses --fold itself")


class Training(ScgenTest):
    @unittest.skipUnless(HAS_TORCH, "PyTorch is installed only by './run.sh train'")
    def test_runs_the_folded_netlist(self):
        self.needs_data()
        (self.folder / "m.onnx").write_bytes((SOURCE / "tests/flows/tiny.onnx").read_bytes())
        design = "--layers apc --length 32 --storage macro --fold 7,3"
        before = self.json(f"simulate net --model m.onnx {design} --split validation")
        trained = self.json(f"train net --model m.onnx {design} --epochs 0 --circuit-steps 20 --rate 0.02 --out t.onnx")
        after = self.json(f"simulate net --model t.onnx {design} --split validation")
        self.assertEqual(after["error_percent"], trained["error_percent"])
        self.assertLess(after["error_percent"], before["error_percent"] - 2)
