"""An open model: its drafts, its live results, and the bounds of what it may read and write."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import Any, TypeVar

import spacerisk
from spacerisk.errors import InputError, Problem
from spacerisk.files.access import is_within, real_path
from spacerisk.files.output import write_files
from spacerisk.model.document import Document, parse_document
from spacerisk.model.rewriting import with_values
from spacerisk.model.source import Source
from spacerisk.names import Key
from spacerisk.workbench.drafts import Drafts, unused_path
from spacerisk.workbench.forms import place_of, sentence
from spacerisk.workbench.live import Live

_TYPING_DELAY_S = 0.2

Place = TypeVar("Place")


def _joined(faults: Iterable[tuple[Place, Problem]]) -> dict[Place, str]:
    joined: dict[Place, str] = {}
    for place, problem in faults:
        joined[place] = f"{joined.get(place, '')} {sentence(problem)}".strip()
    return joined


def _asleep() -> None:
    pass


class Project:
    """Every change goes through here, so that the results follow it.

    Only a model that the user named on the command line is `trusted` to name files outside its folder.
    """

    def __init__(self, model: Path, *, trusted: bool = True, wake: Callable[[], None] = _asleep) -> None:
        self.folder = real_path(model.parent)
        self.model = self.folder / model.name
        self.allowed = {self.folder}
        if trusted:
            with spacerisk.file_access() as access, suppress(InputError):
                spacerisk.load(self.model)
            self.allowed |= {real_path(self.model), *access.named}
        self.drafts = Drafts(self.model, lambda path: is_within(path, frozenset(self.allowed)))
        names_files = len(self.allowed) > 2
        opened = self.drafts.contents(saved=True)[self.drafts.model] if names_files else None
        self.live = Live(self.model, self.drafts, self.allowed, opened, wake)
        self.revision = 0
        """Grows when the text changes by other means than typing, so that a field in use takes the new value."""
        self._parsed: tuple[str, dict[str, Any] | None] = "", None

    @property
    def data(self) -> dict[str, Any] | None:
        """The model as written, or None while its text cannot be read."""
        if (text := self.drafts.text()) != self._parsed[0]:
            self._parsed = text, None
            with suppress(InputError):
                document = parse_document(text, self.model)
                self._parsed = text, document.data if isinstance(document.data, dict) else None
        return self._parsed[1]

    def value_at(self, key: Key) -> Any:
        return Source(Document(None), self.data or {}).value_at(key)

    def component_names(self) -> list[str]:
        return list(entries) if isinstance(entries := self.value_at("components"), dict) else []

    def files_at(self, key: Key) -> list[str]:
        """The names at a key that takes one file or several."""
        value = self.value_at(key)
        return [str(name) for name in (value if isinstance(value, list) else [value]) if name]

    def path_of(self, name: str) -> Path:
        """The path of a file as the model names it."""
        return self.folder / name.replace("\\", "/")

    def confined(self) -> AbstractContextManager[object]:
        """Around any reading of files that the model names."""
        return spacerisk.file_access(self.allowed)

    def faults_under(self, section: str) -> dict[str, str]:
        """The errors of each entry of a section, by its name or index."""
        places = ((place_of(problem), problem) for problem in self.live.problems if self.is_in_model(problem))
        return _joined((place[1], problem) for place, problem in places if len(place) > 1 and place[0] == section)

    def faults_in(self, path: Path) -> dict[int, str]:
        """The errors at each line of a file."""
        real = real_path(path)
        return _joined((p.line, p) for p in self.live.problems if p.file and p.line and real_path(p.file) == real)

    def is_in_model(self, problem: Problem) -> bool:
        return problem.file is None or real_path(problem.file) == self.drafts.model

    def set_values(self, values: Mapping[str, Any], *, typing: object = None) -> None:
        self.change({self.model: with_values(self.drafts.text_before(typing), values)}, typing=typing)

    def apply_advice(self, design: str, index: int) -> None:
        """Make a change that was suggested for this design."""
        answer = self.live.answer
        if not answer or not design == answer.design == self.live.design or index >= len(answer.overview.suggestions):
            raise InputError("the design has changed since that advice", fix="Wait a moment for new advice.")
        self.set_values(answer.overview.suggestions[index].values)

    def check_unused(self, key: Sequence[str]) -> None:
        if isinstance(siblings := self.value_at(key[:-1]), dict) and key[-1] in siblings:
            raise InputError(f"the name '{key[-1]}' is taken", fix="Choose another.")

    def change(self, texts: Mapping[Path, str], *, typing: object = None) -> None:
        self.drafts.change(texts, typing=typing)
        self.revision += typing is None
        self.live.follow(delay_s=_TYPING_DELAY_S if typing else 0.0)

    def act(self, action: Callable[[Drafts], Any]) -> Any:
        """Undo, save or settle a conflict: `project.act(Drafts.undo)`."""
        try:
            return action(self.drafts)
        finally:
            self.revision += 1
            self.live.follow()

    def add_file(self, name: str, content: bytes) -> str:
        """Write a new file into the folder, never over another, and give its name."""
        path = unused_path(self.folder / Path(name).name)
        write_files(self.folder, {path.name: content})
        return path.name

    def tick(self) -> bool:
        """Look at the disk, and say whether anything has changed."""
        if changed := self.drafts.look_at_disk():
            self.revision += 1
            self.live.follow()
        return self.live.tick() or changed
