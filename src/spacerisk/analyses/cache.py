"""Work kept between the runs of a study, keyed on the content of its inputs."""

import hashlib
from collections import OrderedDict
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import date, timedelta
from enum import Enum
from pathlib import Path
from types import NoneType
from typing import Any

import numpy as np
from pydantic import BaseModel

from spacerisk.files.access import draft_of

MAX_ENTRIES = 400
MAX_BYTES = 1_000_000_000
_PLAIN = frozenset({str, int, float, bool, NoneType})


class Cache:
    """A least-recently-used cache of bounded size, so that memory does not grow with the length of a study."""

    def __init__(self) -> None:
        self._entries: OrderedDict[bytes, tuple[Any, int]] = OrderedDict()
        self._bytes = 0

    def get(self, key: bytes) -> Any:
        if key not in self._entries:
            return None
        self._entries.move_to_end(key)
        return self._entries[key][0]

    def items(self) -> list[tuple[bytes, Any]]:
        """Every key with its value, from the least recently used."""
        return [(key, value) for key, (value, _) in self._entries.items()]

    def put(self, key: bytes, value: Any) -> None:
        size = _array_bytes(value, set())
        self._bytes += size - self._entries.pop(key, (None, 0))[1]
        self._entries[key] = value, size
        while len(self._entries) > MAX_ENTRIES or (self._bytes > MAX_BYTES and len(self._entries) > 8):
            self._bytes -= self._entries.popitem(last=False)[1][1]


def fingerprint(value: Any) -> bytes:
    """A digest of plain data, arrays, dataclasses and model sections. A file stands for its size and time."""
    digest = hashlib.blake2b(digest_size=20)
    _feed(digest, value)
    return digest.digest()


def _feed(digest: Any, value: Any) -> None:
    if type(value) in _PLAIN or isinstance(value, str | int | float | bytes | date | timedelta | Enum | np.generic):
        digest.update(f"{value!r},".encode())
    elif isinstance(value, np.ndarray) and value.dtype != object:
        digest.update(f"{value.dtype}{value.shape}".encode())
        digest.update(np.ascontiguousarray(value).reshape(-1).view(np.uint8))
    elif isinstance(value, Path):
        files = sorted(value.rglob("*")) if value.is_dir() else [value]
        stamps = [(str(file), file.stat().st_size, file.stat().st_mtime_ns) for file in files if file.exists()]
        _feed(digest, stamps if (draft := draft_of(value)) is None else (str(value), draft))
    else:
        digest.update(f"{type(value).__name__}(".encode())
        for item in _items(value):
            _feed(digest, item)
        digest.update(b")")


def _items(value: Any) -> Any:
    if isinstance(value, BaseModel):
        return [getattr(value, name) for name in type(value).model_fields]
    if is_dataclass(value):
        return [getattr(value, each.name) for each in fields(value)]
    if isinstance(value, Mapping):
        return value.items()
    if isinstance(value, set | frozenset):
        return sorted(map(fingerprint, value))
    if isinstance(value, list | tuple | range):
        return value
    raise TypeError(f"a {type(value).__name__} has no fingerprint: pass what it was made from")


def _array_bytes(value: Any, seen: set[int]) -> int:
    if id(value) in seen or isinstance(value, str | int | float | type):
        return 0
    seen.add(id(value))
    if isinstance(value, np.ndarray):
        return value.nbytes
    if isinstance(value, dict):
        value = list(value.values())
    elif not isinstance(value, list | tuple):
        value = list(getattr(value, "__dict__", {}).values())
    return sum([_array_bytes(item, seen) for item in value if type(item) not in _PLAIN])
