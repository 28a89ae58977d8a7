"""Each command as a function."""

import builtins
import inspect
import os
import re
import warnings
from collections.abc import Callable
from typing import Any, TypeVar

from semiex import _core, _keywords, _text
from semiex._attendant import Attendant
from semiex._errors import InputError, IntegrationError, ResultWarning
from semiex._files import Method, Path, Problem
from semiex._results import Record, Result, reader_for

_Command = TypeVar("_Command", bound=Callable[..., Result])


def _with_its_options(command: _Command) -> _Command:
    """Shows them in its signature and its docstring."""
    options = _core.options[command.__name__]
    signature = inspect.signature(command)
    *operands, _ = signature.parameters.values()
    keywords = [
        inspect.Parameter(keyword.name, inspect.Parameter.KEYWORD_ONLY, default=None)
        for keyword in _keywords.keywords(options)
    ]
    vars(command)["__signature__"] = signature.replace(parameters=[*operands, *keywords])
    command.__doc__ = _keywords.docstring(inspect.getdoc(command) or "", options)
    return command


def _name_of(method: Any, known: dict[str, _core.Method]) -> str:
    """A Method joins those that are known, under a name that a list of methods can hold."""
    if not isinstance(method, Method):
        return _text.formula(method)
    stem = " ".join(re.findall(r"[\w.+'/-]+", method.name)) or "method"
    name, count = stem, 1
    while name in known or name in _OUR_METHODS:
        count += 1
        name = f"{stem} {count}"
    known[name] = method._file
    return name


def _shortfalls(found: dict[str, Any], options: dict[str, str]) -> builtins.list[str]:
    """What the command tells by its exit status, which a script might else overlook."""
    if found.get("converged") is False:
        return [f"no periodic orbit, or not all of the family: {found['reason']}"]
    if found.get("certified") is False and (
        "digits" not in found or options.get("certify") == "true"
    ):
        return [f"there is no proof: {found['reason']}"]
    return []


def _require_an_operand(command: str, operand: object, kind: type) -> None:
    if not isinstance(operand, (kind, str, os.PathLike)):
        raise InputError(
            f"{command} takes a {kind.__name__}, a path or a name, not {operand!r:.60}"
        )


def _perform(command: str, operand: Any, given: dict[str, Any]) -> Result:
    attendant = Attendant(given.pop("progress", None))
    methods: dict[str, _core.Method] = {}
    options: dict[str, str] = {}
    assignments: builtins.list[str] = []
    starts = None
    has_a_problem = command not in ("method", "list")
    _require_an_operand(command, operand, Problem if has_a_problem else Method)
    if has_a_problem and not isinstance(operand, Problem):
        operand = Problem.load(operand)
    for key, value in given.items():
        if value is None:
            continue
        if key == "set" and has_a_problem:
            assignments = _text.assignments(value)
        elif key == "starts" and command == "ensemble" and not isinstance(value, str | os.PathLike):
            starts = _text.start_table(value, operand.variables)
        elif key in ("method", "methods"):
            options[key] = ", ".join(_name_of(one, methods) for one in _text.as_list(value))
        else:
            options[key] = _text.variation(value) if key == "vary" else _text.joined(value)
    subject = operand._file if has_a_problem else _name_of(operand, methods)

    with attendant:
        outcome = _core.perform(command, subject, options, assignments, methods, starts, attendant)

    document, text, notes, doubts, columns, digits, failure = outcome
    reader = reader_for(digits)
    table = reader.columns(columns)
    if failure is not None:
        message, step, t, state = failure
        error = IntegrationError(message)
        error.step, error.t, error.samples = step, reader.number(t), table
        error.state = Record({name: reader.number(value) for name, value in state})
        raise error
    found = reader.document(document)
    result = Result()
    vars(result).update(found, warnings=doubts, notes=notes, _text=text)
    doubts += _shortfalls(vars(result), options)
    if table:
        result.columns = result.samples = table
    if "state_error" in vars(result):
        result.error = result.state_error
    for doubt in doubts:
        warnings.warn(doubt, ResultWarning, stacklevel=3)
    return result


@_with_its_options
def run(problem: Problem | Path, **options: Any) -> Result:
    """Integrates a problem, and estimates or proves the error of its last state.

    The result has ``t``, ``state``, ``error`` and ``samples``. A step that fails raises
    IntegrationError.
    """
    return _perform("run", problem, options)


@_with_its_options
def chaos(problem: Problem | Path, **options: Any) -> Result:
    """Measures ``lyapunov``, ``megno``, ``sali`` and ``fli``, and gives a ``verdict``.

    ``samples`` has their history.
    """
    return _perform("chaos", problem, options)


@_with_its_options
def ensemble(problem: Problem | Path, **options: Any) -> Result:
    """Runs many orbits, on all cores.

    ``columns`` has a row for each member, or for each crossing of a section. A member that fails
    has that ``status``, and raises nothing.
    """
    return _perform("ensemble", problem, options)


@_with_its_options
def periodic(problem: Problem | Path, **options: Any) -> Result:
    """Corrects the start and ``t_end`` to a periodic orbit, and with ``vary`` follows its family.

    Once ``converged``, the result has ``period``, ``state`` and ``multipliers``, or ``family``.
    """
    return _perform("periodic", problem, options)


@_with_its_options
def invariants(problem: Problem | Path, **options: Any) -> Result:
    """Finds the ``linear`` and ``quadratic`` invariants: each a ``formula``, with ``evidence``."""
    return _perform("invariants", problem, options)


@_with_its_options
def verify(problem: Problem | Path, **options: Any) -> Result:
    """Checks what a method preserves on a problem.

    The result ``holds`` unless one of its ``checks`` fails.
    """
    return _perform("verify", problem, options)


@_with_its_options
def method(method: Method | Path, **options: Any) -> Result:
    """Judges a method, by its name, its file or its coefficients, for every Hamiltonian.

    The result has its ``order``, and whether ``symplectic``, ``symmetric``, ``linear``,
    ``quadratic`` and ``bilinear`` each ``holds``.
    """
    return _perform("method", method, options)


@_with_its_options
def compare(problem: Problem | Path, **options: Any) -> Result:
    """Measures the order, the errors and the work of several ``methods``, each at several steps.

    ``columns`` has a row for each run.
    """
    return _perform("compare", problem, options)


def list() -> Result:
    """Gives the built-in ``problems``, ``methods``, ``compositions`` and ``solvers``."""
    return _perform("list", "", {})


_OUR_METHODS = frozenset(list().methods)
