"""No digit is lost, and none is made up, in either direction."""

from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp
from sympy.physics.mechanics import dynamicsymbols

import semiex

q, p, t = sp.symbols("q p t")


def at_rest(value):
    return semiex.Problem("p^2", coordinates="q", momenta="p", initial={"q": value, "p": 0})


def start_of(problem, precision=60, **options):
    return semiex.run(
        problem, steps=0, dt=1, order=2, precision=precision, no_check=True, **options
    )


with mpmath.workdps(80):
    FORMS = [
        *((tenth, mpmath.mpf(1) / 10) for tenth in (0.1, np.float32(0.1), np.float64(0.1), "0.1")),
        *((tenth, mpmath.mpf(1) / 10) for tenth in (Decimal("0.1"), sp.Float(0.1), np.array(0.1))),
        *((third, mpmath.mpf(-1) / 3) for third in (Fraction(-1, 3), sp.Rational(-1, 3), "-1/3")),
        (mpmath.mpf(1) / 3, mpmath.mpf(1) / 3),
        (1 + mpmath.mpf(2) ** -100, 1 + mpmath.mpf(2) ** -100),
        (mpmath.mpf("1e-5000"), mpmath.mpf("1e-5000")),
        (sp.Float(0.1 + 0.2), mpmath.mpf("0.30000000000000004")),
        (sp.pi.evalf(70), +mpmath.pi),
        (sp.sqrt(2) * sp.E, mpmath.sqrt(2) * mpmath.e),
        (10**50 + 1, mpmath.mpf(10**50 + 1)),
        (np.int64(-7), mpmath.mpf(-7)),
    ]


@pytest.mark.parametrize(("given", "meant"), FORMS)
def test_a_number_means_the_same_wherever_it_is_given(given, meant):
    still = at_rest(0)
    member = semiex.ensemble(still, starts={"q": [given]}, t_end=0, precision=60, no_check=True)
    found = [
        start_of(at_rest(given)).state.q,
        start_of(still, set={"q": given}).state.q,
        member.columns.q[0],
    ]
    assert mpmath.mp.dps == 15
    with mpmath.workdps(80):
        assert all(abs(value / meant - 1) < 1e-59 for value in found)


@pytest.mark.parametrize("precision", ["double", "long-double", "double-double", "quad", 50, 5000])
def test_a_result_goes_back_in_unchanged(precision):
    first = start_of(at_rest("pi"), precision)
    assert isinstance(first.state.q, float if precision == "double" else mpmath.mpf)
    assert first.samples.q[0] == first.state.q
    assert start_of(at_rest(first.state.q), precision).state.q == first.state.q


def test_proved_digits_arrive_whole(spring):
    got = semiex.run(
        spring, t_end=1, digits=100, at=[Fraction(1, 3)], set={"k": 0.25}, certify=True
    )
    assert got.certified
    with mpmath.workdps(150):
        assert abs(got.state.q - mpmath.cos(0.5)) <= got.error.q < 1e-99
        assert (
            abs(got.samples.q[0] - mpmath.cos(mpmath.mpf(1) / 6)) <= got.samples.q_error[0] < 1e-99
        )


def test_a_number_beyond_double_is_not_rounded_to_zero():
    got = start_of(at_rest("1e-500"), precision=12)
    assert got.state.q == got.samples.q[0]
    assert mpmath.almosteq(got.state.q * mpmath.mpf("1e500"), 1, 1e-11)
    assert type(start_of(at_rest(1.2345678901234568e20), "double").state.q) is float


@pytest.mark.parametrize(
    "potential",
    [
        sp.Piecewise((q**2, q < 1), (2 * q - 1, True)),
        sp.besselj(1, q) + sp.erf(q) * sp.GoldenRatio,
        sp.Sum(q ** sp.Symbol("i"), (sp.Symbol("i"), 1, 3)),
        sp.Derivative(q**3 + q, q) / sp.Max(q, 1) ** -0.5,
        sp.Symbol("E") * sp.E**q,
    ],
)
def test_an_expression_has_the_value_that_sympy_gives_it(potential):
    values = {q: sp.Rational(3, 4), p: 0}
    problem = semiex.Problem(
        p**2 + potential, coordinates=[q], momenta=[p], initial=values, parameters={"E": 3}
    )
    exact = potential.doit().subs(values).subs("E", 3).subs(sp.Symbol("E"), 3).evalf(60)
    assert abs(sp.Float(start_of(problem, 50).samples["H"][0], 60) - exact) < 1e-48


def test_dynamic_symbols_make_a_lagrangian():
    x = dynamicsymbols("x")
    lagrangian = 0.5 * x.diff(t) ** 2.0 - x**2 / 2
    problem = semiex.Problem(
        lagrangian=lagrangian, coordinates=x, velocities=x.diff(t), initial={x: 0, x.diff(t): 1}
    )
    got = semiex.run(problem, t_end=10, stop=x.diff(t) < 0)
    assert (got.t, got.state[x]) == pytest.approx((np.pi / 2, 1), rel=1e-14)


def test_indexed_symbols_are_variables():
    x, v = sp.IndexedBase("x"), sp.IndexedBase("v")
    i = sp.Symbol("i")
    chain = semiex.Problem(
        sp.Sum(v[i] ** 2 / 2, (i, 1, 2)),
        coordinates=[x[1], x[2]],
        momenta=sp.Matrix([v[1], v[2]]),
        initial={x: 0, v[i]: i},
    )
    got = semiex.run(chain, t_end=3, set={x[2]: 0.5})
    assert (got.state[x[1]], got.state["x2"]) == pytest.approx((3, 6.5), rel=1e-15)


def test_every_table_of_a_file_is_a_keyword():
    a, b, c = sp.symbols("a b c")
    top = semiex.Problem(
        c,
        variables=[a, b, c],
        brackets={(a, b): c, (b, c): a, "c, a": b},
        initial={a: {"solve": a**2 - 4, "guess": 1}, b: 0, c: 1},
        outputs={"ρ": sp.sqrt(a**2 + b**2)},
        run={"t_end": sp.pi, "set": {c: 3}, "at": [1, 2], "no_check": True},
    )
    got = semiex.run(top)
    assert (got.state[a], got.state[c], got.outputs["ρ"]) == pytest.approx((-2, 3, 2), rel=1e-14)
    assert list(got.samples.t) == [1, 2]
    assert a in got.state
    assert got.state.get(a) == got.state["a"]


@pytest.mark.parametrize("symbol", [sp.Symbol("q+1"), sp.Symbol("pi"), sp.I, sp.Symbol(r"\theta")])
def test_a_symbol_is_never_read_as_something_else(symbol):
    with pytest.raises(semiex.InputError, match=r"cannot be called|must be real"):
        semiex.Problem(
            p**2 + symbol * q, coordinates=q, momenta=p, initial={q: 0, p: 0}, parameters={"I": 1}
        )
