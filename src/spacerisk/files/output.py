"""Writing results so that an interruption or a full disk leaves earlier output whole."""

import csv
import io
import os
import signal
import tempfile
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from spacerisk.errors import InputError

_MANIFEST = ".spacerisk-files"

Content = str | bytes | Iterator[str]


def write_files(folder: Path, files: Mapping[str, Content], *, replace_earlier: bool = False) -> None:
    """Write every file or none. With `replace_earlier`, files that only an earlier such call wrote are removed."""
    if bad := [name for name in files if Path(name).name != name]:
        raise ValueError(f"not plain file names: {bad}")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        stale: set[str] = set()
        if replace_earlier:
            stale = _listed(folder) - set(files)
            files = {**files, _MANIFEST: "\n".join(files)}
        if taken := [name for name in files if (folder / name).is_dir()]:
            raise InputError("a folder is in the way of this file", fix="Move it away.", file=folder / taken[0])
        with tempfile.TemporaryDirectory(prefix=".writing-", dir=folder) as staging:
            for name, content in files.items():
                with open(Path(staging, name), "wb") as file:
                    for piece in [content] if isinstance(content, str | bytes) else content:
                        file.write(piece.encode(errors="replace") if isinstance(piece, str) else piece)
                    file.flush()
                    os.fsync(file.fileno())  # a full disk may show only now
            with _uninterrupted():
                for name in files:
                    Path(staging, name).replace(folder / name)
                for name in stale:
                    (folder / name).unlink()
    except OSError as error:
        raise InputError(
            f"cannot write here: {error.strerror}", fix="Make room, or choose another place with --out.", file=folder
        ) from None


def _listed(folder: Path) -> set[str]:
    manifest = folder / _MANIFEST
    names = manifest.read_text(encoding="utf-8", errors="replace").splitlines() if manifest.is_file() else []
    return {entry.name for entry in folder.iterdir() if entry.is_file()} & set(names)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C back, so that a folder never mixes two runs."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught = []
    previous = signal.signal(signal.SIGINT, lambda *_: caught.append(True))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
    if caught:
        raise KeyboardInterrupt


def csv_line(cells: Iterable[object]) -> str:
    """One CSV record, in which text that a spreadsheet would run as a formula stays text."""
    line = io.StringIO()
    csv.writer(line).writerow(
        "'" + cell if isinstance(cell, str) and cell.lstrip(" ")[:1] in tuple("=+-@\t\r\n") else cell for cell in cells
    )
    return line.getvalue()


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A CSV file. One with more than ASCII gets a byte-order mark, without which Excel garbles it."""
    text = csv_line(header) + "".join(map(csv_line, rows))
    return text if text.isascii() else "\ufeff" + text
