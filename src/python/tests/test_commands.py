"""Each function against a closed form, and against the command."""

import csv
import inspect
import json
import re
import subprocess
import sys
from pathlib import Path

import mpmath
import numpy as np
import pandas as pd
import pytest

import semiex

COMMAND = Path(sys.executable).with_name("semiex")
CALLS = [
    ("run", "test-case", {"t_end": 1}),
    ("run", "test-case", {"t_end": 1, "precision": 40, "jacobian": True}),
    ("run", "test-case", {"t_end": 1, "digits": 25, "sensitivity": "q1"}),
    ("chaos", "test-case", {"t_end": 10}),
    ("ensemble", "test-case", {"t_end": 1, "vary": "q1=0:1:3", "check": True}),
    ("periodic", "figure-eight.toml", {}),
    ("invariants", "vortices-4", {}),
    ("verify", "test-case", {"steps": 3, "method": "tao"}),
    ("method", "gauss", {"order": 4}),
    ("compare", "test-case", {"t_end": 1, "methods": "gauss:4", "dt": "0.2,0.1,0.05"}),
]


def command(*words):
    return subprocess.run([COMMAND, *map(str, words)], capture_output=True, text=True, check=False)


def flags(options):
    return [f"--{key.replace('_', '-')}={value}" for key, value in options.items()]


def assert_same(ours, theirs):
    if isinstance(theirs, dict):
        for key in theirs.keys() - {"seconds"}:
            assert_same(ours[key], theirs[key])
    elif isinstance(theirs, list):
        for pair in zip(ours, theirs, strict=True):
            assert_same(*pair)
    elif isinstance(ours, mpmath.mpf):
        with mpmath.workdps(300):
            digits = len(re.sub(r"e.*|\D", "", theirs).lstrip("0"))
            assert mpmath.almosteq(ours, mpmath.mpf(theirs), mpmath.mpf(10) ** (-digits - 5), 0)
    elif isinstance(ours, float):
        np.testing.assert_equal(ours, float(theirs or "nan") if theirs != 0 else 0)
    else:
        assert str(ours) == str(theirs)


@pytest.mark.parametrize(("name", "operand", "options"), CALLS)
def test_a_result_has_the_json_and_the_csv_of_the_command(name, operand, options, examples):
    operand = examples / operand if operand.endswith(".toml") else operand
    result = getattr(semiex, name)(operand, **options)
    has_rows = name not in ("invariants", "verify", "method")
    printed = command(name, operand, "--json", *flags(options), *["--out=rows.csv"] * has_rows)
    assert_same(vars(result), json.loads(printed.stdout))
    if has_rows:
        heading, *rows = csv.reader(Path("rows.csv").read_text().splitlines())
        assert list(result.columns) == heading
        assert_same(
            result.columns, dict(zip(heading, map(list, zip(*rows, strict=True)), strict=True))
        )


@pytest.mark.parametrize("name", sorted({call[0] for call in CALLS}))
def test_the_keywords_are_the_options_of_the_command(name):
    options = set(re.findall(r"^  --([a-z-]+)", command(name, "--help").stdout, re.M))
    function = getattr(semiex, name)
    _, *keywords = inspect.signature(function).parameters
    assert {*keywords, "json"} == {option.replace("-", "_") for option in options} | {"progress"}
    assert all(f"\n{keyword}" in function.__doc__ for keyword in keywords)


def test_the_list_is_that_of_the_command():
    assert f"{semiex.list()}\n" == command("list").stdout
    assert "vortices-4" in semiex.list().problems
    assert command("--version").stdout.split() == ["semiex", semiex.__version__]


def test_a_run_gives_floats_and_arrays(spring):
    got = semiex.run(spring, t_end=1, at=np.array([0.5, 1]), set={"q": 0.1, "k": 4})
    assert type(got.state["q"]) is float
    assert abs(got.state["q"] - 0.1 * np.cos(2)) <= got.error["q"] + 1e-17 < 1e-15
    assert got.samples["q"].dtype == np.float64
    np.testing.assert_allclose(got.samples["q"], 0.1 * np.cos([1, 2]), rtol=1e-14)
    assert semiex.run(spring, t_end=1).state.q == pytest.approx(np.cos(1), rel=1e-14)


