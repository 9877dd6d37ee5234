"""The bundle and the wheel of the build under test, packed once."""

import atexit
import functools
import pathlib
import subprocess
import sys
import tempfile

from harness import SCGEN, SOURCE


@functools.cache
def packed():
    folder = tempfile.TemporaryDirectory()
    atexit.register(folder.cleanup)
    words = [sys.executable, "-B", SOURCE / "packaging/bundle.py", pathlib.Path(SCGEN).parent, folder.name]
    subprocess.run(words, check=True, umask=0o077)
    return pathlib.Path(folder.name)


def archive():
    return next(packed().glob("scgen-*-linux-x86_64.tar.gz"))


def wheel():
    return next(packed().glob("scgen-*.whl"))
