"""Usage: from_python.py OUTPUT_DIR

Times short runs from Python, each with new values, as an optimiser makes them.
"""

import itertools
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import semiex

TARGET_MILLISECONDS = 0.5
PACKAGE = Path(semiex.__file__).parent
EXAMPLES = PACKAGE / "examples"
PENDULUM = semiex.Problem(
    "p^2/2 - k*cos(q)", coordinates="q", momenta="p", parameters={"k": 1}, initial={"q": 0, "p": 1}
)
# The problem, and a parameter and an initial value with their usual sizes.
CASES = {
    "pendulum": (PENDULUM, {"k": 1.0, "q": 0.1}),
    "Hénon–Heiles": (semiex.Problem.load(EXAMPLES / "henon-heiles.toml"), {"E": 0.1, "y0": 0.1}),
    "spring pendulum": (
        semiex.Problem.load(EXAMPLES / "spring-pendulum.toml"),
        {"k": 3.0, "r0": 1.1},
    ),
}


def milliseconds(work: Callable[[], object], count: int) -> float:
    times = []
    for _ in range(count):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return 1000 * statistics.median(times)


def row(name: str, problem: semiex.Problem, usual: dict[str, float]) -> str:
    calls = itertools.count(1)

    def values() -> dict[str, float]:
        return {key: value * (1 + next(calls) / 7e5) for key, value in usual.items()}

    def in_python(**options: Any) -> float:
        return milliseconds(lambda: semiex.run(problem, t_end=1, set=values(), **options), 1000)

    def by_the_command() -> None:
        command = [str(PACKAGE / "lib" / "semiex"), "run", "/dev/stdin", "--json"]
        words = ["--t-end=1", *(f"--set={key}={value}" for key, value in values().items())]
        subprocess.run(
            [*command, *words], input=problem.text, text=True, capture_output=True, check=True
        )

    parameter = next(iter(usual))
    times = [
        in_python(no_check=True),
        in_python(),
        in_python(no_check=True, sensitivity=parameter),
        in_python(sensitivity=parameter),
    ]
    cells = [f"{each:.2f}{'' if each <= TARGET_MILLISECONDS else ' (missed)'}" for each in times]
    return f"| {name} | {' | '.join(cells)} | {milliseconds(by_the_command, 50) / times[1]:.0f}× |"


def report() -> str:
    processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[:1]
    return "\n".join(
        [
            "# Short runs from Python",
            "",
            f"semiex {semiex.__version__} under Python {sys.version.split()[0]}, on one core of: "
            f"{''.join(processor)}.",
            "Each call of `semiex.run` goes to t = 1 in adaptive steps, with a new parameter and a",
            "new start. The figures are milliseconds, each the median of 1000 calls, and the",
            f"target is {TARGET_MILLISECONDS}. The last column is the time of a process of the",
            "command over that of the default.",
            "",
            "| problem | `no_check` | default | sensitivity, `no_check` | sensitivity | command |",
            "| --- | --- | --- | --- | --- | --- |",
            *(row(name, *case) for name, case in CASES.items()),
            "",
        ]
    )


if __name__ == "__main__":
    text = report()
    Path(sys.argv[1], "python.md").write_text(text, encoding="utf-8")
    print(text)
