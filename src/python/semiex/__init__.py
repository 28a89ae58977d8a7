"""Symplectic integration of any Hamiltonian, in any precision.

Each command of ``semiex`` is a function, whose keywords are its options, and whose result has the
keys of its JSON as attributes:

>>> swing = Problem("p^2/2 - cos(q)", coordinates=["q"], momenta=["p"], initial={"q": 0, "p": 1})
>>> round(run(swing, t_end=1).state["q"], 12)
0.847798681677
"""

from semiex._commands import chaos, compare, ensemble, invariants, method, periodic, run, verify
from semiex._commands import list as list
from semiex._core import version as _version
from semiex._errors import InputError, IntegrationError, OutputError, ResultWarning
from semiex._files import Method, Problem
from semiex._results import Record, Result

__version__: str = _version

# Not `list`, with which `import *` would hide Python's own.
__all__ = [
    "InputError",
    "IntegrationError",
    "Method",
    "OutputError",
    "Problem",
    "Record",
    "Result",
    "ResultWarning",
    "chaos",
    "compare",
    "ensemble",
    "invariants",
    "method",
    "periodic",
    "run",
    "verify",
]

# A pickle then names nothing that a later release may move.
for _name in [*__all__, "list"]:
    globals()[_name].__module__ = __name__
