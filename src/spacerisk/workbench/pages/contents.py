"""The editor's screens, in order. A section of the model that none of ours takes gets a form of its own."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

from spacerisk.files.access import real_path
from spacerisk.workbench import rulebook
from spacerisk.workbench.bench import Bench
from spacerisk.workbench.forms import Place, label_of
from spacerisk.workbench.pages.form_screen import FormScreen
from spacerisk.workbench.pages.list_screen import ListScreen
from spacerisk.workbench.pages.rules_screen import RulesScreen
from spacerisk.workbench.pages.screen import Screen, schema
from spacerisk.workbench.pages.spacecraft_screen import SpacecraftScreen
from spacerisk.workbench.pages.text_screen import TextScreen
from spacerisk.workbench.project import Project
from spacerisk.workbench.sheets import EQUIPMENT, PARTS, ListKind

_DESIGN, _MORE = "Design", "More"


@dataclass(frozen=True)
class Entry:
    """`sections` are the model's keys that it edits, and `files` the key that names the files that it edits."""

    group: str
    title: str
    make: Callable[[Bench, Project], Screen]
    sections: tuple[str, ...] = ()
    files: str = ""

    def is_used(self, data: Mapping[str, Any]) -> bool:
        return self.group != _MORE or any(name in data for name in self.sections)


def _forms(group: str, title: str, words: str, *sections: str) -> Entry:
    return Entry(group, title, partial(FormScreen, title=title, words=words, sections=sections), sections)


def _list(title: str, words: str, kind: ListKind, *sections: str) -> Entry:
    return Entry(_DESIGN, title, partial(ListScreen, title=title, words=words, kind=kind), sections, kind.key)


TEXT = Entry(_DESIGN, "Text", TextScreen)


@cache
def entries() -> tuple[Entry, ...]:
    ours = (
        _forms(_DESIGN, "Mission", "What flies, where and for how long.", "name", "spacecraft", "phases"),
        Entry(_DESIGN, "Spacecraft", SpacecraftScreen, ("components",)),
        _list("Parts list", "What each part is made of decides what survives re-entry.", PARTS, "parts"),
        _forms(_DESIGN, "Walls", "Layers run from the outside in. Parts take a wall by name.", "walls", "materials"),
        _list("Equipment", "How often each unit fails. Rules and Blocks say what follows from that.", EQUIPMENT),
        Entry(_DESIGN, "Rules", RulesScreen, ("rules",), rulebook.KEY),
        _forms(_DESIGN, "Disposal", "With nothing set, the spacecraft is left to decay.", "disposal"),
        _forms(_DESIGN, "Requirements", "The standards to meet, and figures from your own analyses.", "requirements"),
        TEXT,
    )
    taken = {"format", *(name for entry in ours for name in entry.sections)}
    return (*ours, *(_forms(_MORE, label_of(name), "", name) for name in schema()["properties"] if name not in taken))


def entry_for(place: Place, file: Path | str | None, project: Project) -> Entry:
    """The screen on which a key of the model, or another file, is mended."""
    if file is not None and real_path(file) != project.drafts.model:
        for entry in (each for each in entries() if each.files):
            if real_path(file) in [real_path(project.path_of(name)) for name in project.files_at(entry.files)]:
                return entry
        return TEXT
    return next((entry for entry in entries() if place[:1] and place[0] in entry.sections), TEXT)
