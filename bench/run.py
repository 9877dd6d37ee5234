#!/usr/bin/env python3
"""Measures scgen against its speed, memory and quality targets. Run ./test.sh once first.

usage: bench/run.py [generate] [counters] [estimate] [layout] [roll_up] [fold] [release] [simulate] [explore] [bundle]
Runs all of them by default, and exits with 1 if a target is missed. `release` builds release e1b7bd0
under build/ from the git history, unless $SCGEN_RELEASE names its program.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

BENCH = Path(__file__).resolve().parent
BUILD = BENCH.parent / "build"
DATA = Path(os.environ.get("XDG_DATA_HOME", Path.home() / ".local/share")) / "scgen"
NANGATE45 = DATA / "liberty/nangate45/NangateOpenCellLibrary_typical.lib"
RELEASE = "e1b7bd0"
START = Path.cwd()

missed: list[str] = []


@dataclass
class Run:
    seconds: float
    peak_mb: float  # of the largest process
    output: str
    cpu_seconds: float  # of all processes


def run(*words: str | Path) -> Run:
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(words, stdout=output, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status != 0:
            sys.exit(f"failed: {' '.join(map(str, words))}")
        output.seek(0)
        return Run(seconds, usage.ru_maxrss / 1024, output.read(1 << 24), usage.ru_utime + usage.ru_stime)


def scgen(line: str) -> Run:
    return run(BUILD / "scgen", *line.split())


def show(what: str, value: float, unit: str, at_most: float | None = None, at_least: float | None = None) -> None:
    met = (at_most is None or value <= at_most) and (at_least is None or value >= at_least)
    target = f"at most {at_most:g}" if at_most else f"at least {at_least:g}" if at_least else ""
    print(f"{what:58} {value:10.4g} {unit:6} {target}{'' if met else '  MISSED'}", flush=True)
    if not met:
        missed.append(what)


def show_growth(command: str, inputs: int) -> None:
    small, large = (scgen(f"{command} --inputs {n}") for n in (inputs, 10 * inputs))
    show(f"{command}, {inputs} to {10 * inputs} inputs: time", large.seconds / small.seconds, "x", at_most=15)
    show(f"{command}, {inputs} to {10 * inputs} inputs: memory", large.peak_mb / small.peak_mb, "x", at_most=15)


def generate() -> None:
    show_growth("apc", 25_000)
    show("apc --inputs 256", 1000 * min(scgen("apc --inputs 256").seconds for _ in range(5)), "ms", at_most=50)
    show("lenet5 --config 6", scgen("lenet5 --config 6").seconds, "s", at_most=10)


def counters() -> None:
    """Ours against stock Yosys on a behavioural sum, both timed and measured by scgen."""
    for n in (16, 64, 256, 1024):
        terms = " + ".join(f"a[{i}]" for i in range(n))
        Path("sum.v").write_text(
            f"module top(input [{n - 1}:0] a, output [{n.bit_length() - 1}:0] y); assign y = {terms}; endmodule"
        )
        Path("cells.lib").write_bytes(NANGATE45.read_bytes())
        script = "synth -top top; abc -liberty cells.lib; opt_clean -purge; write_verilog -noattr peer.v"
        run("yosys", "-q", "-p", script, "sum.v")
        peer = json.loads(scgen("estimate --verilog peer.v --format json").output)
        print(f"{n} inputs: Yosys gives {peer['area_um2']:.1f} um2 and {peer['critical_path_ns']:.2f} ns")
        for name, flag, limit in (("APC", "", 650), ("exact counter", "--exact", 1100)):
            ours = json.loads(scgen(f"estimate apc --inputs {n} {flag} --format json").output)
            show(f"  {name}: area", ours["area_um2"], "um2", at_most=limit if n == 256 else None)
            for key, label in (("area_um2", "area"), ("critical_path_ns", "delay")):
                show(f"  {name}: {label} against Yosys", ours[key] / peer[key], "x", at_most=1)


def estimate() -> None:
    cold, cached = (scgen("estimate lenet5 --config 6") for _ in range(2))
    show("estimate lenet5 --config 6, cold", cold.seconds, "s", at_most=120)
    show("estimate lenet5 --config 6, cached", cached.seconds, "s", at_most=5)
    show("estimate lenet5 --config 6, memory", cold.peak_mb, "MB", at_most=2048)
    show_growth("estimate apc", 2_000)


def layout() -> None:
    plain, placed = (scgen(f"estimate lenet5 --config 6 --no-cache --level {x}") for x in ("synthesis", "layout"))
    show("estimate lenet5 --config 6 --level layout, cold", placed.seconds, "s", at_most=120)
    show("  against --level synthesis", placed.seconds / plain.seconds, "x", at_most=10)
    show("  memory", placed.peak_mb, "MB", at_most=4096)
    show_growth("estimate inner-product --level layout", 3_000)


def roll_up() -> None:
    """Against the same network as one netlist."""
    for network in (
        "10x10,c3k3p2,f11,f10 --layers apc --pooling max --length 128",
        "12x12,c5k3p2,f20,f10 --layers split --storage fixed --length 32",
        "16x16,c6k5p2,f64,f10 --layers split --weight-bits 4 --sng weighted --pooling select --length 32",
    ):
        for level in "timed", "layout":
            line = f"estimate net --topology {network} --level {level} --format json"
            rolled, flat = (json.loads(scgen(line + how).output) for how in ("", " --flat"))
            print(f"{network}, {level}: {flat['cells']} cells")
            for key in "power_uw", "area_um2", "critical_path_ns", "wire_length_um":
                if key in flat:
                    error = 100 * (rolled[key] / flat[key] - 1)
                    show(f"  {key}: off by {error:+.1f}%", abs(error), "%", at_most=10 if key == "power_uw" else None)


def fold() -> None:
    large = (
        "net --topology 32x32x3,c96k3,c96k3p2,c192k3,c192k3p2,f512,f10 --weight-bits 4 --length 32"
        " --storage macro --fold 100,196,144,100,64,1"
    )
    runs = scgen(large), scgen(f"estimate {large}")
    show("127 million products, folded: generate and estimate", sum(one.seconds for one in runs), "s", at_most=600)
    show("  memory", max(one.peak_mb for one in runs), "MB", at_most=8192)
    whole = scgen("simulate lenet5 --config chip-folded")
    show("simulate lenet5 --config chip-folded, 10,000 images", whole.seconds, "s", at_most=60)


def verilator_cycles_per_s() -> float:
    scgen("feb --inputs 500 --top block -o block.v")
    options = "--cc --exe --build -j 0 -O3 --x-assign fast --x-initial fast -CFLAGS -march=native"
    run("verilator", *options.split(), "-MAKEFLAGS", "OPT_FAST=-O2", "block.v", BENCH / "verilator_peer.cc")
    return float(run("obj_dir/Vblock").output)


def released_program() -> Path:
    if named := os.environ.get("SCGEN_RELEASE"):
        return START / named
    source = BUILD / f"release-{RELEASE}"
    if not (source / "build/scgen").exists():
        source.mkdir(exist_ok=True)
        run("git", "-C", BENCH.parent, "archive", "-o", source / "source.tar", RELEASE)
        run("tar", "-C", source, "-xf", source / "source.tar")
        run("cmake", "-S", source, "-B", source / "build", "-G", "Ninja", "-DSCGEN_ESTIMATE=OFF", "-DSCGEN_TESTS=OFF")
        run("ninja", "-C", source / "build", "scgen")
    return source / "build/scgen"


def release() -> None:
    """`simulate` against the release's. They take turns, and the fastest run of each counts."""
    programs = BUILD / "scgen", released_program()
    for options, whole in (("6", True), ("11", True), ("6 --images 64 --length 1024", False)):
        line = f"simulate lenet5 --config {options}"
        turns = [[run(each, *line.split(), "--scores", "--format", "json") for each in programs] for _ in range(2)]
        ours, theirs = (min((turn[side] for turn in turns), key=lambda one: one.seconds) for side in (0, 1))
        if json.loads(ours.output)["scores"] != json.loads(theirs.output)["scores"]:
            sys.exit(f"the scores differ from the release's in: {line}")
        show(line, ours.seconds, "s", at_most=60)
        show("  faster than the release, with the same scores", theirs.seconds / ours.seconds, "x", at_least=2)
        show("  likewise in processor time", theirs.cpu_seconds / ours.cpu_seconds, "x")
        show("  memory", ours.peak_mb, "MB", at_most=1000 if whole else None)


