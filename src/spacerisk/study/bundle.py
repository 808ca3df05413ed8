"""A model with the files that it reads, so that a worker needs no shared disk."""

from __future__ import annotations

import hashlib
import os
import posixpath
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from spacerisk.analyses.provenance import is_shipped, seen_from
from spacerisk.analyses.registry import check
from spacerisk.analyses.run import Run
from spacerisk.content_key import PACKAGE
from spacerisk.errors import InputError
from spacerisk.files import read_bytes
from spacerisk.files.travel import copy_under, packed, unpacked
from spacerisk.model.source import Source


@dataclass(frozen=True)
class ModelBundle:
    """A model's data and the content of its input files, to be sent to a worker on any system.

    It holds no `Path`. `files` and `hashes` are keyed by absolute path on the sending machine, and `folder` is the
    model's folder there. `shipped` has the hashes of the package's own files, by their place in it.
    """

    source: bytes
    folder: str
    files: dict[str, bytes]
    hashes: dict[str, str]
    shipped: dict[str, str]
    digest: str
    """A SHA-256 that changes with the model's data and with the content of any file."""

    @classmethod
    def of(cls, run: Run, cases: Iterable[Mapping[str, Any]]) -> ModelBundle:
        """Bundle the files that a checked run has read, and those that its cases name."""
        source = run.model.source
        paths = _inputs(run)
        seen: set[str] = set()
        for case in cases:
            texts = set(_texts(case)) - seen
            if any(os.path.exists(source.folder / text) for text in texts):
                with suppress(InputError):  # a bad case is reported when it is run
                    variant = run.variant(case)
                    try:
                        check(variant)
                    finally:
                        paths |= _inputs(variant)
                    seen |= texts
            else:
                seen |= texts
        files = {path: read_bytes(path) for path in sorted(paths) if not is_shipped(path) and path.is_file()}
        if source.path and source.document.lines:
            files.pop(source.path.absolute(), None)  # it travels as data
        folder, read = _absolute(source.folder), source.ledger.hashes
        digest = hashlib.sha256(repr((source.data, sorted(read.values()))).encode())
        for path, content in files.items():
            digest.update(os.fsencode(seen_from(folder, path)) + hashlib.sha256(content).digest())
        return cls(
            packed(source),
            folder.as_posix(),
            {path.as_posix(): content for path, content in files.items()},
            {_absolute(path).as_posix(): each for path, each in read.items() if not is_shipped(path)},
            {path.relative_to(PACKAGE).as_posix(): each for path, each in read.items() if is_shipped(path)},
            digest.hexdigest(),
        )

    def unpack(self, root: Path) -> tuple[Source, Path]:
        """Lay the files out under `root`. Gives the model's source there, and its folder as the user wrote it."""
        for path, content in self.files.items():
            _lay_out(root, path, content)
        folder = _under(root, self.folder)
        folder.mkdir(parents=True, exist_ok=True)
        source: Source = unpacked(self.source)
        hashes = {_under(root, path): each for path, each in self.hashes.items()}
        hashes |= {PACKAGE / path: each for path, each in self.shipped.items()}
        return replace(source, folder=folder, root=root, ledger=replace(source.ledger, hashes=hashes)), source.folder


def named_files(model: BaseModel) -> list[Path]:
    """The files that a model names, and those in the folders that it names."""
    return [file for path in _paths(model) for file in (path.rglob("*") if path.is_dir() else [path])]


def _inputs(run: Run) -> set[Path]:
    # Each ".." stays: after a folder that is a link, it does not lead to the folder written before that.
    return {path.absolute() for path in (*run.ledger.hashes, *named_files(run.model))}


def _lay_out(root: Path, path: str, content: bytes) -> None:
    """Copies lie in plain folders, each where the path by which the model reached the original leads."""
    for step_up in re.finditer(r"/\.\.(?=/)", path):
        _under(root, path[: step_up.start()] + "/").mkdir(parents=True, exist_ok=True)
    if (copy := _under(root, path)).is_file() and copy.read_bytes() != content:
        cause = f"a worker cannot tell {path} from another input of that name"
        raise InputError(cause, fix="Rename one of them, or run with --threads 1 and no cluster.")
    copy.parent.mkdir(parents=True, exist_ok=True)
    copy.write_bytes(content)


def _leaves(value: Any) -> Iterator[Any]:
    if isinstance(value, BaseModel):
        value = [getattr(value, name) for name in type(value).model_fields]
    elif isinstance(value, Mapping):
        value = list(value.values())
    if isinstance(value, list | tuple):
        for item in value:
            yield from _leaves(item)
    else:
        yield value


def _paths(value: Any) -> Iterator[Path]:
    return (leaf for leaf in _leaves(value) if isinstance(leaf, Path))


def _texts(value: Any) -> Iterator[str]:
    return (str(leaf).replace("\\", "/") for leaf in _leaves(value) if isinstance(leaf, str | Path))


def _absolute(path: Path) -> Path:
    return Path(os.path.abspath(path))


def _under(root: Path, path: str) -> Path:
    return copy_under(root, f"{posixpath.normpath(path)}/") or root / path
