"""What can go wrong."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from semiex._results import Record


class InputError(ValueError):
    """A problem, a method or an option cannot be used. The message is that of the command."""


class OutputError(InputError, OSError):
    """A file that was asked for cannot be written."""


class IntegrationError(RuntimeError):
    """A step has failed.

    ``step`` is its number, ``t`` its start, and ``state`` the last good one. ``samples`` has the
    columns of the run up to there.
    """

    step: int
    t: Any
    state: Record
    samples: Record


class ResultWarning(RuntimeWarning):
    """A reason to doubt a result, or a part of it that could not be had."""
