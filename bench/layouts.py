#!/usr/bin/env python3
"""Holds --level layout against real layouts, and fits its one constant, the repeaters' effort.

usage: bench/layouts.py [FOLDER]     (default: tests/reference/layout, which has the six smaller ones)
Each layout is given the effort that suits the others best. Exits with 1 if it then misses a target.
"""

import csv
import json
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
EFFORTS = (0.35, 0.5, 0.7, 1.0)  # about half a size of buffer apart
# Our key and the reference's; then the error allowed at the stages routed and placed.
FIGURES = {
    "power": ("power_uw", "total_uw", {"routed": 0.10, "placed": 0.15}),
    "area": ("area_um2", "area_um2", {"routed": 0.05, "placed": 0.10}),
    "path": ("critical_path_ns", "critical_path_ns", {"routed": 0.10, "placed": 0.20}),
    "wire": ("wire_length_um", "wire_length_um", {"routed": 0.25, "placed": 0.25}),
}

Row = dict[str, str]
Errors = dict[str, float]


def errors_of(netlist: Path, row: Row, effort: float) -> Errors:
    command = [str(ROOT / "build/scgen"), "estimate", "--verilog", str(netlist), "--level", "layout"]
    options = ["--repeater-effort", str(effort), "--format", "json"]
    ours = json.loads(subprocess.run(command + options, capture_output=True, check=True).stdout)
    return {name: ours[key] / float(row[column]) - 1 for name, (key, column, _) in FIGURES.items()}


def shares_of_targets(errors: Errors, row: Row) -> list[float]:
    return [abs(errors[name]) / allowed[row["stage"]] for name, (_, _, allowed) in FIGURES.items()]


def main() -> int:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "tests/reference/layout"
    with (folder / "expected.csv").open() as table:
        rows = {row["netlist"]: row for row in csv.DictReader(table) if (folder / f"{row['netlist']}.v.gz").exists()}
    errors = {
        (name, effort): errors_of(folder / f"{name}.v.gz", row, effort)
        for name, row in rows.items()
        for effort in EFFORTS
    }

    def fitted(names: list[str]) -> float:
        return min(EFFORTS, key=lambda e: sum(s**2 for n in names for s in shares_of_targets(errors[n, e], rows[n])))

    print(f"effort fitted to all: {fitted(list(rows))}")
    print(f"{'left out':14} {'effort':>6}", *(f"{figure:>7}" for figure in FIGURES))
    missed = False
    for name, row in rows.items():
        effort = fitted([other for other in rows if other != name])
        miss = max(shares_of_targets(errors[name, effort], row)) > 1
        missed |= miss
        print(f"{name:14} {effort:6}", *(f"{e:+7.1%}" for e in errors[name, effort].values()), "MISSED" if miss else "")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
