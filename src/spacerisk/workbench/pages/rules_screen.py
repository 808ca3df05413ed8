"""The rules and the knowledge bases, with the fault tree drawn beside them."""

from __future__ import annotations

from dataclasses import asdict
from functools import partial

from nicegui import ui

from spacerisk.errors import InputError
from spacerisk.workbench import rulebook
from spacerisk.workbench.bench import Bench
from spacerisk.workbench.forms import sentence
from spacerisk.workbench.pages.screen import Screen
from spacerisk.workbench.pages.widgets import Choice, RuleList, button, heading, tag
from spacerisk.workbench.project import Project
from spacerisk.workbench.rulebook import OWN, SHIPPED

_NO_TREE = "The tree is drawn once the model has components with failure rates, and a rule or a block over them."


class RulesScreen(Screen):
    def __init__(self, bench: Bench, project: Project) -> None:
        super().__init__(bench, project)
        self._source = OWN
        heading("Rules", "A name means “has failed”. CF is the chance that a rule fires once its condition holds.")
        with tag("div", classes="tools"):
            self._sources = Choice("Show", self._pick)
            self._top = Choice("Top event", self._set_top)
            with button("Knowledge base", None, icon="menu_book"), ui.menu():
                ui.menu_item("Use the shipped one, for a typical satellite", self._use_shipped)
                ui.menu_item("Make my own copy of the shipped one", partial(self._new_base, from_shipped=True))
                ui.menu_item("Start an empty one", partial(self._new_base, from_shipped=False))
                self._drop = ui.menu_item("Stop using the one shown", self._drop_base)
        with tag("div", classes="beside"):
            self._list = RuleList().classes("scrolls rules").on("rule", lambda sent: self._set_rule(**sent.args))
            with tag("figure", classes="scrolls tree", tabindex="0", aria_label="Fault tree") as self._figure:
                with tag("div", classes="tools"):
                    self._caption = ui.label().classes("hint")
                    self._fit = tag("button", "Fit or enlarge", "link")
                    self._fit.on("click", lambda: self._figure.classes(toggle="whole"))
                self._tree = ui.html()

    def refresh(self) -> None:
        project, live = self.project, self.project.live
        names = project.files_at(rulebook.KEY)
        self._source = self._source if self._source in names else OWN
        sources = {name: "Shipped: a typical satellite" if name == SHIPPED else name for name in names}
        self._sources.offer({OWN: "The model's own rules"} | sources, self._source)
        self._drop.set_visibility(self._source != OWN)
        top = str(project.value_at("reliability.top") or "")
        self._top.offer({"": "The only one"} | {name: name for name in (*rulebook.tops(project), top) if name}, top)
        try:
            rules, fault = list(map(asdict, rulebook.rules_of(project, self._source))), ""
        except InputError as error:
            rules, fault = [], sentence(error.problems[0])
        self._list.show(rules=rules, fault=fault, fixed=self._source == SHIPPED or bool(fault), source=self._source)
        svg = live.answer.fault_tree if live.answer else None
        self._tree.content, self._fit.visible = svg or "", bool(svg)
        marks = {"stale": "Out of date. ", "rough": "Rough. "}.get(live.freshness, "")
        self._caption.text = f"{marks}Each box gives its probability of failure." if svg else _NO_TREE
        self._figure.classes(**{"add" if live.freshness == "stale" else "remove": "stale"})

    def _pick(self, source: str) -> None:
        self._source = source
        self.refresh()

    def _set_rule(self, source: str, place: int | None, text: str | None, typing: bool = False) -> None:
        with self.editing():
            rulebook.set_rule(self.project, source, place, text, typing=typing)

    def _set_top(self, top: str) -> None:
        with self.editing():
            self.project.set_values({"reliability.top": top or None})

    def _use_shipped(self) -> None:
        with self.editing():
            rulebook.use(self.project, SHIPPED)
            self._source = SHIPPED

    def _new_base(self, *, from_shipped: bool) -> None:
        with self.editing():
            self._source = rulebook.new_base(self.project, from_shipped=from_shipped)

    def _drop_base(self) -> None:
        with self.editing():
            rulebook.drop(self.project, self._source)
