"""Results that come back from a shard file or from the cache."""

import json
import pathlib
import re

from harness import ScgenTest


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
        cells = pathlib.Path("/usr/share/qflow/tech/osu018/osu018_stdcells.lib").read_text()
        (self.folder / "top.lib").write_text("include_file (cells.lib);")
        areas = []
        for exponent in ("", "e1"):
            (self.folder / "cells.lib").write_text(re.sub(r"(area : \d+)", rf"\g<1>{exponent}", cells))
            areas.append(self.json("sweep apc --inputs 4 --measure cost --liberty top.lib")["points"][0]["area_um2"])
        self.assertEqual(areas[1], 10 * areas[0])
