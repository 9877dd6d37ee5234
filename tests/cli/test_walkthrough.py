"""The commands of docs/walkthrough.md, as they stand there."""

import os
import re
import shutil
import subprocess

from harness import SCGEN, SOURCE, ScgenTest


class Walkthrough(ScgenTest):
    def test_it_leads_from_a_model_to_a_design_that_passes_its_testbench(self):
        self.needs_data()
        shutil.copy(SOURCE / "tests/flows/tiny.onnx", self.folder / "model.onnx")
        steps = re.findall(r"```sh\n(.*?)```", (SOURCE / "docs/walkthrough.md").read_text(), re.S)
        self.env["PATH"] = f"{os.path.dirname(SCGEN)}:{self.env['PATH']}"
        done = subprocess.run(
            ["sh", "-ec", "".join(steps)], cwd=self.folder, env=self.env, capture_output=True, text=True
        )
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertRegex(done.stdout, r"(?m)^PASS")
        self.assertIn("Circuit error", (self.folder / "report.html").read_text())
        self.assertIn("module classifier", (self.folder / "classifier/mapped.v").read_text())
