"""The licence of every part of the bundle, and an index that says where each part's source is."""

import shutil
import subprocess
import sys
from pathlib import Path

# Headers and static libraries, which leave no file of their own.
COMPILED_IN = ("opensta-dev", "libeigen3-dev", "nlohmann-json3-dev", "libtomlplusplus-dev", "libxbyak-dev",
               "libfmt-dev")
YOSYS_LICENCES = ("COPYING", "libs/minisat/LICENSE", "libs/bigint/README", "libs/json11/json11.hpp", "libs/sha1/sha1.h")

INTRODUCTION = """\
# The parts of this bundle

scgen is under GPL-3.0-or-later (`../LICENSE`). Every other part is an unchanged file of Debian's, or is
compiled into scgen from Debian's source. `PACKAGE.txt` has its copyright and licence, and `common/` the
texts that those refer to as `/usr/share/common-licenses`. Debian's archive has each source package.
Whoever passes this bundle on must offer scgen's source and theirs, as their licences require.

| Package | Source package | Files in `lib/scgen` |
| --- | --- | --- |
"""


def query(*words: str) -> str:
    return subprocess.run(["dpkg-query", *words], capture_output=True, text=True).stdout


def packages_of(files: dict[str, Path]) -> dict[str, list[str]]:
    """The names of `files`, by the package that they come from."""
    # Debian 12 lists some files of /usr/lib under /lib.
    spellings = {name: {str(f.resolve()), str(f.resolve()).removeprefix("/usr")} for name, f in files.items()}
    lines = query("--search", *(path for paths in spellings.values() for path in paths)).splitlines()
    owners = {line.split(": ")[1]: line.split(":")[0] for line in lines if not line.startswith("diversion")}
    packages: dict[str, list[str]] = {}
    for name, paths in spellings.items():
        if not paths & owners.keys():
            sys.exit(f"scgen: {files[name]} is from no Debian package, so its licence is unknown")
        packages.setdefault(owners[min(paths & owners.keys())], []).append(name)
    return packages


def write_licences(folder: Path, files: dict[str, Path], cells: Path, yosys: Path) -> None:
    shutil.copytree("/usr/share/common-licenses", folder / "common")
    packages = packages_of(files) | {package: ["compiled in"] for package in COMPILED_IN}
    listing = query("--show", "--showformat", "${Package} ${source:Package} ${source:Version}\n", *packages)
    sources = dict(line.split(" ", 1) for line in listing.splitlines())
    notices = {package: Path("/usr/share/doc") / package / "copyright" for package in packages}

    osu = "qflow-tech-osu018"
    packages[osu], sources[osu] = [cells.name], "qflow, of Debian 12"
    beside = cells.with_name("copyright")  # where scripts/setup.sh puts it on Debian 13
    notices[osu] = beside if beside.exists() else Path("/usr/share/doc") / osu / "copyright"
    for package, notice in notices.items():
        shutil.copyfile(notice, folder / f"{package}.txt")

    packages["yosys"] = ["compiled in"]
    sources["yosys"] = "yosys 0.23, of Debian 12, as scripts/build-tools.sh edits it"
    (folder / "yosys.txt").write_bytes(
        b"".join(f"==> {name} <==\n".encode() + (yosys / name).read_bytes() + b"\n" for name in YOSYS_LICENCES)
    )
    rows = (f"| {package} | {sources[package]} | {', '.join(names)} |\n" for package, names in sorted(packages.items()))
    (folder / "README.md").write_text(INTRODUCTION + "".join(rows))
