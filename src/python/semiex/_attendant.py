"""What Python does while the library works: it handles Ctrl-C, and shows the progress."""

import atexit
import os
import sys
import threading
import time
from collections.abc import Callable
from typing import TypeAlias

from semiex._errors import InputError

Progress: TypeAlias = bool | Callable[[float | None], object] | None

_QUIET_SECONDS = 0.5
_BAR_WIDTH = 40

_daemons_at_work: set["Attendant"] = set()
_is_exiting = threading.Event()


def _is_watched() -> bool:
    is_a_terminal = getattr(sys.stderr, "isatty", bool)
    return "ipykernel" in sys.modules or bool(is_a_terminal())


class Attendant:
    """The library calls it now and then. What it raises ends the work."""

    def __init__(self, progress: Progress = False) -> None:
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise InputError("progress is True, False, or a function of the fraction that is done")
        self._progress = progress
        self._began = time.monotonic()
        self._line = ""

    def __enter__(self) -> "Attendant":
        if threading.current_thread().daemon:
            _daemons_at_work.add(self)
        self._leave_if_exiting()
        return self

    def __exit__(self, *_: object) -> None:
        _daemons_at_work.discard(self)
        if self._line:
            print(f"\r{'':{len(self._line)}}", end="\r", file=sys.stderr, flush=True)

    def __call__(self, fraction: float | None) -> None:
        self._leave_if_exiting()
        seconds = time.monotonic() - self._began
        if callable(self._progress):
            self._progress(fraction)
        elif seconds > _QUIET_SECONDS and (
            _is_watched() if self._progress is None else self._progress
        ):
            line = f"{seconds:.0f} s"
            if fraction is not None:
                bar = "#" * int(fraction * _BAR_WIDTH)
                line = f"[{bar:{_BAR_WIDTH}}] {100 * fraction:3.0f} %, {line}"
            if line != self._line:
                print(f"\r{line}", end="", file=sys.stderr, flush=True)
                self._line = line

    def _leave_if_exiting(self) -> None:
        if _is_exiting.is_set() and self in _daemons_at_work:
            _daemons_at_work.discard(self)
            raise SystemExit


@atexit.register
def _recall_daemon_threads() -> None:
    """One that is still in the library when Python ends would crash the process."""
    _is_exiting.set()
    while _daemons_at_work:
        time.sleep(0.01)


os.register_at_fork(after_in_child=_daemons_at_work.clear)
