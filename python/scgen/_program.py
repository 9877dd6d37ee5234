"""The bundle inside this package, and the commands that pip installs for it."""

from __future__ import annotations

import importlib.util
import os
import signal
import sys
from typing import NoReturn

BIN = os.path.join(os.path.dirname(os.path.abspath(__file__)), "_bundle", "bin")


def environment() -> dict[str, str]:
    """`train` gets this Python's PyTorch, whether or not its virtual environment is activated."""
    if "SCGEN_PYTHON" in os.environ or not ("torch" in sys.modules or importlib.util.find_spec("torch")):
        return dict(os.environ)
    return {**os.environ, "SCGEN_PYTHON": sys.executable}


def _become(name: str) -> NoReturn:
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and the program would inherit that
    os.execve(os.path.join(BIN, name), [name, *sys.argv[1:]], environment())


def main() -> NoReturn:
    _become("scgen")


def fetch_data() -> NoReturn:
    _become("scgen-fetch-data")
