"""Space mission risk from one model file: `spacerisk.assess(spacerisk.load("sat.yaml"))`."""

import time
from importlib import import_module
from typing import TYPE_CHECKING, Any

from spacerisk.errors import InputError

if TYPE_CHECKING:
    from spacerisk.api import Results, Sweep, assess, check, compare, export_das, optimise, sweep
    from spacerisk.assessor import Assessor
    from spacerisk.files.access import file_access
    from spacerisk.model.loading import import_project, load
    from spacerisk.model.model import Model

    __version__: str

__all__ = ["InputError", "Model", "Results", "Sweep", "assess", "check", "compare", "load", "optimise", "sweep"]
__all__ += ["Assessor", "export_das", "file_access", "import_project"]

_IMPORTED_AT_S = time.time()  # a file that changes after this may not be the code that runs: see content_key

# Each is imported on first use, so that `spacerisk --help` and a notebook's one formula start at once.
_HOMES = dict.fromkeys(__all__, "spacerisk.api") | {"Model": "spacerisk.model.model", "load": "spacerisk.model.loading"}
_HOMES |= {"Assessor": "spacerisk.assessor", "file_access": "spacerisk.files.access"}
_HOMES |= {"import_project": "spacerisk.model.loading"}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("spacerisk")
    if name not in _HOMES:
        raise AttributeError(f"module 'spacerisk' has no attribute '{name}'")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*globals(), *_HOMES]
