"""Methods from arrays of coefficients."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp

import semiex


def gauss(root, array):
    """Of order 4, where the root is that of 1/12."""
    quarter = root * 0 + 1
    quarter /= 4
    a = array([[quarter, quarter - root], [quarter + root, quarter]])
    return semiex.Method(runge_kutta={"a": a, "b": [Fraction(1, 2)] * 2})


def test_the_evidence_follows_the_kind_of_number():
    with mpmath.workdps(40):
        in_40_digits = gauss(mpmath.sqrt(3) / 6, mpmath.matrix)
    for method, digits in [
        (gauss(sp.sqrt(3) / 6, sp.Matrix), None),
        (gauss(np.sqrt(3) / 6, np.array), pytest.approx(16, abs=1)),
        (in_40_digits, pytest.approx(40, abs=1)),
    ]:
        got = semiex.method(method)
        assert (got.order, got.quadratic.holds, got.order_evidence.get("digits")) == (
            4,
            True,
            digits,
        )


def test_a_wrong_claim_has_a_counterexample():
    mean = semiex.Method(
        splitting={"weights": [1], "projection": "mean"}, claims={"quadratic": True}
    )
    got = semiex.method(mean)
    assert got.wrong_claims == ["quadratic = true, but that property fails"]
    assert got.quadratic.defect_order == 6
    assert not semiex.verify(semiex.Problem.parse(got.counterexample), method=mean).holds


def test_a_method_serves_every_command(spring):
    # A step of length 2/3 turns the state by the angle whose cosine is 4/5.
    midpoint = semiex.Method(runge_kutta={"a": [[0.5]], "b": [1]}, name="gauss")
    options = {"method": midpoint, "dt": Fraction(2, 3), "steps": 1, "no_check": True}
    assert semiex.run(spring, set={"q": 5.0}, **options).state == pytest.approx({"q": 4, "p": -3})
    assert semiex.ensemble(spring, vary={"q": [5, 10]}, **options).columns.q == pytest.approx(
        [4, 8]
    )


def test_methods_of_any_names_are_compared(spring, examples):
    midpoint = semiex.Method(runge_kutta={"a": [[0.5]], "b": [1]}, name='mine, (a: "b“')
    assert midpoint.name == 'mine, (a: "b“'
    rk4 = examples / "methods" / "classical-rk4.toml"
    methods = [
        midpoint,
        gauss(sp.sqrt(3) / 6, list),
        semiex.Method.load(rk4),
        rk4,
        "gauss:6",
        midpoint,
    ]
    got = semiex.compare(spring, methods=methods, dt=[0.2, 0.1, 0.05], t_end=1)
    assert [round(curve.observed_order) for curve in got.methods] == [2, 4, 4, 4, 6, 2]
