"""Python's values as the text of formulas, options and TOML."""

import json
import math
import numbers
import os
import re
import sys
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import Any

import mpmath
import numpy as np

from semiex import _numbers
from semiex._errors import InputError

_UNFIT = re.compile("[\0\ud800-\udc7f\udd00-\udfff]")
_DEEPEST = 8  # A file has lists within lists within a table.


def is_sympy(value: object) -> bool:
    # A user who has not imported SymPy has none of its objects, and need not have it at all.
    return "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Basic)


def _finite(text: str) -> str:
    if text.lstrip("+-")[:1].isalpha():
        raise InputError(f"{text} is not a finite number")
    return text


def formula(value: Any) -> str:
    """One number, name, formula or path."""
    if isinstance(value, float):  # The usual case comes first.
        text = float.__repr__(value)
        return text if math.isfinite(value) else _finite(text)
    if isinstance(value, str):
        if unfit := _UNFIT.search(value):
            raise InputError(f"{value[:60]!r} has the character {unfit[0]!r}, which no text may")
        return value
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if is_sympy(value):
        from semiex._sympy import printed

        return printed(value)
    if isinstance(value, numbers.Rational):
        top, bottom = (Decimal(int(whole)) for whole in (value.numerator, value.denominator))
        return f"{top}" if bottom == 1 else f"{top}/{bottom}"
    if isinstance(value, np.floating):
        return _finite(np.format_float_scientific(value, trim="-"))
    if isinstance(value, Decimal):
        return _finite(str(value))
    if hasattr(value, "_mpf_"):
        return _finite(_numbers.exact_text(value._mpf_))
    if isinstance(value, os.PathLike):
        return formula(os.fsdecode(value))
    if isinstance(value, np.ndarray) and value.ndim == 0:
        return formula(value[()])
    raise InputError(f"expected a real number or a formula, not this {type(value).__name__}")


def coefficient(value: Any) -> str:
    """A method is judged by the digits of its decimals, so an mpf gives only those it has."""
    if isinstance(value, mpmath.mpf):
        bits = max(value._mpf_[3], mpmath.mp.prec)
        return _finite(_numbers.rounded_text(value._mpf_, mpmath.libmp.prec_to_dps(bits)))
    return formula(value)


def items(value: Any) -> list[Any] | None:
    """Those of a list, an array or the like; None for a single value."""
    if hasattr(type(value), "tolist") and hasattr(value, "cols"):  # A matrix of SymPy or mpmath.
        return list(value) if 1 in (value.rows, value.cols) else list(value.tolist())
    if isinstance(value, str | float | int | bytes | Mapping) or not isinstance(value, Iterable):
        return None
    if isinstance(value, set | frozenset):
        raise InputError("a set has no order; give a list")
    return None if getattr(value, "shape", None) == () else list(value)


def as_list(value: Any) -> list[Any]:
    listed = items(value)
    return [value] if listed is None else listed


def _key(key: Any) -> str:
    """A pair is that of a bracket."""
    return ", ".join(map(formula, as_list(key)))


def _nested(value: Any, leaf: Callable[[Any], str], depth: int = 0) -> str:
    if depth > _DEEPEST:
        raise InputError("these lists are nested too deeply")
    if isinstance(value, Mapping):
        entries = (f"{_quoted(_key(k))} = {_nested(v, leaf, depth + 1)}" for k, v in value.items())
        return f"{{{', '.join(entries)}}}"
    listed = items(value)
    if listed is None:
        return leaf(value)
    return f"[{', '.join(_nested(item, leaf, depth + 1) for item in listed)}]"


def _quoted(text: str) -> str:
    # The reader takes typeset quotes for plain ones, so only letters may stand as they are.
    def escaped(sign: re.Match[str]) -> str:
        code = ord(sign[0])
        return f"\\u{code:04X}" if code <= 0xFFFF else f"\\U{code:08X}"

    return re.sub(r"[^\w -~]", escaped, json.dumps(text, ensure_ascii=False))


def toml(document: Mapping[str, Any], leaf: Callable[[Any], str] = formula) -> str:
    """A problem or a method file. Every value is a string, which a file allows."""

    def lines(table: Mapping[Any, Any]) -> str:
        return "".join(
            f"{key if re.fullmatch('[A-Za-z_][A-Za-z0-9_]*', key) else _quoted(key)} = "
            f"{_nested(value, lambda single: _quoted(leaf(single)))}\n"
            for key, value in zip(map(_key, table), table.values(), strict=True)
            if value is not None
        )

    tables = {key: value for key, value in document.items() if isinstance(value, Mapping)}
    return lines({key: value for key, value in document.items() if key not in tables}) + "".join(
        f"\n[{key}]\n{lines(table)}" for key, table in tables.items()
    )


def joined(value: Any) -> str:
    """One value, or several with commas between."""
    return ", ".join(map(formula, as_list(value)))


def assignments(value: Any) -> list[str]:
    """Those of --set, from a mapping or from texts such as "N=8"."""
    if isinstance(value, Mapping):
        return [f"{formula(name)}={_nested(given, formula)}" for name, given in value.items()]
    return list(map(formula, as_list(value)))


def variation(value: Any) -> str:
    """That of --vary. A mapping has each name's values, or a text such as "0:1:11"."""
    if isinstance(value, Mapping):
        return ", ".join(f"{formula(name)}={joined(values)}" for name, values in value.items())
    return joined(value)


def start_table(starts: Any, variables: tuple[str, ...]) -> list[tuple[str, list[str]]]:
    """From columns by name, or else from rows that each have all the variables."""
    if names := getattr(getattr(starts, "dtype", None), "names", None):
        starts = {name: starts[name] for name in names}
    if hasattr(starts, "items"):
        return [
            (formula(name), list(map(formula, as_list(cells)))) for name, cells in starts.items()
        ]
    rows = [as_list(row) for row in as_list(starts)]
    for number, row in enumerate(rows, 1):
        if len(row) != len(variables):
            raise InputError(
                f"start {number} has {len(row)} value{'s' * (len(row) != 1)} for {len(variables)} "
                "variables; give a row for each member, or columns by name"
            )
    return [(name, [formula(row[k]) for row in rows]) for k, name in enumerate(variables)]
