"""The bundle, away from all that it was built with."""

import functools
import json
import os
import re
import shutil
import subprocess
import sys

from harness import SOURCE, ScgenTest
from packed import archive, packed, wheel

sys.path.insert(0, str(SOURCE / "packaging"))
from bundle import checksum  # noqa: E402

PLACE = "opt/it's \"$a\" b:é"
NETWORK = "net --model tiny.onnx --layers apc --length 32"


@functools.cache
def root():
    """A file system with a shell and the bundle, and not even /proc or /dev."""
    folder = packed() / "root"
    for name in ("bin", "tmp", PLACE):
        (folder / name).mkdir(parents=True)
    shutil.copy(shutil.which("busybox"), folder / "bin/sh")
    (folder / "tmp").chmod(0o1777)
    subprocess.run(["tar", "-xpf", archive(), "--strip-components=1"], cwd=folder / PLACE, check=True)
    (folder / "bin/link").symlink_to(f"../{PLACE}/bin/scgen")
    return folder


def bundle():
    return root() / PLACE


class Bundle(ScgenTest):
    def bundled(self, line, code=0, program=None):
        words = [program or bundle() / "bin/scgen", *line.split()]
        done = subprocess.run(words, cwd=self.folder, env=self.env, capture_output=True, text=True)
        self.assertEqual(done.returncode, code, done.stderr)
        return done

    def entrance(self):
        """The words that run a command in the root, without a network and without privileges."""
        how = ["--setuid=65534", "--setgid=65534"] if os.geteuid() == 0 else ["--map-current-user"]
        words = [shutil.which("unshare"), "--net", f"--root={root()}", "--wd=/tmp", *how]
        if subprocess.run([*words, "/bin/sh", "-c", ":"], capture_output=True).returncode != 0:
            self.assertNotIn("SCGEN_REQUIRE_DATA", os.environ, "cannot change the root")
            self.skipTest("this user cannot change the root")
        return words

    def test_with_only_a_shell_it_writes_the_bytes_of_the_source_build(self):
        entrance = self.entrance()
        shutil.copytree(self.needs_data(), root() / "data")
        for folder in (self.folder, root() / "tmp"):
            shutil.copy(SOURCE / "tests/flows/tiny.onnx", folder)
            (folder / "wide.toml").write_text('version = 1\ndesign = "apc"\ninputs = 9 # é\n', encoding="utf-16")
        subprocess.run(["chmod", "-R", "a+rX", root() / "data", root() / "tmp"], check=True)

        def inside(line, **env):
            done = subprocess.run([*entrance, "/bin/link", *line.split()], env=env, capture_output=True, text=True)
            self.assertEqual(done.returncode, 0, f"{line}: {done.stderr}")
            return done

        for line in ("apc --inputs 256", "net --spec wide.toml", f"simulate {NETWORK} --images 64",
                     "estimate net --topology 1x2,f2 --length 8 --format html"):
            printed = inside(line, SCGEN_DATA="/data").stdout
            self.assertEqual(printed, self.scgen(line).stdout, line)
        self.assertIn("<svg", printed)

        self.assertIn("OSU 0.18", inside("export apc --inputs 8 --out apc8").stderr)
        self.assertIn("Mapped to osu018", (root() / "tmp/apc8/mapped.v").read_text())
        inside("sweep apc --inputs 4,8 --measure accuracy --plots plots")
        self.assertIn(b"DejaVuSans", next(root().glob("tmp/plots/*.pdf")).read_bytes())

    def test_the_hosts_libraries_and_tools_do_not_reach_it(self):
        line = "sweep apc --inputs 4,8 --measure cost --no-cache --format html"
        self.without_data()
        expected = self.bundled(line).stdout
        for name in ("libstdc++.so.6", "libz.so.1", "libm.so.6", "berkeley-abc", "gnuplot"):
            (self.folder / name).write_text("#!/bin/sh\nexit 1\n")
            (self.folder / name).chmod(0o755)
        (self.folder / "openssl.cnf").write_text("openssl_conf = a\n[a]\nalg_section = b\n[b]\nfips_mode = yes\n")
        self.env |= {"LD_LIBRARY_PATH": str(self.folder), "PATH": str(self.folder), "LD_PRELOAD": "libz.so.1"}
        self.env["OPENSSL_CONF"] = str(self.folder / "openssl.cnf")
        self.assertEqual(self.bundled(line).stdout, expected)

    def test_training_starts_the_users_python_in_the_users_environment(self):
        python = self.folder / "python3"
        python.write_text("#!/bin/sh\n/bin/cat /proc/$$/environ >environment\nexit 1\n")
        python.chmod(0o755)
        self.env = {"PATH": str(self.folder), "LD_LIBRARY_PATH": "/cuda", "SCGEN_PYTHON": "python3"}
        self.assertIn("pip install torch", self.bundled("train net --topology 4x4,f2 --out m.onnx", 1).stderr)
        seen = (self.folder / "environment").read_text().rstrip("\0").split("\0")
        self.assertEqual(dict(entry.split("=", 1) for entry in seen), self.env)

    def test_a_bundle_that_differs_in_a_tool_alone_shares_no_cache_entry(self):
        def entries_after_a_run_of(folder):
            self.bundled("sweep apc --inputs 4", program=folder / "bin/scgen")
            return len(list((self.folder / "cache").iterdir()))

        self.without_data()
        first = entries_after_a_run_of(bundle())
        other = shutil.copytree(bundle(), self.folder / "other")
        self.assertEqual(entries_after_a_run_of(other), first)

        identity = other / "lib/scgen/scgen-bundle-id"
        stored = identity.read_text()
        identity.unlink()
        self.assertEqual(checksum(other) + "\n", stored)
        with (other / "lib/scgen/abc").open("ab") as abc:
            abc.write(b"\0")
        identity.write_text(checksum(other) + "\n")
        self.assertEqual(entries_after_a_run_of(other), 2 * first)

    def test_it_runs_on_a_processor_with_only_sse2(self):
        def emulated(program, line):
            private = bundle() / "lib/scgen"
            words = [private / "scgen-loader", "--library-path", "$ORIGIN", private / program, *line.split()]
            return subprocess.run(["qemu-x86_64", "-cpu", "qemu64", *words], capture_output=True, check=True).stdout

        line = "simulate feb --inputs 9 --length 64 --trials 64 --format json"
        self.assertEqual(json.loads(emulated("scgen", line)), json.loads(self.scgen(line).stdout))
        self.assertIn(b"ABC 1", emulated("abc", "-s -q version"))
        self.assertIn(b"gnuplot", emulated("gnuplot", "--version"))
        subprocess.run(["qemu-x86_64", "-cpu", "qemu64", root() / "bin/link", "-h"], capture_output=True, check=True)

    def test_busybox_is_enough_to_fetch_the_data(self):
        subprocess.run(["busybox", "--install", "-s", self.folder], check=True)
        words = [self.folder / "sh", bundle() / "bin/scgen-fetch-data", "--from", self.needs_data()]
        subprocess.run(words, env={"PATH": self.folder, "HOME": self.folder, "SCGEN_OFFLINE": "1"}, check=True)
        self.assertEqual(len([f for f in self.folder.glob(".local/share/scgen/**/*") if f.is_file()]), 5)

    def test_a_copied_launcher_says_what_to_do(self):
        copy = shutil.copy(bundle() / "bin/scgen", self.folder)
        self.assertIn("symbolic link", self.bundled("--version", 1, copy).stderr)

    def test_it_is_small_and_every_borrowed_file_has_a_licence(self):
        self.assertLess(max(archive().stat().st_size, wheel().stat().st_size), 100e6)
        licences = bundle() / "share/doc/scgen/licences"
        rows = re.findall(r"^\| ([a-z]\S+) \| .+ \| (.+) \|$", (licences / "README.md").read_text(), re.M)
        covered = {name for package, names in rows for name in names.split(", ")
                   if re.search(b"copyright", (licences / f"{package}.txt").read_bytes(), re.I)}
        private = bundle() / "lib/scgen"
        files = {str(file.relative_to(private)) for file in private.rglob("*") if file.is_file()}
        self.assertEqual(files - covered, {"scgen", "scgen-bundle-id", "run-abc", "run-gnuplot", "fonts.conf"})
