from pathlib import Path

import pytest

import semiex


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def checkout():
    return Path(__file__).parents[3]


@pytest.fixture
def examples():
    return Path(semiex.__file__).parent / "examples"


@pytest.fixture
def spring():
    """q = q₀ cos ωt + (p₀/ω) sin ωt, with ω² = k."""
    return semiex.Problem(
        "(p^2 + k*q^2)/2",
        coordinates="q",
        momenta="p",
        parameters={"k": 1},
        initial={"q": 1, "p": 0},
    )
