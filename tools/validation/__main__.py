"""python -m tools.validation [AREA]...: compute, and write those areas' parts of docs/validation.md."""

import sys
from importlib import import_module
from pathlib import Path

from tools.pages import areas_of, write_page

_INTRODUCTION = """# Validation

Our figures beside papers, closed forms and other programs, disagreements included. Written by `make docs`;
`python -m tools.validation AREA` computes one module of `tools/validation/`.
"""


def _part(area: str) -> str:
    module = import_module(f"tools.validation.{area}")
    return f"## {module.TITLE}\n\n{module.markdown().strip()}\n"


if __name__ == "__main__":
    write_page("validation.md", _INTRODUCTION, areas_of(Path(__file__).parent), sys.argv[1:], _part)
