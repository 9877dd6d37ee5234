import re
import subprocess
import unittest

from harness import SOURCE, ScgenTest

HAS_TORCH = subprocess.run(["/usr/bin/python3", "-c", "import torch"], capture_output=True).returncode == 0


class Training(ScgenTest):
    def test_without_pytorch_it_says_what_to_install(self):
        self.env["SCGEN_PYTHON"] = "false"
        self.refused("train net --topology 28x28,f10 --out m.onnx", "python3-torch", 1)

    @unittest.skipUnless(HAS_TORCH, "PyTorch is installed only by './run.sh train'")
    def test_fine_tuning_helps_and_the_file_gives_the_error_that_was_reported(self):
        self.needs_data()
        (self.folder / "m.onnx").write_bytes((SOURCE / "tests/flows/tiny.onnx").read_bytes())
        design = "--layers apc --length 32"
        before = self.json(f"simulate net --model m.onnx {design} --split validation")
        trained = self.json(f"train net --model m.onnx {design} --epochs 1 --circuit-steps 20 --rate 0.02 --out t.onnx")
        after = self.json(f"simulate net --model t.onnx {design} --split validation")
        self.assertEqual(after["error_percent"], trained["error_percent"])
        self.assertLess(after["error_percent"], before["error_percent"] - 5)

    @unittest.skipUnless(HAS_TORCH, "PyTorch is installed only by './run.sh train'")
    def test_a_ternary_network_keeps_the_filters_and_weights_that_were_asked_for(self):
        self.needs_data()
        design = "--layers ternary --pooling scan --length 16 --relu-depth 2 --pixel-bits 2"
        training = "--states 2 --filters 3,0 --fan-in 6,30 --activity 0.1 --epochs 2 --shift 0"
        trained = self.json(f"train net --topology 28x28,c4k4p5,f10 {design} {training} --out t.onnx")
        built = f"net --model t.onnx {design} --storage fixed --pixel-port 28"
        after = self.json(f"simulate {built} --split validation")
        self.assertEqual(after["error_percent"], trained["error_percent"])
        self.assertLess(after["error_percent"], 25)
        self.scgen(f"{built} -o t.v")
        verilog = (self.folder / "t.v").read_text()
        self.assertEqual(len(re.findall(r"^module layer0_filter\d", verilog, re.M)), 3)
        sizes = re.findall(r"^module layer(\d)_\w+?_p(\d+)_n(\d+)", verilog, re.M)
        self.assertEqual({(layer, int(p) + int(n)) for layer, p, n in sizes}, {("0", 6), ("1", 30)})
