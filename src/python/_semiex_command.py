"""Starts the command that the package carries. It stands apart, so as not to wait for NumPy."""

import importlib.util
import os
import signal
import sys
from pathlib import Path
from typing import NoReturn


def main() -> NoReturn:
    package = importlib.util.find_spec("semiex")
    if package is None or package.origin is None:
        sys.exit("semiex: the package that has this command is missing; install it again")
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and would pass that on.
    os.execv(Path(package.origin).parent / "lib" / "semiex", ["semiex", *sys.argv[1:]])
