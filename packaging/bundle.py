"""Packs a build, with the tools and libraries of this machine, as the bundle and the wheel.

usage: bundle.py BUILD_FOLDER OUTPUT_FOLDER        (scripts/bundle.sh runs it)
"""

import hashlib
import platform
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

from licences import write_licences

PACKAGING = Path(__file__).resolve().parent
SOURCE = PACKAGING.parent
FONT = Path("/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf")
OSU018 = "share/qflow/tech/osu018/osu018_stdcells.lib"
SUMMARY = "Gate-level generator for stochastic-computing neural networks"


def output_of(*words: str | Path) -> str:
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


def first_present(*paths: str) -> Path:
    for path in map(Path, paths):
        if path.exists():
            return path
    sys.exit(f"scgen: the bundle needs {' or '.join(paths)}; run scripts/bundle.sh")


def libraries_of(program: Path) -> dict[str, Path]:
    """By their names in the bundle, the loader included. The environment has no say in which they are."""
    listing = output_of("env", "-i", "ldd", program)
    if "not found" in listing:
        sys.exit(f"scgen: {program} lacks a library:\n{listing}")
    loaders = {"scgen-loader": Path(path) for path in re.findall(r"^\s*(/\S+) \(", listing, re.M)}
    return loaders | {name: Path(path) for name, path in re.findall(r"(\S+) => (/.+) \(", listing)}


def copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(source, target)


def files_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file())


def checksum(folder: Path) -> str:
    lines = (f"{hashlib.sha256(f.read_bytes()).hexdigest()} {f.relative_to(folder)}\n" for f in files_in(folder))
    return hashlib.sha256("".join(lines).encode()).hexdigest()


def assemble(build: Path, folder: Path) -> None:
    """There are no links in it, which a wheel could not hold."""
    # Not lib/ itself: unpacked into ~/.local, the C library would be on many a user's LD_LIBRARY_PATH.
    private = folder / "lib/scgen"
    tools = {
        "abc": first_present("/usr/bin/berkeley-abc", "/usr/bin/yosys-abc"),
        "gnuplot": first_present("/usr/bin/gnuplot-nox", "/usr/bin/gnuplot"),
    }
    cells = first_present(f"/usr/{OSU018}", f"/usr/local/{OSU018}")
    borrowed = tools | {f"fonts/{FONT.name}": FONT}
    for program in (build / "scgen", *tools.values()):
        borrowed |= libraries_of(program)
    for name, source in (borrowed | {cells.name: cells}).items():
        copy(source, private / name)
    for name in tools:
        copy(PACKAGING / "run-tool.sh", private / f"run-{name}")
    for source, name in (
        (build / "scgen", "lib/scgen/scgen"),
        (PACKAGING / "fonts.conf", "lib/scgen/fonts.conf"),
        (build / "packaging/scgen_launcher", "bin/scgen"),
        (SOURCE / "scripts/fetch-data.sh", "bin/scgen-fetch-data"),
        (build / "cli/scgen.1", "share/man/man1/scgen.1"),
        (build / "cli/scgen.bash", "share/bash-completion/completions/scgen"),
        (SOURCE / "README.md", "share/doc/scgen/README.md"),
        (SOURCE / "LICENSE", "share/doc/scgen/LICENSE"),
    ):
        copy(source, folder / name)
    for name in ("docs", "examples"):
        shutil.copytree(SOURCE / name, folder / "share/doc/scgen" / name)
    output_of("strip", private / "scgen", folder / "bin/scgen")
    yosys = Path(output_of("bash", SOURCE / "scripts/build-tools.sh").strip()) / "yosys"
    write_licences(folder / "share/doc/scgen/licences", borrowed, cells, yosys)

    programs = {"scgen", "scgen-fetch-data", "scgen-loader", *tools, *(f"run-{name}" for name in tools)}
    for path in (folder, *folder.rglob("*")):  # whatever the umask is, others can use it
        is_program = path.name in programs and path.parent in (private, folder / "bin")
        path.chmod(0o755 if path.is_dir() or is_program else 0o644)
    # It is part of every cache key, since ABC and the libraries decide results too.
    identity = private / "scgen-bundle-id"
    identity.write_text(checksum(folder) + "\n")
    identity.chmod(0o644)


def write_archive(folder: Path) -> Path:
    archive = folder.with_name(folder.name + ".tar.gz")
    output_of("tar", "--sort=name", "--owner=0", "--group=0", "--numeric-owner", "--force-local", "-czf", archive,
              "-C", folder.parent, folder.name)
    return archive


def write_wheel(folder: Path, version: str) -> Path:
    """Moves the bundle into the Python package."""
    tree = folder.with_name("wheel")
    shutil.copytree(SOURCE / "python/scgen", tree / "scgen", ignore=shutil.ignore_patterns("__pycache__"))
    folder.rename(tree / "scgen/_bundle")
    info = tree / f"scgen-{version}.dist-info"
    copy(SOURCE / "LICENSE", info / "LICENSE")
    (info / "METADATA").write_text(
        f"Metadata-Version: 2.1\nName: scgen\nVersion: {version}\nSummary: {SUMMARY}\n"
        "License: GPL-3.0-or-later\nRequires-Python: >=3.8\nDescription-Content-Type: text/markdown\n\n"
        + (SOURCE / "docs/python.md").read_text(encoding="utf-8"),
        encoding="utf-8",
    )
    # It needs no C library of the host's, so no manylinux version applies.
    (info / "WHEEL").write_text(
        "Wheel-Version: 1.0\nGenerator: scgen\nRoot-Is-Purelib: false\nTag: py3-none-linux_x86_64\n"
    )
    (info / "entry_points.txt").write_text(
        "[console_scripts]\nscgen = scgen._program:main\nscgen-fetch-data = scgen._program:fetch_data\n"
    )
    output_of(sys.executable, "-m", "wheel", "pack", "--dest-dir", tree.parent, tree)
    return next(tree.parent.glob("*.whl"))


def main(build: Path, output: Path) -> None:
    if platform.machine() != "x86_64":
        sys.exit(f"scgen: the bundle is for x86-64, and this machine is {platform.machine()}")
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # and so cleans up
    version = output_of(build / "scgen", "--version").split()[1]
    with tempfile.TemporaryDirectory(dir=output, prefix="bundle-") as scratch:
        folder = Path(scratch) / f"scgen-{version}-linux-x86_64"
        assemble(build, folder)
        files = [write_archive(folder), write_wheel(folder, version)]
        for older in (*output.glob("scgen-*-linux-x86_64.tar.gz"), *output.glob("scgen-*.whl")):
            older.unlink()
        for file in files:
            print(f"{output / file.name}: {file.stat().st_size / 1e6:.0f} MB")
            file.rename(output / file.name)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve())