def test_what_was_not_computed_is_absent(spring):
    got = semiex.run(spring, t_end=1, no_check=True)
    for name in ("error", "reliable_until", "certified"):
        with pytest.raises(AttributeError, match="it has format, t, dt"):
            getattr(got, name)


def test_derivatives_are_arrays(spring):
    got = semiex.run(spring, t_end=1, jacobian=True, sensitivity=["k", "p"], set={"q": 2})
    c, s = np.cos(1), np.sin(1)
    np.testing.assert_allclose(got.jacobian, [[c, s], [-s, c]], rtol=1e-14)
    assert got.sensitivities["k"]["q"] == pytest.approx(-s, rel=1e-14)


@pytest.mark.parametrize(
    "form",
    [
        lambda q, p: np.column_stack([q, p]),
        lambda q, p: {"p": p, "q": q},
        lambda q, p: pd.DataFrame({"q": q, "p": p}),
        lambda q, p: np.rec.fromarrays([q, p], names="q,p"),
    ],
)
def test_an_ensemble_takes_an_array_and_gives_a_table(form, spring):
    q, p = np.random.default_rng(1).normal(size=(2, 20))
    table = pd.DataFrame(semiex.ensemble(spring, starts=form(q, p), t_end=1).columns)
    assert list(table.member) == list(range(1, 21))
    assert (table.status == "ok").all()
    assert (table.q_0 == q).all()
    np.testing.assert_allclose(table.q, q * np.cos(1) + p * np.sin(1), atol=1e-14)


def test_a_grid_takes_lists_and_ranges(spring):
    got = semiex.ensemble(spring, vary={"k": np.array([1, 4]), "q": "1:3:3"}, t_end=1)
    np.testing.assert_allclose(got.columns.q, np.outer(np.cos([1, 2]), [1, 2, 3]).flat, atol=1e-14)


def test_a_family_has_a_row_for_each_orbit(spring):
    got = semiex.periodic(spring, t_end=6, vary={"k": [1, 1.5]})
    np.testing.assert_allclose(got.columns.period, 2 * np.pi / np.sqrt([1, 1.5]), rtol=1e-14)
    assert got.columns.stable.dtype == bool
    assert got.columns.stable.all()


def test_files_are_written_as_by_the_command(examples):
    kepler = semiex.Problem.load(examples / "kepler.toml")
    options = {"t_end": 1, "axes": ["x/e", "y"], "xrange": (-9, 9), "columns": ["t", "x"]}
    got = semiex.run(kepler, set={"e": 0.25}, out=Path("a.csv"), plot="a.svg", **options)
    assert np.loadtxt("a.csv", delimiter=",", skiprows=1).T.tolist() == [
        *map(list, got.columns.values())
    ]
    assert "x/e" in Path("a.svg").read_text()


def test_a_resumed_run_says_that_it_lacks_rows(spring):
    first = semiex.run(spring, t_end=1, set={"k": 2.5}, checkpoint="saved")
    with pytest.warns(semiex.ResultWarning, match="lacks the rows"):
        assert semiex.run(spring, t_end=1, set={"k": 2.5}, checkpoint="saved").state == first.state
    with pytest.raises(semiex.InputError, match=r"k=2\.5"):
        semiex.run(spring, t_end=1, set={"k": 3.5}, checkpoint="saved")


def test_the_stubs_have_each_keyword():
    Path("user.py").write_text(
        "import semiex\n"
        "got: semiex.Result = semiex.run('nls', t_end=1, no_check=True)\n"
        "print(got.state['q1'], semiex.list().methods)\n"
        "semiex.run('nls', vary='q1=1,2')\n"
    )
    checked = subprocess.run(
        [sys.executable, "-m", "mypy", "user.py"], capture_output=True, text=True, check=False
    )
    assert re.findall(r"user.py:(\d+): error: (.*?) for", checked.stdout) == [
        ("4", 'Unexpected keyword argument "vary"')
    ]
    assert "Found 1 error" in checked.stdout
