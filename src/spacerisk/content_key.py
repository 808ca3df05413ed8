"""What identifies the code that computes: the content of its files and its libraries' versions, not a version number.

Kept kernels, finished runs of a study and a cluster's workers are all checked against it.
"""

import hashlib
import os
import re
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


@cache
def source_digest(file: Path, package: Path = PACKAGE) -> str:
    """Digest of a source file and of all that it imports from the package."""
    reached, pending = {file}, [file]
    while pending:
        new = _imports(pending.pop(), package) - reached
        reached |= new
        pending += new
    return _digest(reached)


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
