"""python -m benchmarks [AREA]...: measure, and write those areas' parts of docs/performance.md."""

import os
import platform
import sys
from importlib import import_module
from pathlib import Path

from tools.markdown import table
from tools.pages import areas_of, write_page

_VERDICTS = {True: "yes", False: "**no**", None: ""}


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    return next((line.split(":")[1].strip() for line in lines if line.startswith("model name")), platform.machine())


def _part(area: str) -> str:
    module = import_module(f"benchmarks.{area}")
    rows = [[row.what, row.measured, row.target, _VERDICTS[row.met]] for row in module.measure()]
    return f"## {module.TITLE}\n\n{table(['What', 'Measured', 'Target', 'Met'], rows)}"


if __name__ == "__main__":
    introduction = (
        "# Performance\n\nWritten by `make benchmarks`; `python -m benchmarks AREA` measures one module of "
        f"`benchmarks/`. Each peer runs beside us in the same run. Hardware: {os.cpu_count()} cores of "
        f"{_processor()}, Python {platform.python_version()}. Times are with the kernels compiled, unless said. "
        "On a shared virtual machine they vary between runs, by half as much again or more.\n"
    )
    write_page("performance.md", introduction, areas_of(Path(__file__).parent), sys.argv[1:], _part)
