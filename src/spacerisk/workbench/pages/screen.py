"""What the screens of the editor share."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from spacerisk.model.schema import json_schema
from spacerisk.names import join_key
from spacerisk.workbench.bench import Bench
from spacerisk.workbench.forms import FormBuilder, Node, Place
from spacerisk.workbench.pages.widgets import Form, errors_told
from spacerisk.workbench.project import Project
from spacerisk.workbench.rulebook import renamed
from spacerisk.workbench.typed import field_values

schema = cache(json_schema)


class Screen:
    """One view of the project. It is built where it is made, and `refresh` brings it up to date."""

    def __init__(self, bench: Bench, project: Project) -> None:
        self.bench, self.project = bench, project

    def refresh(self) -> None:
        raise NotImplementedError

    def reveal(self, place: Place, line: int | None) -> None:
        """Bring a key into sight, where the screen can."""

    @contextmanager
    def editing(self) -> Iterator[None]:
        """Around each change: a refusal is told, and every tab is brought up to date."""
        with errors_told():
            yield
        self.bench.changed()


class LiveForm:
    """A form that edits the project. `nodes` builds its tree."""

    def __init__(self, screen: Screen, nodes: Callable[[FormBuilder], list[Node]], *, narrow: bool = False) -> None:
        self._screen, self._project, self._nodes = screen, screen.project, nodes
        self._toggled: dict[Place, bool] = {}
        self._reveals = 0
        self._form = Form().classes("narrow" if narrow else "")
        for event, handler in {"type": self._type, "put": self._put, "name": self._name, "fold": self._fold}.items():
            self._form.on(event, lambda sent, handler=handler: handler(**sent.args))

    def refresh(self) -> None:
        project = self._project
        problems = [problem for problem in project.live.problems if project.is_in_model(problem)]
        nodes = self._nodes(FormBuilder(schema(), problems, self._toggled))
        self._form.show(nodes=nodes, choices=self._choices(), revision=project.revision)

    def reveal(self, place: Place) -> None:
        self._toggled |= {place[:depth]: True for depth in range(1, len(place) + 1)}
        self._reveals += 1
        self.refresh()
        self._form.show(wanted={"key": list(place), "count": self._reveals})

    def _choices(self) -> dict[str, list[str]]:
        def names(section: str) -> list[str]:
            return list(entries)[:500] if isinstance(entries := self._project.value_at(section), dict) else []

        live = self._project.live
        overview = live.answer.overview if live.answer else None
        remarks = [r for each in overview.standards for row in each.rows for r in row.remarks] if overview else []
        return {
            "materials": [*names("materials"), *(live.checked.materials if live.checked else ())],
            "walls": names("walls"),
            "items": [*names("components"), *names("blocks")],
            "figures": [each.key for each in overview.headlines] if overview else [],
            "omissions": list(dict.fromkeys(r.key for r in remarks if r.key and not r.key.startswith("requirements"))),
        }

    def _type(self, field: Node, text: str, unit: str) -> None:
        with self._screen.editing():
            values = field_values(field, text, unit, self._project.value_at(field["key"][:-1]))
            self._project.set_values(values, typing=tuple(field["key"]))

    def _put(self, key: list[str], value: Any, is_new: bool = False) -> None:
        with self._screen.editing():
            if is_new:
                self._project.check_unused(key)
            self._project.set_values({join_key(key): value})
            if is_new:
                self.reveal(tuple(key))
            elif value is None:
                self._toggled = {at: on for at, on in self._toggled.items() if list(at[: len(key)]) != key}

    def _name(self, key: list[str], name: str) -> None:
        with self._screen.editing():
            project = self._project
            project.change({project.model: renamed(project, project.drafts.text(), key, name)})
            self._toggled[(*key[:-1], name.strip())] = True

    def _fold(self, key: list[str], is_open: bool) -> None:
        self._toggled[tuple(key)] = is_open
        self.refresh()
