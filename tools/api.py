"""python -m tools.api: write docs/api.md from the science packages' declared names and their docstrings."""

import inspect
import re
from importlib import import_module
from typing import Any

from tools.markdown import table
from tools.paths import ROOT

PAGE = ROOT / "docs" / "api.md"
PACKAGES = (
    *("earth", "orbit", "environment", "geometry", "ballistics", "impact"),
    *("reliability", "mission", "launch", "ground", "disposal", "fleet", "compliance"),
)

_INTRODUCTION = """# The science library

Each published method as a plain function on SI floats and arrays, written from the docstrings by `make docs`.
`help(function)` gives its formula, units, valid range and source. [Python](python.md) has an example.

The names on this page and in [Python](python.md) are the promised interface: they keep working in every later release.
Nothing else is promised from now on. What the first release offered in the modules below these packages stays where it
is, and a name that has changed is kept as an alias.
"""


def face(package: str) -> dict[str, Any]:
    """What a science package declares, by name."""
    module = import_module(f"spacerisk.{package}")
    return {name: getattr(module, name) for name in module.__all__}


def markdown() -> str:
    parts = [_INTRODUCTION]
    for package in PACKAGES:
        rows = [[f"`{_call(name, thing)}`", _summary(thing)] for name, thing in face(package).items()]
        about = _first_paragraph(import_module(f"spacerisk.{package}"))
        parts.append(f"## spacerisk.{package}\n\n{about}\n\n{table(['Name', 'What it gives'], rows)}")
    return "\n".join(parts)


def _call(name: str, thing: Any) -> str:
    if not callable(thing):
        return name
    try:
        parameters = inspect.signature(thing).parameters.values()
    except ValueError:  # an exception, or another class that is built in
        return name
    shown = [each.name + "=" * (each.default is not each.empty) for each in parameters if each.name[0] != "_"]
    return f"{name}({', '.join(shown)})"


def _summary(thing: Any) -> str:
    if callable(thing):
        return _first_paragraph(thing)
    if isinstance(thing, float | int | str):
        return f"The constant {thing!r}"
    return f"A mapping with the keys {', '.join(f'`{key}`' for key in thing)}" if hasattr(thing, "keys") else ""


def _first_paragraph(thing: Any) -> str:
    return re.sub(r"\s*\[\d+\]_", "", " ".join((inspect.getdoc(thing) or "").split("\n\n")[0].split()))


if __name__ == "__main__":
    PAGE.write_text(markdown(), encoding="utf-8")
