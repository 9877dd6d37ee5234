"""Results that come back from a shard file or from the cache."""

import json
import pathlib
import re
import shutil
import struct
import subprocess

from harness import SCGEN, SOURCE, ScgenTest

CELLS = "share/qflow/tech/osu018/osu018_stdcells.lib"
OSU018 = pathlib.Path("/usr", CELLS) if pathlib.Path("/usr", CELLS).exists() else pathlib.Path("/usr/local", CELLS)


class StoredResults(ScgenTest):
    def test_a_shards_result_may_lack_only_its_warnings(self):
        line = "sweep apc --inputs 4 --measure accuracy"
        whole = self.scgen(line + " --shard 1/1").stdout
        for key in ("values", "notes", "error", "warnings"):
            shard = json.loads(whole)
            for result in shard["results"].values():
                del result[key]
            (self.folder / "part.json").write_text(json.dumps(shard))
            if key == "warnings":
                self.assertEqual(self.json("merge part.json"), self.json(line))
            else:
                self.refused("merge part.json", "not a whole shard file")

    def test_a_sweep_notices_a_change_in_an_included_library_file(self):
        cells = OSU018.read_text()
        (self.folder / "top.lib").write_text("include_file (cells.lib);")
        areas = []
        for exponent in ("", "e1"):
            (self.folder / "cells.lib").write_text(re.sub(r"(area : \d+)", rf"\g<1>{exponent}", cells))
            areas.append(self.json("sweep apc --inputs 4 --measure cost --liberty top.lib")["points"][0]["area_um2"])
        self.assertEqual(areas[1], 10 * areas[0])


class Inputs(ScgenTest):
    """Each test changes one input between two shards. The cache must notice, and so must merge."""

    COST = "sweep apc --inputs 4,5 --measure cost"
    NETWORK = "sweep net --model m.onnx --data images --length 16,32 --images 12 --measure accuracy"

    def entries(self):
        return len(list(self.folder.glob("cache/*")))

    def check(self, line, change, what):
        self.scgen(line + " --shard 1/2 -o 1.json")
        self.scgen(line + " --shard 2/2 -o 2.json")
        self.scgen("merge 1.json 2.json")
        before = self.entries()
        self.scgen(line + " --shard 2/2 -o 2.json")
        self.assertEqual(self.entries(), before)
        change()
        self.scgen(line + " --shard 2/2 -o 2.json")
        self.assertGreater(self.entries(), before)
        self.refused("merge 1.json 2.json", f"measured with different {what};")

    def write_images(self, shade):
        (self.folder / "images").mkdir(exist_ok=True)
        for name in ("train", "t10k"):
            pixels = struct.pack(">4I", 0x803, 24, 28, 28) + bytes([shade]) * (24 * 28 * 28)
            (self.folder / f"images/{name}-images-idx3-ubyte").write_bytes(pixels)
            (self.folder / f"images/{name}-labels-idx1-ubyte").write_bytes(struct.pack(">2I", 0x801, 24) + bytes(24))

    def test_the_default_library(self):
        library = self.folder / "data/liberty/nangate45/NangateOpenCellLibrary_typical.lib"
        library.parent.mkdir(parents=True)
        library.write_text(OSU018.read_text())
        self.env["SCGEN_DATA"] = str(self.folder / "data")
        larger = re.sub(r"(area : \d+)", r"\g<1>0", OSU018.read_text())
        self.check(self.COST, lambda: library.write_text(larger), "cell libraries")

    def test_the_version_of_abc(self):
        def install_another():
            real = shutil.which("berkeley-abc") or shutil.which("yosys-abc")
            script = f'#!/bin/sh\n[ "$3" = version ] && echo "ABC 1.01 (compiled later)" || exec {real} "$@"\n'
            (self.folder / "berkeley-abc").write_text(script)
            (self.folder / "berkeley-abc").chmod(0o755)
            self.env["PATH"] = f"{self.folder}:{self.env['PATH']}"

        self.check(self.COST, install_another, "versions of ABC")

    def test_the_images(self):
        shutil.copy(SOURCE / "tests/flows/tiny.onnx", self.folder / "m.onnx")
        self.write_images(10)
        self.check(self.NETWORK, lambda: self.write_images(20), "data sets")

    def test_the_model(self):
        model = (SOURCE / "tests/flows/tiny.onnx").read_bytes()
        (self.folder / "m.onnx").write_bytes(model)
        self.write_images(10)
        with_doc_string = model + b"\x32\x01x"
        self.check(self.NETWORK, lambda: (self.folder / "m.onnx").write_bytes(with_doc_string), "models")

    def test_a_design_file(self):
        def write(inputs):
            (self.folder / "d.toml").write_text(f'version = 1\ndesign = "apc"\ninputs = {inputs}\n')

        write(4)
        self.check("sweep net --spec d.toml --length 16,32 --measure accuracy", lambda: write(5), "design files")

    def test_the_build_but_not_how_it_is_started(self):
        line = "sweep apc --inputs 4,5 --measure accuracy --shard"
        self.scgen(line + " 1/2 -o 1.json")
        program = pathlib.Path(SCGEN).read_bytes()
        loader = re.search(rb"/lib[\w/]*/ld-linux[\w.-]*", program)[0]
        note = program.index(b"\x03\0\0\0GNU\0") + 8
        for code, content in (0, program + b"padding"), (2, program[:note] + bytes(8) + program[note + 8:]):
            (self.folder / "copy").write_bytes(content)
            command = [loader, "./copy", *line.split(), "2/2", "-o", "2.json"]
            subprocess.run(command, cwd=self.folder, env=self.env, check=True)
            message = self.scgen("merge 1.json 2.json", code).stderr
        self.assertIn("different builds of scgen", message)

    def test_the_first_releases_names_for_the_points_of_a_reproduction_hold(self):
        results = {
            f"estimate feb --adder {adder} --external-select --inputs {inputs} --length 1024 --pooling {pooling}": {
                "values": {"area_um2": inputs}, "notes": [], "error": ""
            }
            for adder in ("mux", "apc") for pooling in ("average", "max") for inputs in (16, 64, 256)
        }
        options = {"figure": "feb-cost", "quick": "true"}
        request = {"command": "reproduce", "design": "", "design_options": {}, "options": options}
        (self.folder / "1.json").write_text(json.dumps({"shard_version": 1, "request": request, "results": results}))
        self.assertEqual([row["area_um2"] for row in self.json("merge 1.json")["feb_cost"]], [16, 64, 256] * 4)

    def test_shards_of_the_first_release_merge_with_each_other_only(self):
        first, second = (str(SOURCE / f"tests/cli/shards/part{i}.json") for i in (1, 2))
        points = json.loads(self.scgen(["merge", first, second, "--format", "json"]).stdout)["points"]
        self.assertEqual([point["inputs"] for point in points], [8, 9, 10, 11])
        self.assertEqual(points[2]["power_uw"], 4.505956889127185)
        self.scgen("sweep apc --inputs 8..11 --shard 2/2 -o new.json")
        self.refused(["merge", first, "new.json"], "different builds of scgen")
