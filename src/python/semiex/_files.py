"""Problems and methods. Each is the text of its file, which the library has read."""

import html
import os
from collections.abc import Mapping
from typing import Any, TypeAlias

from semiex import _core, _text
from semiex._attendant import Attendant
from semiex._errors import InputError

Path: TypeAlias = str | os.PathLike[str]
Table: TypeAlias = Mapping[Any, Any] | None


def preformatted(text: str) -> str:
    return f"<pre>{html.escape(text)}</pre>"


def _names(value: Any) -> list[Any] | None:
    return None if value is None else _text.as_list(value)


class Problem:
    """A system with its start. It never changes, and is compiled only once.

    The keywords are the keys of a problem file, and its tables are mappings. A name or a formula is
    a string or a SymPy expression. A float means its shortest decimal; all other numbers are exact.
    """

    def __init__(
        self,
        hamiltonian: Any = None,
        *,
        coordinates: Any = None,
        momenta: Any = None,
        initial: Table = None,
        parameters: Table = None,
        definitions: Table = None,
        invariants: Table = None,
        outputs: Table = None,
        run: Table = None,
        name: str = "problem",
        **more_keys: Any,
    ) -> None:
        keys = {"coordinates": coordinates, "momenta": momenta, "hamiltonian": hamiltonian}
        keys |= {"parameters": parameters, "definitions": definitions, **more_keys}
        keys |= {"initial": initial, "invariants": invariants, "outputs": outputs, "run": run}
        for key in ("coordinates", "momenta", "velocities", "spins", "variables"):
            keys[key] = _names(keys.get(key))
        if all(value is None for key, value in keys.items() if key != "hamiltonian"):
            raise InputError(
                "a problem needs its coordinates, momenta and initial values too; Problem.load "
                "takes a file, and Problem.parse its text"
            )
        if isinstance(run, Mapping):
            spellings = {"set": _text.assignments, "vary": _text.variation}
            keys["run"] = {k: spellings[k](v) if k in spellings else v for k, v in run.items()}
        self._read(name, _text.toml(keys))

    def _read(self, name: Path, text: str | None) -> "Problem":
        with Attendant() as attendant:
            self._file = _core.Problem(_text.formula(name), text, attendant)
        return self

    @classmethod
    def load(cls, path: Path) -> "Problem":
        """A problem file, or a built-in by its name."""
        return cls.__new__(cls)._read(path, None)

    @classmethod
    def parse(cls, text: str, name: str = "problem") -> "Problem":
        """From the contents of a file. The name stands for it in messages."""
        return cls.__new__(cls)._read(name, _text.formula(text))

    @property
    def name(self) -> str:
        """The path of its file, or the name that it was given."""
        return self._file.name

    @property
    def variables(self) -> tuple[str, ...]:
        """The coordinates, the momenta, and then any others."""
        return tuple(self._file.variables)

    @property
    def text(self) -> str | None:
        """As a problem file, which the command takes too. A built-in has none."""
        return self._file.text

    def __reduce__(self) -> tuple[Any, ...]:
        if self.text is None:
            return Problem.load, (self.name,)
        return Problem.parse, (self.text, self.name)

    def __repr__(self) -> str:
        shown = [*self.variables[:8], *["..."] * (len(self.variables) > 8)]
        return f"<semiex.Problem {self.name!r} in {', '.join(shown)}>"

    def _repr_html_(self) -> str:
        return preformatted(self.text or repr(self))


class Method:
    """A method by its coefficients. It serves wherever the name of a method does.

    The keywords are the keys of a method file, and its tables are mappings of arrays:

    >>> Method(runge_kutta={"a": [["1/2"]], "b": [1]}, name="midpoint")
    <semiex.Method 'midpoint'>

    A float or an mpf of eight digits or more counts as rounded; fractions and SymPy's are exact.
    """

    def __init__(
        self,
        *,
        runge_kutta: Table = None,
        splitting: Table = None,
        parameters: Table = None,
        claims: Table = None,
        name: str | None = None,
        source: str | None = None,
    ) -> None:
        keys = {"name": name, "source": source, "parameters": parameters}
        tables = {"runge_kutta": runge_kutta, "splitting": splitting, "claims": claims}
        self._read("method", _text.toml({**keys, **tables}, _text.coefficient))

    def _read(self, name: Path, text: str | None) -> "Method":
        with Attendant() as attendant:
            self._file = _core.Method(_text.formula(name), text, attendant)
        return self

    @classmethod
    def load(cls, path: Path) -> "Method":
        """A method file."""
        return cls.__new__(cls)._read(path, None)

    @classmethod
    def parse(cls, text: str, name: str = "method") -> "Method":
        """From the contents of a file. The name stands for it in messages."""
        return cls.__new__(cls)._read(name, _text.formula(text))

    @property
    def name(self) -> str:
        """That in its text, or else that of its file."""
        return self._file.name

    @property
    def text(self) -> str:
        """As a method file, which the command takes too."""
        return self._file.text

    def __reduce__(self) -> tuple[Any, ...]:
        return Method.parse, (self.text, self._file.path)

    def __repr__(self) -> str:
        return f"<semiex.Method {self.name!r}>"

    def _repr_html_(self) -> str:
        return preformatted(self.text)
