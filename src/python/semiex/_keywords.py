"""The keywords of each command, from the library's table of options.

The build makes the type stubs from this file too, so it imports nothing of the package.
"""

import textwrap
from typing import NamedTuple


class Keyword(NamedTuple):
    name: str
    is_a_flag: bool
    help: str


# Where Python's values say it better than text.
_FORMS = {
    "set": "new values for parameters and initial values, as a mapping",
    "vary": "a mapping from names to their values, each a list or 'FIRST:LAST:COUNT[:log]'",
    "starts": "a row of all variables for each member; or columns by name; or a CSV file",
    "columns": "a list: only these columns, in this order",
    "progress": "True, False, or a function of the fraction that is done, or of None; by default a "
    "bar shows in a terminal and in Jupyter",
}


def keywords(options: list[tuple[str, str, str]]) -> list[Keyword]:
    return [
        Keyword(key, not value, _FORMS.get(key, f"{value}: {text}" if value else text))
        for key, value, text in [*options, ("progress", "SHOW", "")]
    ]


def docstring(summary: str, options: list[tuple[str, str, str]]) -> str:
    entries = "".join(
        f"\n{keyword.name}{' : bool' * keyword.is_a_flag}\n"
        + textwrap.fill(keyword.help, 88, initial_indent="    ", subsequent_indent="    ")
        for keyword in keywords(options)
    )
    return f"{summary}\n\nParameters\n----------{entries}\n"
