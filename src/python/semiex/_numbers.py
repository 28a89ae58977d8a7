"""Numbers to and from decimal text, which is how the library takes and gives them.

Nothing here sets mpmath's precision, which belongs to the user and to every thread.
"""

import decimal
import math
import sys
from decimal import Decimal
from typing import Any, TypeAlias

import mpmath
from mpmath import libmp

# The sign, the mantissa, the exponent and the count of bits, as mpmath and SymPy keep them.
Binary: TypeAlias = tuple[int, int, int, int]

_DOUBLE_DIGITS = 17
_GUARD_DIGITS = 10
_MOST_DIGITS = 10_500  # More than any precision reads.


def _context(digits: int) -> decimal.Context:
    return decimal.Context(digits, decimal.ROUND_HALF_EVEN, decimal.MIN_EMIN, decimal.MAX_EMAX)


def _to_binary(value: Decimal, bits: int) -> Binary:
    # Not by int(str), which Python refuses past 4300 digits.
    sign, digits, exponent = value.as_tuple()
    scale = libmp.mpf_pow_int(libmp.from_int(10), exponent, bits + 64, "n")
    rounded: Binary = libmp.mpf_mul(
        libmp.from_int(int(Decimal((sign, digits, 0)))), scale, bits, "n"
    )
    return rounded


def _to_decimal(binary: Binary) -> Decimal:
    sign, mantissa, exponent, _ = map(int, binary)
    if mantissa == 0:
        return Decimal(libmp.to_float(binary))
    exact = _context(_MOST_DIGITS)
    scale = exact.divide if exponent < 0 else exact.multiply
    return scale(-mantissa if sign else mantissa, exact.power(2, abs(exponent)))


def _spelled(value: Decimal) -> str:
    return format(value, "f" if -7 < value.adjusted() < 21 else "e")


def exact_text(binary: Binary) -> str:
    return _spelled(_to_decimal(binary))


def rounded_text(binary: Binary, digits: int) -> str:
    return _spelled(_context(digits).normalize(_to_decimal(binary)))


def shortest_text(binary: Binary, bits: int) -> str:
    """The decimal of fewest digits that is this number in so many bits."""
    digits = libmp.prec_to_dps(bits)
    while binary[1] != 0 and _to_binary(Decimal(rounded_text(binary, digits)), bits) != binary:
        digits += 1
        if digits > libmp.repr_dps(bits):
            return exact_text(binary)
    return rounded_text(binary, digits)


def to_mpf(text: str, digits: int) -> Any:
    """With all of the text, and at least so many digits. An empty text is NaN."""
    value = Decimal(text or "nan")
    if not value.is_finite():
        return mpmath.mpf(float(value))
    bits = libmp.dps_to_prec(max(len(value.as_tuple().digits), digits) + _GUARD_DIGITS)
    return mpmath.mp.make_mpf(_to_binary(value, bits))


def to_float_or_mpf(text: str) -> Any:
    """A float, unless that would lose digits, or cannot hold so large or small a number."""
    value = float(text)
    is_in_range = sys.float_info.min <= abs(value) < math.inf
    if is_in_range and len(text) <= _DOUBLE_DIGITS:
        return value
    figures = text.partition("e")[0].replace(".", "").strip("-0")
    if (is_in_range and len(figures) <= _DOUBLE_DIGITS) or not figures.isdigit():
        return value
    return value if text == repr(value) or Decimal(text) == Decimal(value) else to_mpf(text, 0)
