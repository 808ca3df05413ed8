"""The text of the model and of its lists as they are edited: undo, saving, and changes on disk."""

from __future__ import annotations

import codecs
import hashlib
import os
import stat
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from spacerisk.errors import InputError
from spacerisk.files import decode, read_bytes
from spacerisk.files.access import Stamp, real_path, stamp_of
from spacerisk.files.output import write_files
from spacerisk.model.document import MAX_BYTES
from spacerisk.workbench.journal import Journal
from spacerisk.workbench.merging import merged

_MOST_UNDOS = 200
_TYPING_PAUSE_S = 3.0  # a longer one starts a new step of undo
_MARKS = ((codecs.BOM_UTF8, "utf-8-sig"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))


@dataclass
class _File:
    """`base` is the text that the edits started from. It differs from `on_disk` while there is a conflict."""

    first: bytes
    first_stamp: Stamp
    stored: bytes
    on_disk: str
    base: str
    text: str
    stamp: Stamp

    @property
    def content(self) -> bytes:
        """What a save would write, with the file's own line ends and byte-order mark."""
        if self.text == self.on_disk:
            return self.stored
        encoding = next((name for mark, name in _MARKS if self.stored.startswith(mark)), "utf-8")
        windows = b"\r\n" in self.stored.replace(b"\0", b"")
        return (self.text.replace("\n", "\r\n") if windows else self.text).encode(encoding, errors="replace")


