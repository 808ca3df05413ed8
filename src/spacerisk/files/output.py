"""Writing results so that an interruption, a full disk or a locked file leaves earlier output whole."""

import csv
import errno
import io
import os
import shutil
import signal
import threading
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from spacerisk.errors import InputError

_MANIFEST = ".spacerisk-files"
_FORMULA = tuple("=+-@\t\r\n")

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
        with _staging(folder) as staging:
            for name, content in files.items():
                _write(staging / "new" / name, content)
            with _uninterrupted():
                _exchange(folder, staging, files, stale)
    except OSError as error:
        full = error.errno in (errno.ENOSPC, errno.EDQUOT)
        fix = f"{'Make room, or choose' if full else 'Choose'} another place with --out."
        raise InputError(f"cannot write here: {error.strerror}", fix=fix, file=folder) from None


@contextmanager
def _staging(folder: Path) -> Iterator[Path]:
    """A folder of passage. On Windows, files made in one of `tempfile`'s stay unreadable to all but their owner."""
    staging = folder / f".writing-{uuid.uuid4().hex[:8]}"
    try:
        for part in ("new", "earlier"):
            (staging / part).mkdir(parents=True)
        yield staging
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _write(path: Path, content: Content) -> None:
    with open(path, "wb") as file:
        for piece in [content] if isinstance(content, str | bytes) else content:
            file.write(piece.encode(errors="replace") if isinstance(piece, str) else piece)
        file.flush()
        os.fsync(file.fileno())  # a full disk may show only now


def _exchange(folder: Path, staging: Path, names: Iterable[str], stale: set[str]) -> None:
    """Remove the stale files, and replace each named one. One failure undoes them all."""
    changed: list[str] = []
    for name in (*sorted(stale), *names):  # where letter case is ignored, a stale file may be a new one's namesake
        target = folder / name
        try:
            if os.path.lexists(target):
                _keep_copy(target, staging / "earlier" / str(len(changed)))
            if name in stale:
                os.unlink(target)
            else:
                (staging / "new" / name).replace(target)
        except OSError as error:
            for number, earlier in reversed(list(enumerate(changed))):
                _restore(staging / "earlier" / str(number), folder / earlier)
            if not isinstance(error, PermissionError) and error.errno not in (errno.EBUSY, errno.ETXTBSY):
                raise
            raise InputError(
                "cannot be replaced: it is open in another program, such as Excel or Word, or is read-only",
                fix="Close it and run again, or choose another place with --out. Nothing in its folder was changed.",
                file=target,
            ) from None
        changed.append(name)


def _keep_copy(file: Path, copy: Path) -> None:
    try:
        os.link(file, copy, follow_symlinks=False)
    except (OSError, NotImplementedError):  # not every system or file system has such links
        shutil.copy2(file, copy, follow_symlinks=False)


def _restore(copy: Path, file: Path) -> None:
    with suppress(OSError):  # the other files are still to be restored
        if os.path.lexists(copy):
            os.replace(copy, file)
        else:
            os.unlink(file)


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
    return _csv_lines([cells])


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A CSV file. One with more than ASCII gets a byte-order mark, without which Excel garbles it."""
    text = csv_line(header) + _csv_lines(rows)
    return text if text.isascii() else "\ufeff" + text


def _csv_lines(rows: Iterable[Iterable[object]]) -> str:
    lines = io.StringIO()
    csv.writer(lines).writerows(
        ["'" + cell if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA) else cell for cell in row]
        for row in rows
    )
    return lines.getvalue()
