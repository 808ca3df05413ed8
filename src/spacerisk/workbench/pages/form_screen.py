"""A screen of forms, for some of the model's sections."""

from __future__ import annotations

from collections.abc import Sequence

from spacerisk.workbench.bench import Bench
from spacerisk.workbench.forms import Place
from spacerisk.workbench.pages.screen import LiveForm, Screen
from spacerisk.workbench.pages.widgets import heading, tag
from spacerisk.workbench.project import Project


class FormScreen(Screen):
    def __init__(self, bench: Bench, project: Project, title: str, words: str, sections: Sequence[str]) -> None:
        super().__init__(bench, project)
        with tag("div", classes="scrolls"):
            heading(title, words)
            self._form = LiveForm(self, lambda forms: forms.sections(project.data or {}, sections))

    def refresh(self) -> None:
        self._form.refresh()

    def reveal(self, place: Place, line: int | None) -> None:
        self._form.reveal(place)
