"""The page of an open model: the screens on the left, the verdicts on the right, and saving above."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from nicegui import ui

from spacerisk.errors import Problem
from spacerisk.workbench.bench import Bench
from spacerisk.workbench.drafts import Drafts
from spacerisk.workbench.forms import Place, place_of
from spacerisk.workbench.messages import Exported
from spacerisk.workbench.pages.contents import TEXT, Entry, entries, entry_for
from spacerisk.workbench.pages.screen import Screen
from spacerisk.workbench.pages.widgets import VerdictPanel, button, errors_told, page_frame, tag, tell
from spacerisk.workbench.project import Project
from spacerisk.workbench.verdict_panel import panel_data

_DOCUMENTS = {
    "odar": "ODAR, for NASA or the FCC (Word)",
    "fcc": "FCC debris mitigation statement (Word)",
    "esa": "ESA debris mitigation report (Word)",
    "results": "All results and tables (zip)",
}
_SHORTCUTS = ("save", "undo", "redo")
_SCRIPT = """<script>
function whenDrawn(find, use, tries = 2000) {
  const found = find();
  if (found) use(found); else if (tries) setTimeout(() => whenDrawn(find, use, tries - 1), 50);
}
// Until a busy server has taken in an edit, nothing else says that the figures are behind it.
let lastSent = 0;
const heard = (number) => number === lastSent && document.body.classList.remove("unheard");
whenDrawn(() => window.socket, (socket) => socket.onAnyOutgoing((kind, sent) => {
  if (kind !== "event" || String(sent.args).startsWith('{"receipt":')) return;
  document.body.classList.add("unheard");
  const receipt = ++lastSent;
  setTimeout(() => emitEvent("receipt", {receipt}));
}));
addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
  const action = {s: "save", z: event.shiftKey ? "redo" : "undo", y: "redo"}[event.key.toLowerCase()];
  const isUnsent = event.target.matches(".ag-cell input, [data-unsent]");
  if (!action || (isUnsent && action !== "save")) return;
  event.preventDefault();
  event.stopPropagation();
  dispatchEvent(new Event("shortcut"));
  if (!isUnsent) return emitEvent("shortcut", action);
  // A save takes in what is still being typed. The grid reports its cell in a later task.
  event.target.dispatchEvent(new KeyboardEvent("keydown", {key: "Enter", bubbles: true}));
  setTimeout(() => setTimeout(() => emitEvent("shortcut", action)));
}, true);
</script>"""


class EditorPage:
    def __init__(self, bench: Bench, project: Project) -> None:
        self._bench, self._project, self._client = bench, project, ui.context.client
        self._entry: Entry = entries()[0]
        self._screen: Screen | None = None
        self._asked = ""
        page_frame(f"{project.model.name} · spacerisk")
        ui.add_head_html(_SCRIPT)
        ui.on("shortcut", lambda sent: self._act(getattr(Drafts, sent.args)) if sent.args in _SHORTCUTS else None)
        ui.on("receipt", self._acknowledge)
        with tag("div", classes="editor"):
            self._header()
            self._banners()
            self._navigation()
            self._main = tag("main", id="screen", tabindex="-1")
            self._panel = VerdictPanel().props("id=verdicts")
        self._panel.on("cancel", partial(self._work, project.live.cancel))
        self._panel.on("resume", partial(self._work, project.live.start))
        self._panel.on("apply", lambda sent: self._apply(**sent.args))
        self._panel.on("problem", lambda sent: self._to_problem(sent.args))
        self._panel.on("key", lambda sent: self._to_key(sent.args))
        bench.listeners.append(self._refresh)
        self._client.on_delete(lambda: bench.listeners.remove(self._refresh))
        self._show(self._entry)

    def _acknowledge(self, sent: Any) -> None:
        ui.run_javascript(f"heard({int(sent.args['receipt'])})")

    def _header(self) -> None:
        with tag("header"):
            tag("a", "Skip to the screen", "skip", href="#screen")
            tag("a", "Skip to the verdicts", "skip", href="#verdicts")
            tag("a", "spacerisk", "brand", href="/start", title="Open or start another model")
            with tag("h1"):
                self._title = ui.label()
            self._state = ui.label().classes("state").props("role=status")
            self._undo = button("Undo", partial(self._act, Drafts.undo), icon="undo").props('title="Ctrl+Z"')
            self._redo = button("Redo", partial(self._act, Drafts.redo), icon="redo").props('title="Ctrl+Y"')
            self._save = button("Save", partial(self._act, Drafts.save), icon="save").props('title="Ctrl+S"')
            button("Report", partial(self._export, "report"), icon="description")
            with button("Filings", None, icon="download"), ui.menu():
                for kind, words in _DOCUMENTS.items():
                    ui.menu_item(words, partial(self._export, kind))

    def _banners(self) -> None:
        with tag("div", classes="banners"):
            with tag("div", classes="banner bad", role="alert") as self._conflict:
                self._conflict_words = ui.label()
                button("Combine both", partial(self._act, Drafts.combine))
                button("Keep mine as a copy", self._keep_copies)
                button("Use the one on disk", partial(self._act, Drafts.revert))
            with tag("div", classes="banner unsure", role="status") as self._notice:
                self._notice_words = ui.label()
                self._discard = button("Go back to the saved file", partial(self._dismiss, revert=True))
                button("OK", self._dismiss)

    def _navigation(self) -> None:
        self._links: dict[str, ui.element] = {}
        with tag("nav", aria_label="Screens"):
            for before, entry in zip((None, *entries()), entries(), strict=False):
                if before is None or before.group != entry.group:
                    tag("div", entry.group, "group")
                self._links[entry.title] = tag("button", entry.title).on("click", partial(self._choose, entry))

    def _choose(self, entry: Entry) -> None:
        self._show(entry)
        ui.run_javascript("document.getElementById('screen').focus()")  # or Tab would pass every other screen first

    def _show(self, entry: Entry) -> None:
        self._entry, self._screen = entry, None
        self._main.clear()
        self._refresh()

    def _refresh(self) -> None:
        with self._client:
            if self._bench.project is not self._project:
                ui.navigate.to("/")
                return
            self._refresh_screen()
            self._refresh_frame()
            self._panel.show(data=panel_data(self._project.live))
            self._deliver()

    def _refresh_screen(self) -> None:
        if self._project.data is None and self._entry is not TEXT:  # no form can be made of it
            self._entry, self._screen = TEXT, None
            self._main.clear()
        if self._screen is None:
            with self._main:
                self._screen = self._entry.make(self._bench, self._project)
        self._screen.refresh()

    def _refresh_frame(self) -> None:
        project, drafts = self._project, self._project.drafts
        self._title.text = str(project.value_at("name") or project.model.stem)
        unsaved = ", ".join(path.name for path in drafts.unsaved)
        self._state.text = f"Not saved yet: {unsaved}" if unsaved else f"Saved in {project.folder.name}"
        self._undo.enabled, self._redo.enabled = drafts.can_undo, drafts.can_redo
        self._save.classes(**{"add" if unsaved else "remove": "due"})
        conflicts = ", ".join(path.name for path in drafts.conflicts)
        self._conflict.visible, self._notice.visible = bool(conflicts), bool(drafts.notice) and not conflicts
        self._conflict_words.text = f"{conflicts} has changed on disk while you were editing. Nothing is overwritten."
        self._notice_words.text, self._discard.visible = drafts.notice, bool(unsaved)
        faulty = {entry_for(place_of(each), each.file, project).title for each in project.live.problems}
        for entry in entries():
            link, is_used = self._links[entry.title], entry.is_used(project.data or {})
            link.classes(replace=" ".join(["faulty"] * (entry.title in faulty) + ["unused"] * (not is_used)))
            wanted = {"aria-current": "page" if entry is self._entry else "false"}
            wanted["aria-disabled"] = "true" if project.data is None and entry is not TEXT else "false"
            if any(link.props.get(name) != value for name, value in wanted.items()):
                link.props.update(wanted)

    def _act(self, action: Callable[[Drafts], Any]) -> None:
        with errors_told():
            self._project.act(action)
        self._bench.changed()

    def _work(self, action: Callable[[], None]) -> None:
        action()
        self._bench.changed()

    def _keep_copies(self) -> None:
        with errors_told():
            tell(f"Your version is kept as {', '.join(path.name for path in self._project.act(Drafts.keep_copies))}.")
        self._bench.changed()

    def _dismiss(self, *, revert: bool = False) -> None:
        self._project.drafts.notice = ""
        self._act(Drafts.revert if revert else lambda _: None)

    def _apply(self, design: str, index: int) -> None:
        with errors_told():
            self._project.apply_advice(design, index)
        self._bench.changed()

    def _to_problem(self, index: int) -> None:
        for problem in self._project.live.problems[index : index + 1]:
            stays = self._entry is TEXT and self._project.is_in_model(problem)
            entry = TEXT if stays else entry_for(place_of(problem), problem.file, self._project)
            self._reveal(entry, place_of(problem), problem.line)

    def _to_key(self, key: list[str]) -> None:
        self._reveal(entry_for(tuple(key), None, self._project), tuple(key), None)

    def _reveal(self, entry: Entry, place: Place, line: int | None) -> None:
        if entry is not self._entry:
            self._show(entry)
        if self._screen:
            with self._main:
                self._screen.reveal(place, line)

    def _export(self, kind: str) -> None:
        self._asked = kind
        self._work(partial(self._project.live.start, export=kind))

    def _deliver(self) -> None:
        """Only the tab that asked for a document gets it."""
        exported = self._project.live.exported
        for document in [each for each in exported if each.kind == self._asked][-1:]:
            self._asked = ""
            exported.clear()
            if document.failure:
                tell(document.failure, bad=True)
            else:
                ui.download.content(document.content, document.name)
                self._tell_of(document)

    def _tell_of(self, document: Exported) -> None:
        if not document.blanks:
            return tell(f"{document.name} is in your downloads. {document.finding}")

        def fill_in(key: str) -> None:
            dialog.close()
            self._to_key(list(place_of(Problem("", key=key))))

        with (
            ui.dialog().props('aria-label="Blanks left in the filing" no-refocus') as dialog,
            tag("div", classes="dialog"),
        ):
            tag("h2", f"{document.name} is in your downloads")
            tag("p", document.finding)
            tag("h3", "Blanks that only you can fill in. Each is marked in the document.")
            with tag("ul", classes="scrolls"):
                for key, what in document.blanks:
                    with tag("li"):
                        tag("span", f"{what[:1].upper()}{what[1:]} ")
                        tag("button", "Fill in", "link", aria_label=f"Fill in: {what}").on(
                            "click", partial(fill_in, key)
                        )
            button("Close", dialog.close, main=True)
        dialog.on("hide", dialog.delete).open()
        return None
