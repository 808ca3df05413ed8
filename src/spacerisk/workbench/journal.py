"""The unsaved edits, kept in a hidden file beside the model so that they outlive the server."""

import json
import os
import shutil
from contextlib import suppress
from pathlib import Path

from spacerisk.errors import InputError
from spacerisk.files.output import write_files

Entries = dict[Path, tuple[str, str]]
"""For each file, the text that was edited and what it has become."""


class Journal:
    def __init__(self, model: Path) -> None:
        self._model = model
        self.path = model.with_name(f".{model.name}.draft")

    def read(self) -> Entries:
        """The entries. A damaged journal is set aside under another name, and raises `InputError`."""
        if self.path.is_symlink() or not self.path.is_file():
            return {}
        try:
            files = json.loads(self.path.read_text(encoding="utf-8"))["files"]
            return {self.path.parent / name: (str(each["base"]), str(each["text"])) for name, each in files.items()}
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            raise InputError(f"unsaved edits could not be read back. They are in {self.set_aside().name}") from None

    def set_aside(self) -> Path:
        """Keep a copy that no later edit replaces."""
        names = (self.path.with_name(f"{self._model.name}.draft-{number}.json") for number in range(1, 10_000))
        aside = next(name for name in names if not os.path.lexists(name))
        with suppress(OSError):
            self.path.rename(aside)
        return aside

    def write(self, entries: Entries) -> None:
        """Replace the entries; with none, the journal goes."""
        if not entries:
            with suppress(OSError):
                self.path.unlink()
            return
        files = {self._name(path): {"base": base, "text": text} for path, (base, text) in entries.items()}
        write_files(self.path.parent, {self.path.name: json.dumps({"format": 1, "files": files})})
        with suppress(OSError):
            if not self._model.stat().st_mode & 0o004:  # as private as the model
                shutil.copymode(self._model, self.path)

    def _name(self, path: Path) -> str:
        """Relative where it can be, so that the folder may be moved."""
        return path.relative_to(self.path.parent).as_posix() if path.is_relative_to(self.path.parent) else str(path)
