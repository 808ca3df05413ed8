"""What identifies the code that computes: the content of its files and its libraries' versions, not a version number.

Kept kernels, finished runs of a study and a cluster's workers are all checked against it.
"""

import hashlib
import os
import re
import sys
import time
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path

PACKAGE = Path(__file__).parent
_LIBRARIES = ("numpy", "scipy", "numba", "llvmlite")
_UNREAD = {"__pycache__", "examples", "thumbs.db"}
# A kernel sees only its module's globals, so imports inside functions are out of its reach.
_IMPORT = re.compile(rb"^from spacerisk((?:\.\w+)*) import (\([^)]*\)|.*)|^import spacerisk((?:\.\w+)+)", re.MULTILINE)


@cache
def libraries() -> str:
    """The versions of the libraries that compile and compute."""
    return ", ".join(f"{name} {version(name)}" for name in _LIBRARIES)


@cache
def package_key(package: Path = PACKAGE) -> str:
    """The key of all the package's code and data, in words. It is the same on every system."""
    return f"source {_digest(_files(package))} with {libraries()}"


def source_digest(file: Path, package: Path = PACKAGE) -> str:
    """Digest of a source file and of all that it imports from the package."""
    return _digest(reached_from(file, package))


def is_as_imported(file: Path | None = None) -> bool:
    """Whether all that a file reaches, or else the whole package, is untouched since this process imported it.

    A notebook that stays open over an upgrade holds old code, whose work must not be kept under the new files' key.
    """
    try:
        states = [each.stat() for each in (reached_from(file) if file else _files(PACKAGE))]
    except OSError:
        return False
    # An installer may keep a file's old time of writing. A time in the future is another clock's.
    since_s, now_s = sys.modules["spacerisk"]._IMPORTED_AT_S, time.time()
    return not any(since_s < each_s <= now_s for state in states for each_s in (state.st_mtime, state.st_ctime))


@cache
def reached_from(file: Path, package: Path = PACKAGE) -> frozenset[Path]:
    """A source file, and those of the package that it imports, however indirectly."""
    reached, pending = {file}, [file]
    while pending:
        new = _imports(pending.pop(), package) - reached
        reached |= new
        pending += new
    return frozenset(reached)


def _files(folder: Path) -> Iterator[Path]:
    """All but the examples, and what Python, editors and file managers leave beside the code."""
    for entry in os.scandir(folder):
        if not (entry.name.startswith(".") or entry.name.lower() in _UNREAD):
            yield from _files(folder / entry.name) if entry.is_dir() else [folder / entry.name]


def _digest(files: Iterable[Path]) -> str:
    return hashlib.sha256(b"".join(sorted(map(_file_digest, files)))).hexdigest()[:20]


@cache
def _file_digest(file: Path) -> bytes:
    # Git on Windows changes line ends.
    return hashlib.sha256(file.name.encode() + file.read_bytes().replace(b"\r\n", b"\n")).digest()


@cache
def _imports(file: Path, package: Path) -> frozenset[Path]:
    imported = set[Path]()
    for module, names, whole in _IMPORT.findall(file.read_bytes()):
        place = package.joinpath(*(module or whole).decode().split("."))
        if place.is_dir():
            named = [place / f"{name}.py" for name in re.findall(r"(?<!as )\b(?!as\b)\w+", names.decode())]
            # A name that is no module may come from anywhere in that package.
            imported.update(named if named and all(map(Path.is_file, named)) else place.rglob("*.py"))
        else:
            imported.add(place.with_suffix(".py"))
    return frozenset(imported)
