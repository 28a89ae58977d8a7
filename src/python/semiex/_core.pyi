from collections.abc import Callable
from typing import Literal, TypeAlias

_Attend: TypeAlias = Callable[[float | None], None]
# Its name, its kind, and its doubles or else its cells.
Column: TypeAlias = tuple[str, Literal["number", "count", "truth", "text"], bytearray | list[str]]
# The message, the step, its time, and the state then.
Failure: TypeAlias = tuple[str, int, str, list[tuple[str, str]]]

version: str
# For each command: the key of an option, what the help calls its value, and the help.
options: dict[str, list[tuple[str, str, str]]]

class Problem:
    def __init__(self, name: str, text: str | None, attend: _Attend) -> None: ...
    name: str
    text: str | None
    variables: list[str]

class Method:
    def __init__(self, name: str, text: str | None, attend: _Attend) -> None: ...
    name: str
    path: str
    text: str

# Gives the JSON, the text, the notes, the warnings, the columns, the digits, and any failure.
def perform(
    command: str,
    operand: Problem | str,
    options: dict[str, str],
    assignments: list[str],
    methods: dict[str, Method],
    starts: list[tuple[str, list[str]]] | None,
    attend: _Attend,
) -> tuple[str, str, list[str], list[str], list[Column], int, Failure | None]: ...