class Drafts:
    """Files by real path. `may_open` says which of them may be read and written, and is asked each time."""

    def __init__(self, model: Path, may_open: Callable[[Path], bool]) -> None:
        self.model = real_path(model)
        self.notice = ""
        """What the user should be told of the last thing that happened unasked."""
        self._may_open, self._journal = may_open, Journal(real_path(model.parent) / model.name)
        self._files: dict[Path, _File] = {}
        self._undos: list[dict[Path, str]] = []
        self._redos: list[dict[Path, str]] = []
        self._typing: tuple[object, float] = None, 0.0
        self._file(self.model)
        self._recover()

    def text(self, path: Path | None = None) -> str:
        """A file's text as edited; by default, the model's."""
        return self._file(path or self.model).text

    def text_before(self, typing: object) -> str:
        """The model's text before this run of typing began, so that a value half typed leaves no trace."""
        return self._undos[-1].get(self.model, self.text()) if self._goes_on(typing) else self.text()

    def change(self, texts: Mapping[Path, str], *, typing: object = None) -> None:
        """One step of undo. Changes in quick succession with the same `typing` are one step together."""
        texts = {real_path(path): text for path, text in texts.items() if text != self.text(path)}
        if not texts:
            return
        before = self._swap(texts)
        if not self._goes_on(typing):
            self._undos = [*self._undos[-_MOST_UNDOS:], before]
        self._redos, self._typing = [], (typing, time.monotonic())

    @property
    def can_undo(self) -> bool:
        return bool(self._undos)

    @property
    def can_redo(self) -> bool:
        return bool(self._redos)

    def undo(self) -> None:
        self._step(self._undos, self._redos)

    def redo(self) -> None:
        self._step(self._redos, self._undos)

    @property
    def unsaved(self) -> list[Path]:
        return [path for path, file in self._files.items() if file.text != file.on_disk or file.stamp is None]

    @property
    def conflicts(self) -> list[Path]:
        """The files that have changed both here and on disk."""
        return [path for path, file in self._files.items() if file.on_disk not in (file.base, file.text)]

    def contents(self, *, saved: bool = False) -> dict[Path, bytes]:
        """Each open file's bytes, as edited or as they are on disk."""
        return {path: file.stored if saved else file.content for path, file in self._files.items()}

    def first_stamps(self) -> dict[Path, Stamp]:
        """Each open file's stamp when it was opened. What happens to it after that shows in the `digest`."""
        return {path: file.first_stamp for path, file in self._files.items()}

    def digest(self, *, saved: bool = False) -> str:
        """Equal for equal designs, whichever files have been opened."""
        digest = hashlib.sha256()
        for path, content in sorted(self.contents(saved=saved).items()):
            if content != self._files[path].first:
                digest.update(os.fsencode(path) + hashlib.sha256(content).digest())
        return digest.hexdigest()

    def save(self) -> None:
        """Write each edited file, whole or not at all, and never over a change that was made on disk."""
        self.look_at_disk(thorough=True)
        if conflicts := self.conflicts:
            raise InputError(f"{conflicts[0].name} has changed on disk", fix="Choose which version to keep first.")
        for path in self.unsaved:
            self._write(path, (file := self._files[path]).content)
            file.stored, file.stamp = file.content, stamp_of(path)
            file.on_disk = file.base = file.text
        self._typing = None, 0.0
        self._keep()

    def revert(self) -> None:
        """Go back to the files on disk: those in conflict if there are any, or else all. It can be undone."""
        paths = self.conflicts or list(self._files)
        self.change({path: self._files[path].on_disk for path in paths})
        self._settle(paths)

    def combine(self) -> None:
        """Settle the conflicts by keeping both sets of changes."""
        texts = {}
        for path in self.conflicts:
            file = self._files[path]
            if (text := merged(file.base, file.text, file.on_disk)) is None:
                cause = f"both versions of {path.name} change the same lines"
                raise InputError(cause, fix="Keep yours as a copy, or use the one on disk.")
            texts[path] = text
        self.change(texts)
        self._settle(list(texts))

    def keep_copies(self) -> list[Path]:
        """Settle the conflicts by writing the edits to new files, and taking the versions on disk."""
        conflicts, copies = self.conflicts, []
        for path in conflicts:
            copies.append(unused_path(self._journal.path.with_name(f"{path.stem}-mine{path.suffix}")))
            write_files(copies[-1].parent, {copies[-1].name: self._files[path].content})
        if conflicts:
            self.revert()
        return copies

    def look_at_disk(self, *, thorough: bool = False) -> bool:
        """Take in what has changed on disk, and say whether anything has. A file with no edits simply follows."""
        changed = False
        for path, file in self._files.items():
            if ((stamp := stamp_of(path)) == file.stamp and not thorough) or not self._may_open(path):
                continue
            changed |= (stamp is None) != (file.stamp is None)
            try:
                stored = file.stored if stamp is None else read_bytes(path, max_bytes=MAX_BYTES)
                text = decode(stored, path)
            except InputError:  # another program may be writing it
                if thorough:
                    raise
                continue
            file.stamp = stamp
            if stored != file.stored:
                changed, untouched = True, file.text == file.base
                file.stored, file.on_disk = stored, text
                if untouched or file.text == text:
                    self.change({path: text})
                    self._settle([path])
                    self.notice = f"{path.name} changed on disk, and was read again."
        return changed

    def _file(self, path: Path) -> _File:
        if not self._may_open(path):
            raise InputError(f"'{path.name}' is outside the model's folder", fix="Copy it into that folder.")
        if (path := real_path(path)) not in self._files:
            stamp, stored = stamp_of(path), read_bytes(path, max_bytes=MAX_BYTES)
            text = decode(stored, path)
            self._files[path] = _File(stored, stamp, stored, text, text, text, stamp)
        return self._files[path]

    def _write(self, path: Path, content: bytes) -> None:
        if not self._may_open(path) or real_path(path) != path:
            raise InputError(f"{path.name} now leads to another place", fix="Open the model again.")
        mode = path.stat().st_mode if path.exists() else None
        if mode is not None and not mode & stat.S_IWUSR:
            raise InputError(f"{path.name} is read-only", fix="Make it writable. Your edits are kept until then.")
        try:
            write_files(path.parent, {path.name: content})
        except InputError as error:
            fix = "The file is as it was, and your edits are kept. Make room or close it elsewhere, and save again."
            raise InputError(f"{path.name}: {error.problems[0].cause}", fix=fix) from None
        if mode is not None:
            with suppress(OSError):
                path.chmod(stat.S_IMODE(mode))

    def _goes_on(self, typing: object) -> bool:
        last, when = self._typing
        return typing is not None and typing == last and time.monotonic() - when < _TYPING_PAUSE_S

    def _step(self, source: list[dict[Path, str]], target: list[dict[Path, str]]) -> None:
        if source:
            target.append(self._swap(source.pop()))
            self._typing = None, 0.0

    def _swap(self, texts: Mapping[Path, str]) -> dict[Path, str]:
        before = {path: self._files[path].text for path in texts}
        for path, text in texts.items():
            self._files[path].text = text
        self._keep()
        return before

    def _settle(self, paths: list[Path]) -> None:
        for path in paths:
            self._files[path].base = self._files[path].on_disk
        self._keep()

    def _keep(self) -> None:
        try:
            self._journal.write({path: (self._files[path].base, self._files[path].text) for path in self.unsaved})
        except InputError:
            self.notice = "The model's folder cannot be written to, so edits last only until the workbench stops."

    def _recover(self) -> None:
        try:
            entries = self._journal.read()
        except InputError as error:
            self.notice = f"Some {error}."
            return
        texts, lost = {}, []
        for path, (base, text) in entries.items():
            try:
                if text != (file := self._file(path)).on_disk:
                    file.base, texts[path] = base, text
            except InputError:
                lost.append(path.name)
        aside = self._journal.set_aside() if lost else None
        self.change(texts)
        if texts:
            self.notice = "Your unsaved edits from last time are back."
        if aside:
            self.notice += f" The edits of {', '.join(lost)} have no file to go to, and are kept in {aside.name}."


def unused_path(path: Path) -> Path:
    """The path itself if nothing is there, or else the first such with a number added."""
    names = (path.with_name(f"{path.stem}-{number}{path.suffix}") for number in range(2, 100_000))
    return next(each for each in names if not os.path.lexists(each)) if os.path.lexists(path) else path
