"""A problem file as heyoka's equations. It reads the plain formulas that the benchmarks use."""

import ast
import operator
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import heyoka
import mpmath
import tomllib

OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
}

# From decimal text to a number of heyoka's.
Scalar = Callable[[str], Any]


@dataclass(frozen=True)
class Problem:
    path: Path
    end: float

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def file(self) -> dict[str, Any]:
        return tomllib.loads(self.path.read_text(), parse_float=str)

    @property
    def variables(self) -> list[str]:
        return [*self.file["coordinates"], *self.file["momenta"]]

    def start(self) -> list[mpmath.mpf]:
        reader = _Reader(self.file, float)
        return [reader.read(self.file["initial"][name]) for name in self.variables]

    def equations(self, scalar: Scalar) -> Any:
        halves = [[heyoka.expression(x) for x in self.file[k]] for k in ("coordinates", "momenta")]
        return heyoka.hamiltonian(
            _Reader(self.file, scalar).read(self.file["hamiltonian"]), *halves
        )


class _Reader:
    """Constants are folded in mpmath, and rounded once, as ours are."""

    def __init__(self, file: dict[str, Any], scalar: Scalar) -> None:
        self.texts = file.get("parameters", {}) | file.get("definitions", {})
        self.known: dict[str, Any] = {"pi": +mpmath.pi, "t": heyoka.time}
        self.known |= {x: heyoka.expression(x) for x in file["coordinates"] + file["momenta"]}
        self.scalar = scalar

    def read(self, formula: object) -> Any:
        text = " ".join(str(formula).replace("^", "**").split())
        return self.value(ast.parse(text, mode="eval").body, text)

    def value(self, node: ast.expr, text: str) -> Any:
        match node:
            case ast.Constant():
                return mpmath.mpf(ast.get_source_segment(text, node))
            case ast.Name(id=name):
                return self.known[name] if name in self.known else self.read(self.texts[name])
            case ast.BinOp(a, op, b):
                return self.apply(OPERATORS[type(op)], self.value(a, text), self.value(b, text))
            case ast.UnaryOp(op, a):
                return self.apply(OPERATORS[type(op)], self.value(a, text))
            case ast.Call(ast.Name(name), [a]):
                x = self.value(a, text)
                return getattr(mpmath if isinstance(x, mpmath.mpf) else heyoka, name)(x)
        raise ValueError(f"the benchmark cannot read {ast.unparse(node)}")

    def apply(self, operation: Callable[..., Any], *operands: Any) -> Any:
        if all(isinstance(x, mpmath.mpf) for x in operands):
            return operation(*operands)
        return operation(
            *(
                heyoka.expression(self.scalar(str(x))) if isinstance(x, mpmath.mpf) else x
                for x in operands
            )
        )
