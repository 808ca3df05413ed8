"""The first page: a guided start, a place to drop files, the examples, and the models that are here already."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from nicegui import run, ui

from spacerisk.examples import copy_example, list_examples
from spacerisk.names import join_key
from spacerisk.workbench import intake
from spacerisk.workbench.bench import Bench
from spacerisk.workbench.drafts import unused_path
from spacerisk.workbench.guided import GuidedStart
from spacerisk.workbench.pages.widgets import DropZone, Form, button, errors_told, page_frame, tag


class StartPage:
    def __init__(self, bench: Bench) -> None:
        self._bench, self._guide = bench, GuidedStart()
        self._tries = 0
        page_frame("spacerisk")
        with tag("div", classes="start"):
            with tag("header"):
                tag("h1", "spacerisk", "brand")
                tag("span", "Change the design, and watch the verdict move.", "state")
                if bench.project:
                    tag("a", f"Back to {bench.project.model.name}", "back", href="/")
            with tag("main"):
                with tag("section", classes="card", aria_label="Start a new spacecraft"):
                    self._guided_start()
                with tag("div", classes="others"):
                    self._other_ways()

    def _guided_start(self) -> None:
        tag("h2", "Start a new spacecraft")
        self._lead = ui.label(self._invitation)
        self._lead.classes("lead").props("role=status")
        self._form = Form().on("type", self._typed).on("put", self._put)
        self._show()
        button("Assess it", self._create, main=True).classes("go")

    def _other_ways(self) -> None:
        with tag("section", classes="card", aria_label="Bring what you have"):
            tag("h2", "Bring what you have")
            DropZone("Drop a DAS or DRAMA project, a parts list or a CAD file", self._dropped, large=True)
        if models := intake.models_in(self._bench.folder):
            with tag("section", classes="card", aria_label="Carry on"):
                tag("h2", "Carry on")
                with tag("div", classes="tools"):
                    for model in models:
                        button(model.relative_to(self._bench.folder).as_posix(), partial(self._open, model))
        with tag("section", classes="card", aria_label="Examples"):
            tag("h2", "Or open a copy of an example")
            for name, summary in list_examples().items():
                with tag("button", classes="example").on("click", partial(self._open_example, name)):
                    tag("b", name)
                    tag("span", summary)

    @property
    def _invitation(self) -> str:
        here = self._bench.folder.name or self._bench.folder
        return f"A few facts give the first verdicts. The model goes in a new folder in “{here}”."

    def _show(self) -> None:
        self._form.show(nodes=self._guide.nodes(), choices={}, revision=0)

    def _typed(self, event: Any) -> None:
        self._guide.answer(join_key(event.args["field"]["key"]), event.args["text"], event.args["unit"])
        self._show()

    def _put(self, event: Any) -> None:
        self._guide.choose(join_key(event.args["key"]), event.args["value"])
        self._show()

    def _create(self) -> None:
        with errors_told():
            if model := self._guide.create(self._bench.folder):
                return self._open(model)
            self._tries += 1
            self._show()
            self._form.show(wanted={"key": self._guide.first_fault, "count": self._tries})
        return None

    async def _dropped(self) -> None:
        if self._guide.dropped:  # its files have made way for these
            self._guide.dropped, self._lead.text = None, self._invitation
            self._lead.classes(remove="banner good")
            self._show()
        with errors_told():
            dropped = await run.io_bound(intake.identify, self._bench.uploads.folder)
            if dropped is None:
                return
            if dropped.kind in ("table", "cad"):
                self._guide.dropped = dropped
                self._lead.text = f"{dropped.main.name} will give the parts. Now say where and when it flies."
                self._lead.classes("banner good")
                self._tries += 1
                self._show()
                self._form.show(wanted={"key": ["name"], "count": self._tries})
                return
            if made := await run.io_bound(intake.model_from, self._bench.folder, dropped):
                self._open(*made)

    def _open_example(self, name: str) -> None:
        with errors_told():
            self._open(copy_example(name, unused_path(self._bench.folder / name)))

    def _open(self, model: Path, not_carried: list[str] | None = None) -> None:
        with errors_told():
            project = self._bench.open(model)
            if not_carried:
                count = f"{len(not_carried)} thing{'s' * (len(not_carried) > 1)}"
                project.drafts.notice = f"Imported. {count} could not be carried over: see the Imported screen."
            self._bench.changed()
            ui.navigate.to("/")