def simulate() -> None:
    few, batch = (
        run("env", "SCGEN_JOBS=1", BUILD / "scgen", *f"simulate lenet5 --config 6 --length 4096 --images {n}".split())
        for n in (64, 512)
    )
    show("64 images against a batch of 512, at 4,096 bits", few.cpu_seconds / batch.cpu_seconds, "x", at_most=0.75)
    peer = verilator_cycles_per_s()
    show("Verilator, 500-input APC-Max-Btanh", 1e9 / peer, "ns")
    results = [json.loads(line) for line in run(BUILD / "bench/simulator_bench").output.splitlines()]
    for ours in results:
        isa, cycle_s, peak = ours["isa"], ours["lenet5_cycle_s"], ours["peak_operations_per_s"]
        least = 100 if ours is results[-1] else None
        show(f"  {isa}: throughput against it", ours["block_cycles_per_s"] / peer, "x", at_least=least)
        show(f"  {isa}: the same without copying the inputs", ours["block_steps_per_s"] / peer, "x")
        show(f"  {isa}: LeNet5, a cycle of {ours['lanes']} images", 1000 * cycle_s, "ms")
        if peak > 0:
            show(f"  {isa}: the core's limit, in registers", peak / 1e9, "G/s")
        for what, key in ("of the netlist", "lenet5_operations"), ("executed", "lenet5_executed"):
            show(f"  {isa}: vector operations {what}", ours[key] / 1e6, "M")
            if peak > 0:
                show(f"  {isa}:   their share of the limit", 100 * ours[key] / cycle_s / peak, "%")


