"""The spacecraft in 3D, coloured by risk, with the form of the part that is picked."""

from __future__ import annotations

from dataclasses import asdict

from nicegui import ui

from spacerisk.errors import InputError
from spacerisk.report.charts import RISK_SCALE
from spacerisk.workbench import intake, spacecraft
from spacerisk.workbench.bench import Bench
from spacerisk.workbench.forms import FormBuilder, Node, Place
from spacerisk.workbench.pages.screen import LiveForm, Screen
from spacerisk.workbench.pages.widgets import Choice, DropZone, Viewer, button, tag, tell
from spacerisk.workbench.project import Project

_MOST_LISTED = 3000


class SpacecraftScreen(Screen):
    def __init__(self, bench: Bench, project: Project) -> None:
        super().__init__(bench, project)
        self._component = self._part = self._figure = self._drawn = ""
        tag("h2", "Spacecraft")
        with tag("div", classes="tools"):
            self._figures = Choice("Colour by", self._colour_by)
            button("Add a part", self._add, icon="add")
            DropZone("Add a CAD file", self._dropped)
        with tag("div", classes="beside"):
            self._viewer = Viewer().on("pick", lambda sent: self._pick(**sent.args))
            self._viewer.show(scale=RISK_SCALE)
            with tag("section", classes="scrolls inspector", aria_label="The part that is picked"):
                self._components = Choice("Part", self._pick)
                self._parts = Choice("In the file", lambda part: self._pick(self._component, part))
                self._separate = button("Give it its own wall, material or place", self._separate_part, main=True)
                self._hint = ui.label().classes("hint")
                self._form = LiveForm(self, self._nodes, narrow=True)

    def refresh(self) -> None:
        live = self.project.live
        meshes = live.shapes.meshes if live.shapes else None
        pieces = meshes.pieces if meshes else ()
        names = list(dict.fromkeys([*self.project.component_names(), *(piece.component for piece in pieces)]))
        parts = [piece.part for piece in pieces if piece.component == self._component and piece.part]
        self._component = self._component if self._component in names else ""
        self._part = self._part if self._part in parts and len(parts) > 1 else ""
        listed = [*names[:_MOST_LISTED], self._component]
        self._components.offer({"": "None"} | {name: name for name in listed if name}, self._component)
        self._parts.offer({"": f"All {len(parts)} parts"} | {part: part for part in parts[:_MOST_LISTED]}, self._part)
        self._parts.set_visibility(len(parts) > 1)
        self._separate.set_visibility(bool(self._part))
        self._hint.text = self._advice()
        self._form.refresh()

        risks = {each.title: each for each in live.answer.risks} if live.answer else {}
        shown = risks.get(self._figure) or next(iter(risks.values()), None)
        self._figures.offer({title: title for title in risks} or {"": "No figure yet"}, shown.title if shown else "")
        if self._drawn != (digest := meshes.digest if meshes else "none"):
            self._drawn = digest
            self._viewer.show(geometry=spacecraft.geometry_data(meshes) if meshes else None)
        self._viewer.show(
            pieces=list(map(asdict, pieces)),
            colours=spacecraft.colouring(shown),
            picked=[self._component, self._part],
            freshness=live.freshness if live.shapes else "waiting",
        )

    def reveal(self, place: Place, line: int | None) -> None:
        if len(place) > 1:
            self._pick(place[1])
            self._form.reveal(place)

    def _advice(self) -> str:
        if not self._component:
            return "Click a part, or choose it above, to give it a wall, a material or a place."
        if self._part:
            return f"Until then, it shares all that is said of {self._component}."
        is_listed = self._component not in self.project.component_names()
        walls = "" if self.project.value_at("walls") else "To give it a wall, first make one on the Walls screen."
        return "It comes from a list, and what you set here prevails. " * is_listed + walls

    def _nodes(self, forms: FormBuilder) -> list[Node]:
        if not self._component or self._part:
            return []
        return forms.entry(self.project.data or {}, "components", self._component)

    def _pick(self, component: str, part: str = "") -> None:
        self._component, self._part = component, part
        self.refresh()

    def _colour_by(self, title: str) -> None:
        self._figure = title
        self.refresh()

    def _add(self) -> None:
        with self.editing():
            self._component = spacecraft.add_component(self.project, "part", {"shape": {"box": ["50 mm"] * 3}})

    def _separate_part(self) -> None:
        with self.editing():
            whole = self._component
            self._component, self._part = spacecraft.separate_part(self.project, whole, self._part), ""
            if set(self.project.value_at(("components", whole))) - {"shape", *spacecraft.SHARED_WITH_A_PART}:
                tell(
                    f"It is now a component of its own. The mass, failure rate and rules of {whole} do not apply to it."
                )

    def _dropped(self) -> None:
        with self.editing():
            if (dropped := intake.identify(self.bench.uploads.folder)).kind != "cad":
                raise InputError("this is not a CAD file", fix="Give a STEP, STL, OBJ, PLY, glTF, 3MF or NASTRAN file.")
            entry = spacecraft.cad_component(intake.keep_in(self.project.folder, dropped), unit="")
            self._component = spacecraft.add_component(self.project, dropped.main.stem, entry)
