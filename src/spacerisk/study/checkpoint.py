"""Finished runs on disk: an interrupted sweep resumes from them, and a long one stays in flat memory."""

import hashlib
import sqlite3
import tempfile
import uuid
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import cache
from pathlib import Path

from spacerisk.cache_folder import cache_folder
from spacerisk.content_key import is_as_imported, package_key
from spacerisk.errors import InputError

FILE_NAME = "runs.sqlite"


class Checkpoint:
    """Each finished run's JSON text, by `run_key`. With no folder, it is kept only as long as this object."""

    def __init__(self, folder: Path | None) -> None:
        self._scratch = None if folder else tempfile.TemporaryDirectory(prefix="spacerisk-")
        self.path = (folder or Path(self._scratch.name if self._scratch else "")) / FILE_NAME
        with self._explained():
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self._store = sqlite3.connect(self.path, isolation_level=None, timeout=30, check_same_thread=False)
            self._store.execute("PRAGMA synchronous = OFF")  # a killed process loses nothing; a sync per run is slow
            self._store.execute("CREATE TABLE IF NOT EXISTS runs (key TEXT PRIMARY KEY, packed BLOB)")

    def __contains__(self, key: str) -> bool:
        with self._explained():
            return self._store.execute("SELECT 1 FROM runs WHERE key = ?", (key,)).fetchone() is not None

    def __getitem__(self, key: str) -> str:
        with self._explained():
            (packed,) = self._store.execute("SELECT packed FROM runs WHERE key = ?", (key,)).fetchone()
            return zlib.decompress(packed).decode()

    def __setitem__(self, key: str, text: str) -> None:
        with self._explained():
            self._store.execute("REPLACE INTO runs VALUES (?, ?)", (key, zlib.compress(text.encode(), 1)))

    def park(self, study: str) -> bool:
        """Save a copy in the user's cache folder, for the next try at this study. Tells whether that could be done."""
        if (place := _parking_place(study)) is None:
            return False
        try:
            place.parent.mkdir(parents=True, exist_ok=True)
            with closing(sqlite3.connect(place)) as copy:
                self._store.backup(copy)
        except (sqlite3.Error, OSError):
            return False
        return True

    def take_parked(self, study: str) -> None:
        """Start from what an earlier try at this study parked, if anything."""
        with suppress(sqlite3.Error, OSError):  # the runs are then made again
            if (place := _parking_place(study)) and place.is_file():
                try:
                    with closing(sqlite3.connect(place)) as copy:
                        self._store.executemany("REPLACE INTO runs VALUES (?, ?)", copy.execute("SELECT * FROM runs"))
                finally:
                    place.unlink()

    def __del__(self) -> None:
        if hasattr(self, "_store"):
            self._store.close()
        if self._scratch:
            self._scratch.cleanup()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, zlib.error, OSError) as error:
            fix = "Make room, choose another folder with --out, or delete this file to start afresh."
            raise InputError(f"finished runs cannot be kept here: {error}", fix=fix, file=self.path) from None


def run_key(inputs_digest: str, seed: int, case: object) -> str:
    """The key of one run, which changes with the inputs, the seed, the case, the package's code and its libraries."""
    return hashlib.sha256(repr((package_key(), _own_mark(), inputs_digest, seed, case)).encode()).hexdigest()


@cache
def _own_mark() -> str:
    """Keeps apart the runs of a process that outlives an upgrade, whose code the key of the files is not true of."""
    return "" if is_as_imported() else uuid.uuid4().hex


def _parking_place(study: str) -> Path | None:
    return None if (folder := cache_folder()) is None else folder / "studies" / f"{study[:20]}.sqlite"
