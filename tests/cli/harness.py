import json
import os
import pathlib
import subprocess
import tempfile
import unittest

SCGEN = os.environ["SCGEN"]
SOURCE = pathlib.Path(__file__).resolve().parents[2]


class ScgenTest(unittest.TestCase):
    """Runs the program in a folder, and with a cache, of the test's own."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="scgen é ")
        self.addCleanup(folder.cleanup)
        self.folder = pathlib.Path(folder.name)
        self.env = {**os.environ, "SCGEN_CACHE": str(self.folder / "cache")}

    def scgen(self, line, code=0, **options):
        words = line.split() if isinstance(line, str) else line
        options.setdefault("stdout", subprocess.PIPE)
        done = subprocess.run(
            [SCGEN, *words], cwd=self.folder, env=self.env, stderr=subprocess.PIPE, text=True, **options
        )
        self.assertEqual(done.returncode, code, f"{line}: {done.stderr}")
        return done

    def json(self, line, code=0):
        return json.loads(self.scgen(line + " --format json", code).stdout)

    def refused(self, line, message, code=2, **options):
        done = self.scgen(line, code, **options)
        self.assertIn(message, done.stderr)
        self.assertEqual(done.stderr.count("\n"), 1, done.stderr)
        self.assertFalse(done.stdout)

    def without_data(self):
        """Estimates then use the OSU library, which is also far quicker to read."""
        self.env.update(XDG_DATA_HOME=str(self.folder), SCGEN_DATA=str(self.folder))

    def needs_data(self):
        home = pathlib.Path(os.environ.get("XDG_DATA_HOME", pathlib.Path.home() / ".local/share")) / "scgen"
        if (home / "mnist").exists() and (home / "liberty").exists():
            return home
        self.assertNotIn("SCGEN_REQUIRE_DATA", os.environ, "no Nangate45 and MNIST")
        self.skipTest("no Nangate45 and MNIST")