def explore() -> None:
    """With a cache of its own, so that it is cold whatever ran before."""
    cold = run("env", "SCGEN_JOBS=2", "SCGEN_CACHE=cold", BUILD / "scgen", *"explore lenet5 --format json".split())
    report = json.loads(cold.output)
    show("explore lenet5, cold, on two cores", cold.seconds / 60, "min", at_most=15)
    show("  processor time", cold.cpu_seconds / 60, "min")
    show("  memory", cold.peak_mb, "MB")
    show(f"  points on the front, of {len(report['front'] + report['others'])}", len(report["front"]), "", at_least=1)


def bundle() -> None:
    """Processor time against the source build. They take turns, and the fastest run of each counts."""
    run(BENCH.parent / "scripts/bundle.sh")
    archive = next(BUILD.glob("scgen-*-linux-x86_64.tar.gz"))
    show("the bundle", archive.stat().st_size / 1e6, "MB", at_most=100)
    run("tar", "-xf", archive)
    programs = next(Path.cwd().glob("scgen-*/bin/scgen")), BUILD / "scgen"
    for line, turns in (
        ("apc --inputs 256", 50),
        ("estimate apc --inputs 256 --no-cache", 5),
        ("sweep apc --inputs 16,32 --measure accuracy --no-cache --format html", 10),
        ("estimate lenet5 --config 6 --no-cache", 2),
        ("simulate lenet5 --config 6", 2),
    ):
        runs = [[run(program, *line.split()) for program in programs] for _ in range(turns)]
        if runs[0][0].output != runs[0][1].output:
            sys.exit(f"the bundle and the source build differ in: {line}")
        ours, source = (min(turn[side].cpu_seconds for turn in runs) for side in (0, 1))
        show(f"  {line[:55]}", ours / source, "x", at_most=1.1)


def main() -> int:
    every = generate, counters, estimate, layout, roll_up, fold, release, simulate, explore, bundle
    groups = {group.__name__: group for group in every}
    if not set(sys.argv[1:]) <= set(groups):
        sys.exit(__doc__)
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(f"{processor[1] if processor else 'unknown processor'}, {len(os.sched_getaffinity(0))} cores")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ["SCGEN_CACHE"] = str(Path(folder) / "cache")
        for name in sys.argv[1:] or groups:
            groups[name]()
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
