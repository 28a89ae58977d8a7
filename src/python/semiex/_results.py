"""A command's JSON and CSV, as numbers and arrays."""

from __future__ import annotations

import functools
import json
from typing import TYPE_CHECKING, Any

import mpmath
import numpy as np
from numpy.typing import NDArray

from semiex import _numbers, _text
from semiex._files import preformatted

if TYPE_CHECKING:
    from semiex._core import Column


def _absent(name: str, keys: Any) -> AttributeError:
    known = [key for key in keys if not key.startswith("_")]
    return AttributeError(f"there is no {name!r} in this result; it has {', '.join(known[:40])}")


def _name_of(key: Any) -> Any:
    """The variable q[3] is called q3."""
    return _text.formula(key).replace("[", "").removesuffix("]") if _text.is_sympy(key) else key


class Record(dict[str, Any]):
    """A dict whose keys are attributes too. A SymPy symbol stands for its name."""

    def __getattr__(self, name: str) -> Any:
        if name not in self or name.startswith("_"):  # A variable must not pass for a protocol.
            raise _absent(name, self)
        return self[name]

    def __missing__(self, key: Any) -> Any:
        if not _text.is_sympy(key):
            raise KeyError(key)
        return self[_name_of(key)]

    def __contains__(self, key: Any) -> bool:
        return super().__contains__(_name_of(key))

    def get(self, key: Any, default: Any = None) -> Any:
        return super().get(_name_of(key), default)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]


class Result:
    """What a command has found. It prints as the command does.

    Its attributes are the keys of the command's JSON. One that was not asked for is absent.
    """

    columns: Record
    """The columns of the command's CSV, as arrays, which ``pandas.DataFrame`` takes."""
    samples: Record
    """Another name for ``columns``."""
    error: Record
    """Another name for ``state_error``."""
    warnings: list[str]
    """Each has been issued as a ResultWarning."""
    notes: list[str]
    """Where the work has departed from what was asked, as when dt shrinks to fit."""
    _text: str

    def __getattr__(self, name: str) -> Any:
        raise _absent(name, vars(self))

    def __repr__(self) -> str:
        notes = [f"note: {note}\n" for note in self.notes]
        warnings = [f"warning: {warning}\n" for warning in self.warnings]
        return "".join([*notes, *warnings, self._text]).rstrip("\n")

    def _repr_html_(self) -> str:
        return preformatted(repr(self))


class Reader:
    """For results of so many digits, where zero stands for those of double."""

    def __init__(self, digits: int) -> None:
        self._digits = digits
        self._decoder = json.JSONDecoder(object_hook=self._object)

    def number(self, text: str) -> Any:
        return (
            _numbers.to_mpf(text, self._digits) if self._digits else _numbers.to_float_or_mpf(text)
        )

    def document(self, text: str) -> Record:
        document: Record = self._decoder.decode(text)
        return document

    def columns(self, columns: list[Column]) -> Record:
        return Record({column[0]: self._column(column) for column in columns})

    def _object(self, entries: dict[str, Any]) -> Any:
        if "#" in entries:
            return self.number(entries["#"])
        for key, value in entries.items():
            if type(value) is list:
                entries[key] = _as_array(value)
        return Record(entries)

    def _column(self, column: Column) -> NDArray[Any]:
        _, kind, cells = column
        if isinstance(cells, bytearray):
            return (
                np.frombuffer(cells).astype(np.int64) if kind == "count" else np.frombuffer(cells)
            )
        if kind == "truth":
            return np.array([cell == "true" for cell in cells], dtype=bool)
        if kind == "number":
            return np.array([_numbers.to_mpf(cell, self._digits) for cell in cells], dtype=object)
        return np.array(cells, dtype=object)


reader_for = functools.cache(Reader)


def _as_array(values: list[Any]) -> Any:
    """A list of numbers, or of rows of them; any other stays as it is."""
    first = values[0] if values else None
    return np.array(values) if isinstance(first, float | mpmath.mpf | list) else values
