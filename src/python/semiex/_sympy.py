"""SymPy's expressions as formulas. The library reads most of what SymPy prints as it is."""

from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

from semiex import _numbers
from semiex._errors import InputError


def _is_a_function_of_time(term: Any) -> bool:
    return isinstance(term, AppliedUndef) and [str(argument) for argument in term.args] == ["t"]


def _checked(name: str) -> str:
    # Symbol("a+b") would be read as a sum, and Symbol("pi") as 3.14...
    if not name.isidentifier() or name in ("pi", "π"):
        raise InputError(
            f"a symbol cannot be called {name!r}; use letters, digits and '_', and not pi"
        )
    return name


class _Printer(StrPrinter):  # type: ignore[misc]
    def _print_Symbol(self, symbol: Any) -> str:
        return _checked(symbol.name)

    def _print_Dummy(self, symbol: Any) -> str:
        return _checked(f"{symbol.name}_{symbol.dummy_index}")

    def _print_Float(self, number: Any) -> str:
        return _numbers.shortest_text(number._mpf_, number._prec)

    def _print_Exp1(self, _: Any) -> str:
        return "exp(1)"  # E is free for an energy.

    def _print_GoldenRatio(self, _: Any) -> str:
        return "((1 + sqrt(5))/2)"

    def _print_ImaginaryUnit(self, _: Any) -> str:
        raise InputError("a formula must be real, and this has the imaginary unit")

    def _print_Function(self, call: Any) -> str:
        """A dynamic symbol, q(t), is the variable q."""
        if _is_a_function_of_time(call):
            return _checked(call.name)
        return str(super()._print_Function(call))

    def _print_Derivative(self, derivative: Any) -> str:
        """That of a dynamic symbol is its velocity, q_dot."""
        if _is_a_function_of_time(derivative.expr):
            return self._print_Function(derivative.expr) + "_dot" * len(derivative.variables)
        done = derivative.doit()
        if done != derivative:
            return f"({self._print(done)})"
        text = str(self._print(derivative.expr))
        for variable in derivative.variables:
            text = f"diff({text}, {self._print(variable)})"
        return text


def printed(expression: sympy.Basic) -> str:
    return str(_Printer().doprint(expression))
