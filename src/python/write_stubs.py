"""Usage: write_stubs.py FOLDER

Writes _commands.pyi into the folder that has the built module: each command with its keywords.
"""

import ast
import importlib
import sys
from pathlib import Path

PACKAGE = Path(__file__).parent / "semiex"


def stubs() -> str:
    options = importlib.import_module("_core").options
    keywords = importlib.import_module("_keywords")
    lines = [
        "from typing import Any",
        "from semiex._attendant import Progress",
        "from semiex._files import Method, Path, Problem",
        "from semiex._results import Result",
    ]
    for function in ast.parse((PACKAGE / "_commands.py").read_text(encoding="utf-8")).body:
        if not isinstance(function, ast.FunctionDef) or function.name not in options:
            continue
        arguments = list(map(ast.unparse, function.args.args))
        text = ast.get_docstring(function)
        if function.args.kwarg is not None:
            text = keywords.docstring(text, options[function.name])
            arguments.append("*")
            for name, is_a_flag, _ in keywords.keywords(options[function.name]):
                kind = "Progress" if name == "progress" else "bool | None" if is_a_flag else "Any"
                arguments.append(f"{name}: {kind} = None")
        lines.append(f'\ndef {function.name}({", ".join(arguments)}) -> Result:\n    """{text}"""')
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    sys.path += [sys.argv[1], str(PACKAGE)]
    Path(sys.argv[1], "_commands.pyi").write_text(stubs(), encoding="utf-8")
