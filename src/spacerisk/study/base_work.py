"""Handing a run's kept work, such as its shot lines, to this machine's workers, so that none repeats it."""

import pickle
from contextlib import suppress
from pathlib import Path

from spacerisk.analyses.provenance import is_shipped
from spacerisk.analyses.run import Run


def save_work(run: Run, path: Path) -> None:
    """Write what the run has kept, but for work on the user's files, of which a worker has copies under other names."""
    entries = [(key, entry) for key, entry in run.cache.items() if all(map(is_shipped, entry[2].hashes))]
    with open(path, "wb") as file:
        pickle.dump(entries, file, pickle.HIGHEST_PROTOCOL)


def load_work(path: Path, run: Run) -> None:
    with suppress(OSError), open(path, "rb") as file:  # without it, the worker does the work itself
        for key, entry in pickle.load(file):
            run.cache.put(key, entry)
