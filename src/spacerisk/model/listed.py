"""Adding the rows of lists, such as parts and equipment, to the sections that the model itself writes."""

import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from spacerisk.errors import InputError
from spacerisk.files.rows import Row
from spacerisk.model.quantities import path_from
from spacerisk.model.source import Source

Places = dict[tuple[str, ...], tuple[Path | str, int]]
"""The file and the line of each listed entry, by its section and name."""

MOST_PROBLEMS = 50


def list_paths(written: Any, source: Source) -> Iterator[Path]:
    """The path of each list that a key names. One that names no file is left for the key's own check to report."""
    for name in written if isinstance(written, list | tuple) else [written]:
        with suppress(InputError):
            yield from [path_from(source.folder, name, source.root)] if isinstance(name, str) else []


def name_key(name: str) -> str:
    """What two spellings of one name share: all but letter case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def spelling_in(written: Mapping[str, Any], listed: Collection[str]) -> Callable[[Row, str], str]:
    """Gives a row's name as the model spells it, where the two differ only in letter case, with a warning."""
    loose = {name_key(own): own for own in map(str, written) if own not in listed}

    def spelt(row: Row, name: str) -> str:
        if name in written or (own := loose.get(name_key(name))) is None:
            return name
        row.warn(f"'{name}' is taken to be the model's '{own}'. If it is another item, give it another name.")
        return own

    return spelt


def merged(
    listed: Mapping[str, Any], written: Mapping[str, Any], add: Callable[[dict[str, Any], dict[str, Any]], Any]
) -> dict[str, Any]:
    """The listed entries, then the model's own. `add` gives a row with the model's keys for it."""
    entries = dict(listed)
    for name, entry in written.items():
        entries[name] = add(listed[name], entry or {}) if name in listed and isinstance(entry, dict | None) else entry
    return entries
