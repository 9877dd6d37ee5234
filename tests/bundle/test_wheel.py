"""The wheel, installed in a fresh virtual environment."""

import functools
import html
import importlib
import os
import pathlib
import random
import re
import signal
import struct
import subprocess
import sys
import time
import warnings
from unittest import mock

import onnx
import pandas
from harness import SOURCE, ScgenTest
from packed import packed, wheel

TINY = SOURCE / "tests/flows/tiny.onnx"


@functools.cache
def environment():
    """It sees Debian's pip and pandas."""
    folder = packed() / "env"
    subprocess.run([sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", folder], check=True)
    pip = [folder / "bin/python", "-m", "pip", "--isolated"]
    subprocess.run([*pip, "install", "--quiet", "--no-index", wheel()], check=True)
    return folder


@functools.cache
def module():
    sys.path.insert(0, str(next(environment().glob("lib/*/site-packages"))))
    return importlib.import_module("scgen")


def processes_in(folder):
    found = []
    for process in pathlib.Path("/proc").glob("[0-9]*"):
        try:
            found += [process.name] if os.readlink(process / "cwd").startswith(str(folder)) else []
        except OSError:
            continue
    return found


class Wheel(ScgenTest):
    def setUp(self):
        super().setUp()
        self.without_data()
        self.enterContext(mock.patch.dict(os.environ, self.env))
        self.enterContext(warnings.catch_warnings(action="ignore"))

    def test_the_example_in_the_docs_runs(self):
        example = re.search(r"```python\n(.*?)```", (SOURCE / "docs/python.md").read_text(), re.S)[1]
        printed = subprocess.check_output([environment() / "bin/python", "-c", example], cwd=self.folder, text=True)
        self.assertIn(str(self.json("estimate apc --inputs 256 --clock 4")["area_um2"]), printed)
        self.assertRegex(printed, r"5 +64 +(True|true) +\d")
        self.assertTrue((self.folder / "apc16/mapped.v").exists())

    def test_the_commands_are_installed(self):
        done = subprocess.run([environment() / "bin/scgen", "apc", "--inputs", "0"], capture_output=True, text=True)
        self.assertEqual((done.returncode, done.stderr), (2, self.scgen("apc --inputs 0", 2).stderr))
        self.assertIn(b"--from", subprocess.check_output([environment() / "bin/scgen-fetch-data", "--help"]))

    def test_results_are_those_of_the_command_line(self):
        self.assertEqual(module().generate("apc", inputs=9, exact=True), self.scgen("apc --inputs 9 --exact").stdout)
        self.assertEqual(
            module().generate("net", topology="4x4,f3,f2", layers=["mux", "apc"], weight_bits=(4, 5), seed=None),
            self.scgen("net --topology 4x4,f3,f2 --layers mux,apc --weight-bits 4,5").stdout,
        )
        line = "sweep apc --inputs 4,8 --measure accuracy"
        study = module().sweep("apc", inputs=pandas.Series([4, 8]), measure="accuracy", format="latex")
        self.assertEqual(study, self.json(line))
        self.assertEqual(str(study), self.scgen(line + " --format latex").stdout)
        self.assertEqual(list(study.to_pandas()["inputs"]), [4, 8])
        self.assertEqual(html.unescape(re.search(r'srcdoc="([^"]*)"', study._repr_html_())[1]), study.html)
        self.assertIn("<svg", study.html)

    def test_repeated_options_take_lists_and_dictionaries(self):
        top, part = self.folder / "top.v", self.folder / "part.v"
        top.write_text("module t #(N = 1) (input [N-1:0] a, output [N-1:0] y); p g[N-1:0](a, y); endmodule")
        part.write_text("module p(input a, output y); assign y = ~a; endmodule")
        self.assertEqual(module().estimate(verilog=[top, part], param={"N": 5})["cells"], 5)

    def test_a_study_runs_in_shards(self):
        parts = [self.folder / f"part{i}.json" for i in (1, 2)]
        study = {"inputs": [4, 8], "measure": "accuracy"}
        for i, part in enumerate(parts, 1):
            module().sweep("apc", **study, shard=f"{i}/2", output=part)
        self.assertEqual(module().merge(*parts), module().sweep("apc", **study))

    def test_a_model_may_be_an_object_whose_file_outlives_the_call(self):
        pixels = random.Random(1).randbytes(64 * 784)
        (self.folder / "t10k-images-idx3-ubyte").write_bytes(struct.pack(">4I", 0x803, 64, 28, 28) + pixels)
        (self.folder / "t10k-labels-idx1-ubyte").write_bytes(struct.pack(">2I", 0x801, 64) + bytes(64))
        options = {"layers": "apc", "length": 32, "data": self.folder, "confusion": True}
        by_path, by_object = (module().simulate("net", model=model, **options) for model in (TINY, onnx.load(TINY)))
        self.assertEqual(by_object["confusion"], by_path["confusion"])
        (stored,) = self.folder.glob("cache/models/*")
        self.assertIn(stored.name, by_object["command"])

    def test_errors_and_warnings_carry_the_programs_words(self):
        with self.assertRaises(ValueError) as caught:
            module().estimate("apc", inptus=4)
        self.assertIsInstance(caught.exception, module().InputError)
        self.assertEqual(f"scgen: {caught.exception}\n", self.scgen("estimate apc --inptus 4", 2).stderr)
        self.assertRaisesRegex(module().InputError, "inputs is empty", module().sweep, "apc", inputs=[])
        self.assertRaisesRegex(TypeError, "model takes .* not bytes", module().generate, "net", model=b"onnx")
        with self.assertWarnsRegex(module().ScgenWarning, "^this report has no plots$") as warned:
            module().sram(words=64, bits=8, plots=self.folder / "plots")
        self.assertEqual(warned.filename, __file__)

    def test_a_study_with_a_failed_point_raises_and_keeps_the_others(self):
        with self.assertRaises(module().Error) as caught:
            module().sweep("net", topology=["nonsense", "1x1,f1"], length=8, measure="cost")
        self.assertIn("nonsense", str(caught.exception))
        self.assertEqual(len(caught.exception.report["points"]), 2)

    def test_an_interrupt_of_python_alone_stops_the_work_and_leaves_nothing(self):
        scratch = self.folder / "scratch"
        scratch.mkdir()
        script = "import scgen\ntry: scgen.estimate('apc', inputs=60000)\nexcept KeyboardInterrupt: exit(7)"
        python = subprocess.Popen(
            ["env", "--default-signal", f"TMPDIR={scratch}", environment() / "bin/python", "-c", script], cwd=scratch
        )
        while len(processes_in(scratch)) < 3 and python.poll() is None:  # Python, scgen and a worker
            time.sleep(0.01)
        python.send_signal(signal.SIGINT)
        self.assertEqual(python.wait(), 7)
        self.assertEqual((processes_in(scratch), list(scratch.iterdir())), ([], []))
