"""From keyword arguments to the command line. Only the program knows which options there are."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Protocol, SupportsFloat, runtime_checkable

from ._results import InputError


@runtime_checkable
class OnnxModel(Protocol):
    """Such as `onnx.ModelProto`."""

    def SerializeToString(self) -> bytes:
        """The bytes of its file."""


def _stored(model: OnnxModel, scratch: Path) -> Path:
    """A file that is named by its content and outlives the call, since reports and design files name it."""
    content = model.SerializeToString()
    name = hashlib.sha256(content).hexdigest()[:32] + ".onnx"
    caches = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    folder = Path(os.environ.get("SCGEN_CACHE") or os.path.join(caches, "scgen")).absolute() / "models"
    partial = folder / f"{scratch.name}.part"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(content)
            return partial.replace(folder / name)
        finally:
            partial.unlink(missing_ok=True)
    except OSError:  # a read-only or full cache does not cost the result
        (scratch / name).write_bytes(content)
        return scratch / name


def _spelling(name: str, value: object, scratch: Path, separator: str = "\n") -> str:
    """The program takes one value a line as a list, a repeated option or a sweep, as suits the option."""
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, OnnxModel):
        return str(_stored(value, scratch))
    if isinstance(value, Mapping):
        return separator.join(f"{key}={_spelling(name, item, scratch)}" for key, item in value.items())
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return separator.join(_spelling(name, item, scratch, ",") for item in value)
    if isinstance(value, SupportsFloat):
        return str(value).lower()
    raise TypeError(
        f"{name} takes text, a number, a path, an ONNX model or a list of those, not {type(value).__name__}"
    )


def arguments(options: Mapping[str, object], scratch: Path) -> list[str]:
    texts = {name: _spelling(name, value, scratch) for name, value in options.items() if value is not None}
    for name, text in texts.items():
        if not text:
            raise InputError(f"{name} is empty; give it a value, or None to leave it out")
    return [f"--{name.replace('_', '-')}={text}" for name, text in texts.items()]
