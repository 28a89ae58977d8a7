"""Bad input, failed runs and warnings; and how results are shown and stored."""

import copy
import os
import pickle
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest

import semiex

CYCLE = []
CYCLE.append(CYCLE)


def falling():
    """It reaches q = 0 at t = π/√8."""
    return semiex.Problem("p^2/2 - 1/q", coordinates="q", momenta="p", initial={"q": 1, "p": 0})


def test_a_mistake_has_the_message_and_the_caret_of_the_command():
    text = 'coordinates = ["q"]\nmomenta = ["p"]\nhamiltonian = "p^2 + sinn(q)"\n'
    Path("bad.toml").write_text(text)
    printed = subprocess.run(
        [sys.executable, "-m", "semiex", "run", "bad.toml"],
        capture_output=True,
        text=True,
        check=False,
    )
    with pytest.raises(semiex.InputError) as raised:
        semiex.Problem("p^2 + sinn(q)", coordinates="q", momenta="p", name="bad.toml")
    assert f"semiex: {raised.value}\n" == printed.stderr
    assert printed.returncode == 2
    assert str(raised.value).endswith(f"\n{'^':>24}")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"t_edn": 1}, "did you mean 't_end'"),
        ({"vary": "q=1,2"}, "run does not take the option 'vary'"),
        ({"dt": "2*"}, r"--dt:1:3"),
        ({"dt": float("nan")}, "nan is not a finite"),
        ({"dt": 1j}, "not this complex"),
        ({"dt": object()}, "not this object"),
        ({"at": {1, 2}}, "no order"),
        ({"at": [[1, 2]]}, "not this list"),
        ({"set": {"kk": 1}}, "neither a parameter nor a variable"),
        ({"set": {"q": None}}, "not this NoneType"),
        ({"set": {"q": CYCLE}}, "nested too deeply"),
        ({"set": {"q": "1, p=2"}}, "expected NAME=VALUE"),
        ({"set": 3}, "expected NAME=VALUE"),
        ({"precision": 5}, "from 10"),
        ({"no_check": "perhaps"}, "true or false"),
        ({"out": "a\0b"}, "no text may"),
        ({"title": "\ud800"}, "no text may"),
        ({"out": "absent/a.csv"}, "cannot write"),
        ({"progress": "yes"}, "progress is True"),
    ],
)
def test_a_bad_option_is_a_value_error(options, words, spring):
    with pytest.raises(ValueError, match=words):
        semiex.run(spring, **{"t_end": 1} | options)


@pytest.mark.parametrize(
    ("starts", "words"),
    [
        ([], "empty"),
        (np.zeros((3, 3)), "start 1 has 3 values for 2 variables"),
        (np.zeros(2), "start 1 has 1 value"),
        ({"q": [1, 2], "p": [1]}, "as many"),
        ({"z": [1]}, "'z' is neither"),
        ([[1, np.inf]], "inf is not a finite"),
    ],
)
def test_bad_starts_are_a_value_error(starts, words, spring):
    with pytest.raises(ValueError, match=words):
        semiex.ensemble(spring, starts=starts, t_end=1)


def test_a_mistaken_operand_is_named(spring):
    with pytest.raises(ValueError, match=r"Problem\.parse its text"):
        semiex.Problem(spring.text)
    with pytest.raises(ValueError, match=r"method takes a Method, .* not <semiex\.Problem"):
        semiex.method(spring)


def test_a_value_cannot_add_a_line_to_the_problem():
    for quote in '"“”':
        with pytest.raises(semiex.InputError):
            semiex.Problem(
                "p^2", coordinates="q", momenta="p", initial={"q": f"1{quote}\np = {quote}0"}
            )


def test_the_name_of_a_file_need_not_be_utf8(spring):
    name = os.fsdecode(b"\xff.toml")
    Path(name).write_text(spring.text)
    assert semiex.run(name, t_end=0).state == {"q": 1, "p": 0}


def test_a_failed_run_keeps_what_it_had():
    with pytest.raises(semiex.IntegrationError, match=r"from t = 1\.11") as raised:
        semiex.run(falling(), t_end=2, interval=0.5)
    for error in (raised.value, pickle.loads(pickle.dumps(raised.value))):
        assert error.t == pytest.approx(np.pi / np.sqrt(8))
        assert 0 < error.state["q"] < 1e-6
        assert list(error.samples["t"]) == [0, 0.5, 1]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda spring: semiex.run(spring, dt=1, t_end=100, order=2), "no correct digits"),
        (lambda spring: semiex.run(spring, t_end=1, certify=True, proof_effort=0), "no proof"),
        (
            lambda spring: semiex.run(spring, t_end=1, certify=True, digits=20, proof_effort=0),
            "no proof",
        ),
        (lambda spring: semiex.periodic(spring, t_end=6, set={"q": 0}), "equilibrium"),
        (
            lambda _: semiex.ensemble(falling(), vary={"q": [1, 9]}, t_end=2),
            "1 of 2 members failed",
        ),
    ],
)
def test_a_doubt_is_a_warning_at_the_line_of_the_call(call, words, spring):
    with pytest.warns(semiex.ResultWarning, match=words) as issued:
        result = call(spring)
    assert {warning.filename for warning in issued} == {__file__}
    assert result.warnings == [str(warning.message) for warning in issued]


def test_the_library_prints_nothing(spring, capfd):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        got = semiex.run(spring, dt=0.9, t_end=100, order=2)
    assert capfd.readouterr() == ("", "")
    assert str(got).startswith("note: dt shrinks")


def test_names_stay_text_in_jupyter():
    name = "x<script>alert(1)</script>"
    problem = semiex.Problem(
        "p^2", coordinates="q", momenta="p", initial={"q": 0, "p": 1}, invariants={name: "p"}
    )
    method = semiex.Method(runge_kutta={"a": [[0]], "b": [1]}, name=name)
    for shown in (problem, method, semiex.run(problem, t_end=1), semiex.method(method)):
        assert "<script>" not in shown._repr_html_()
        assert "x&lt;script&gt;" in shown._repr_html_()


def test_everything_can_be_pickled_without_its_file(spring):
    Path("spring.toml").write_text(spring.text)
    midpoint = semiex.Method(runge_kutta={"a": [[0.5]], "b": [1]})
    problems = [spring, semiex.Problem.load("spring.toml"), semiex.Problem.load("test-case")]
    Path("spring.toml").unlink()
    for problem in problems:
        options = {"t_end": 0.02, "dt": 0.01, "precision": 40}
        result = semiex.run(problem, method=midpoint, **options)
        again, method, stored = pickle.loads(pickle.dumps((problem, midpoint, result)))
        assert semiex.run(again, method=method, **options).state == stored.state == result.state
        assert repr(stored) == repr(copy.deepcopy(result))


def test_the_pickle_of_release_1_2_opens():
    problem, method, result = pickle.loads(
        Path(__file__).with_name("release-1.2.pickle").read_bytes()
    )
    assert abs(semiex.run(problem, method=method, precision=30).state.q - result.state.q) < 1e-28
    assert result.samples.q[-1] == result.state.q
    assert "30 digits" in repr(result)
