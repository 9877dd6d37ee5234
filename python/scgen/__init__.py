"""Gate-level Verilog for stochastic-computing neural networks, and its accuracy, area, delay and power.

Each function runs the `scgen` command of its name. Keyword arguments are that command's options, with `_`
for `-`; `print(scgen.run("estimate", "apc", "--help"))` lists them.
"""

from __future__ import annotations

import os

from ._call import call
from ._results import Error, InputError, Report, ScgenWarning

__all__ = [
    "Error", "InputError", "Report", "ScgenWarning", "estimate", "explore", "export", "generate", "merge",
    "report", "reproduce", "run", "simulate", "sram", "sweep", "train",
]


def generate(design: str, **options: object) -> str:
    """A design as gate-level Verilog. With `output`, that file gets it and the result is empty."""
    return call([design], options, reports=False).text


def simulate(design: str, **options: object) -> Report:
    """A block's error against its ideal function, or a network's on images."""
    return call(["simulate", design], options, reports=True)


def estimate(design: str | None = None, **options: object) -> Report:
    """Area, delay and power of a design, or of the files in `verilog`."""
    return call(["estimate"] if design is None else ["estimate", design], options, reports=True)


def report(design: str, **options: object) -> Report:
    """A design's accuracy and cost together."""
    return call(["report", design], options, reports=True)


def export(design: str, **options: object) -> Report:
    """Writes netlists, constraints, a testbench and scripts for other tools to the folder `out`."""
    return call(["export", design], options, reports=True)


def sweep(design: str, **options: object) -> Report:
    """Accuracy and cost for every combination of the options that are lists."""
    return call(["sweep", design], options, reports=True)


def explore(design: str, **options: object) -> Report:
    """The Pareto front of a network."""
    return call(["explore", design], options, reports=True)


def reproduce(**options: object) -> Report:
    """The paper's tables and figures beside scgen's."""
    return call(["reproduce"], options, reports=True)


def merge(*shards: str | os.PathLike[str], **options: object) -> Report:
    """The report of a study that ran in shards."""
    return call(["merge", *shards], options, reports=True)


def train(design: str, **options: object) -> Report:
    """Trains a network's weights for its circuit, with PyTorch, and writes them to `out`."""
    return call(["train", design], options, reports=True)


def sram(**options: object) -> Report:
    """Area, access time, energy and leakage of an SRAM."""
    return call(["sram"], options, reports=True)


def run(*words: str | os.PathLike[str], **options: object) -> str:
    """What any command line prints."""
    return call(words, options, reports=False).text
