"""The model as text, with each error at its line."""

from __future__ import annotations

from itertools import accumulate
from typing import Any

from nicegui import ui

from spacerisk.workbench.bench import Bench
from spacerisk.workbench.forms import Place
from spacerisk.workbench.pages.screen import Screen
from spacerisk.workbench.pages.widgets import heading
from spacerisk.workbench.project import Project


class TextScreen(Screen):
    def __init__(self, bench: Bench, project: Project) -> None:
        super().__init__(bench, project)
        heading("Text", "The same model, as its file holds it. Tab indents; press Esc and then Tab to leave.")
        self._editor = ui.codemirror(
            project.drafts.text(), on_change=self._typed, language="YAML", theme="githubLight", indent="  "
        )
        self._editor.classes("text").set_line_wrapping(True)
        self._marked: object = None
        self._when_drawn("view.contentDOM.setAttribute('aria-label', 'The model as text')")

    def refresh(self) -> None:
        project, live = self.project, self.project.live
        if self._editor.value != (text := project.drafts.text()):
            self._editor.value = text
        # The editor moves its marks as the text is typed. Lines from an earlier text would put them astray.
        if live.checked is None or live.checked.design != live.design:
            return
        faults = project.faults_in(project.model)
        if self._marked != (marked := (faults, faults and text)):
            self._marked, self._editor.decorations = marked, _marks(text, faults)

    def reveal(self, place: Place, line: int | None) -> None:
        self._when_drawn(
            f"const at = view.state.doc.line(Math.min({line or 1:d}, view.state.doc.lines)).from;"
            "view.dispatch({selection: {anchor: at}, scrollIntoView: true}); view.focus()"
        )

    def _when_drawn(self, script: str) -> None:
        ui.run_javascript(f"whenDrawn(() => getElement({self._editor.id})?.editor, (view) => {{ {script} }})")

    def _typed(self, event: Any) -> None:
        if event.value != self.project.drafts.text():
            with self.editing():
                self.project.change({self.project.model: event.value}, typing="text")


def _marks(text: str, faults: dict[int, str]) -> list[dict[str, Any]]:
    ends = [end - 1 for end in accumulate(len(line) + 1 for line in text.split("\n"))]
    marks: list[dict[str, Any]] = []
    for line, words in faults.items():
        line = min(line, len(ends))
        marks.append({"kind": "line", "line": line, "class": "faulty-line"})
        marks.append({"kind": "widget", "position": ends[line - 1], "text": words, "class": "line-fault"})
    return marks
