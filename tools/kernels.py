"""python -m tools.kernels: write the list of kernels that the other cores compile ahead, from a run of the demo."""

import json
from unittest import mock

import spacerisk
from spacerisk.analyses.run import Run
from spacerisk.compile_ahead import LIST, described, name_of
from spacerisk.compiled import Kernel
from spacerisk.examples import FOLDER


def listed() -> str:
    """A line for each kernel and signature: the analysis that first calls it, its name and its arguments' types."""
    first_caller: dict[tuple[str, str], str] = {}
    running, result, call = ["impact"], Run.result, Kernel.__call__

    def result_noted(run, analysis):
        running.append(analysis.name)
        try:
            return result(run, analysis)
        finally:
            running.pop()

    def call_noted(kernel, *arguments):
        types = json.dumps(described(arguments), separators=(",", ":"))
        first_caller.setdefault((name_of(kernel.function), types), running[-1])
        return call(kernel, *arguments)

    with mock.patch.object(Run, "result", result_noted), mock.patch.object(Kernel, "__call__", call_noted):
        assert spacerisk.assess(spacerisk.load(FOLDER / "earth-observer" / "model.yaml"), threads=1).advised
    return "".join(f"{analysis} {name} {types}\n" for (name, types), analysis in first_caller.items())


if __name__ == "__main__":
    LIST.write_text(listed(), encoding="utf-8", newline="\n")
