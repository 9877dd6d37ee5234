"""One run of the program."""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path

from ._arguments import arguments
from ._program import BIN, environment
from ._results import Error, InputError, Report, ScgenWarning

_PREFIX = "scgen: "
_WARNING = "warning: "
_BAD_INPUT = 2


def _execute(words: Sequence[str], output: Path) -> tuple[int, list[str]]:
    """The exit code and scgen's messages. Other lines, such as the progress of training, are passed on."""
    messages = []
    with output.open("wb") as stdout, subprocess.Popen(
        [os.path.join(BIN, "scgen"), *words],
        stdin=subprocess.DEVNULL,
        stdout=stdout,
        stderr=subprocess.PIPE,
        env=environment(),
        encoding="utf-8",
        errors="replace",
    ) as process:
        try:
            for line in process.stderr or ():
                if line.startswith(_PREFIX):
                    messages.append(line[len(_PREFIX) :].rstrip("\n"))
                else:
                    sys.stderr.write(line)
            return process.wait(), messages
        except BaseException:
            process.terminate()  # not kill: it stops its workers and removes its partial files
            process.wait()
            raise


def _error(code: int, messages: Sequence[str]) -> Error:
    if code < 0:
        return Error(f"scgen was stopped: {signal.strsignal(-code)}")
    causes = [message for message in messages if not message.startswith(_WARNING)] or messages
    return (InputError if code == _BAD_INPUT else Error)("\n".join(causes) or f"scgen ended with exit code {code}")


def call(words: Sequence[str | os.PathLike[str]], options: Mapping[str, object], reports: bool) -> Report:
    """Unless the command `reports`, the result has only its text."""
    with tempfile.TemporaryDirectory(prefix="scgen-") as folder:
        printed, data, page = (Path(folder, name) for name in ("stdout", "report.json", "report.html"))
        line = [os.fspath(word) for word in words] + arguments(options, Path(folder))
        code, messages = _execute(line + ([f"--also={data}", f"--also={page}"] if reports else []), printed)
        report = Report()
        report.text = printed.read_bytes().decode(errors="replace")
        if data.exists() and page.exists():
            report.update(json.loads(data.read_bytes()))
            report.html = page.read_bytes().decode()
    if code != 0:
        error = _error(code, messages)
        error.report = report or None
        raise error
    for message in messages:
        warnings.warn(message[len(_WARNING) :] if message.startswith(_WARNING) else message, ScgenWarning, stacklevel=3)
    return report
