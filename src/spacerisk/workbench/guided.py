"""The guided start: a few answers become a commented model."""

from __future__ import annotations

from datetime import date
from pathlib import Path
from typing import Any

import spacerisk
from spacerisk.errors import InputError
from spacerisk.model.document import parse_document
from spacerisk.model.rewriting import with_values
from spacerisk.names import join_key, split_key
from spacerisk.workbench.forms import STANDARDS, Node, place_of, sentence
from spacerisk.workbench.intake import Dropped, new_model
from spacerisk.workbench.spacecraft import CAD_WITH_UNIT, cad_component
from spacerisk.workbench.typed import typed_value

# Nominal outer sizes of CubeSats.
_BODIES = {
    "1U": ["100 mm", "100 mm", "113.5 mm"],
    "2U": ["100 mm", "100 mm", "227 mm"],
    "3U": ["100 mm", "100 mm", "340.5 mm"],
    "6U": ["100 mm", "226.3 mm", "366 mm"],
    "12U": ["226.3 mm", "226.3 mm", "366 mm"],
}
_OTHER = "other"
_BOX, _STANDARDS = "components.body.shape.box", "requirements.standards"
_TEMPLATE = """\
# Started in the workbench. `spacerisk open` edits this file, and `spacerisk run` assesses it.
format: 1
name: ""
spacecraft: {}   # the cross-section is measured from the shapes, unless you state one
phases:
  - {name: operations}
components: {}
disposal: {}   # left to decay, unless you add a burn or a drag sail
requirements:
  standards: []
"""
# Each question's label, help, units and example.
_QUESTIONS = {
    "name": ("Name", "It heads the report, and names the folder.", "", "Pathfinder"),
    "spacecraft.mass": ("Mass", "At the end of the mission.", "kg g t", "4"),
    "phases.0.orbit.altitude": ("Altitude", "Of a circular orbit; other shapes come later.", "km", "550"),
    "phases.0.orbit.inclination": ("Inclination", "97.6° is Sun-synchronous at 550 km.", "deg", "97.6"),
    "phases.0.start": ("Launch date", "Year-month-day. The Sun's cycle makes it matter.", "", "{next_year}-06-01"),
    "phases.0.duration": ("Mission length", "Until the spacecraft is switched off.", "yr d", "2"),
}
_AREA = "spacecraft.cross_section"
_AREA_HELP = (
    "The mean area, for drag. Needed unless the list places its parts. A tumbling box shows a quarter of its surface."
)


class GuidedStart:
    """The answers so far. A `dropped` parts list or CAD file takes the place of the body.

    The body has a size and no material, so re-entry is not assessed until the parts are listed: nothing is made up.
    """

    def __init__(self) -> None:
        self.dropped: Dropped | None = None
        self._answers: dict[str, tuple[str, str]] = {}
        self._chosen: dict[str, Any] = {"size": "3U", _STANDARDS: ["fcc", "nasa-8719"]}
        self._faults: dict[str, str] = {}

    def answer(self, key: str, text: str, unit: str) -> None:
        self._answers[key] = text, unit
        self._faults.pop(key if key in (*_QUESTIONS, _AREA) else _BOX, None)

    def choose(self, key: str, value: Any) -> None:
        self._chosen[key] = value
        self._faults.pop(key, None)

    @property
    def first_fault(self) -> list[str]:
        return next((node["key"] for node in self.nodes() if node.get("errors")), [])

    def nodes(self) -> list[Node]:
        """The form."""
        name, mass, *orbit = (self._field(key, *question) for key, question in _QUESTIONS.items())
        ticks = {"offered": STANDARDS, "value": self._chosen[_STANDARDS] or []}
        standards = self._node(_STANDARDS, "Standards", "", type="ticks", ticks=ticks)
        return [name, *self._size_nodes(), mass, *orbit, standards]

    def create(self, parent: Path) -> Path | None:
        """Write the model in a new folder and give its path; or None, with the faults shown in the form."""
        values = {key: self._value(key) for key in _QUESTIONS} | {_STANDARDS: self._chosen[_STANDARDS]}
        if self.dropped is None:
            sides = [self._value(f"{_BOX}.{axis}") or "" for axis in range(3)]
            values[_BOX] = _BODIES.get(self._chosen["size"] or "") or sides
        elif self._asks_unit:
            values["unit"] = self._chosen.get("unit")
        self._faults = {key: "This is needed." for key, value in values.items() if not value and key != _STANDARDS}
        unit = values.pop("unit", "")
        if self._has_list and self._value(_AREA):
            values[_AREA] = self._value(_AREA)
        if self._faults or not self._is_valid(text := with_values(_TEMPLATE, values)):
            return None
        if self.dropped and self._has_list:
            text = with_values(text, {"parts": self.dropped.main.name, "components": None})
        elif self.dropped:
            key = join_key(("components", self.dropped.main.stem))
            text = with_values(text, {key: cad_component(self.dropped.main.name, unit)})
        return new_model(parent, str(values["name"]), text, self.dropped)

    def _is_valid(self, text: str) -> bool:
        try:
            # The dropped file will give the area, and is checked once the model is open.
            data = parse_document(text, "model").data
            spacerisk.load(data, {} if "cross_section" in data["spacecraft"] else {_AREA: "1 m2"})
        except InputError as error:
            for problem in error.problems:
                key = join_key(place_of(problem))
                near = [each for each in (*_QUESTIONS, _BOX, _AREA) if each.startswith(key) or key.startswith(each)]
                self._faults[near[0] if near else "name"] = sentence(problem)
        return not self._faults

    @property
    def _has_list(self) -> bool:
        return bool(self.dropped and self.dropped.kind == "table")

    @property
    def _asks_unit(self) -> bool:
        return bool(
            self.dropped and self.dropped.kind == "cad" and self.dropped.main.suffix.lower() not in CAD_WITH_UNIT
        )

    def _size_nodes(self) -> list[Node]:
        if self._has_list:
            return [self._field(_AREA, "Cross-section", _AREA_HELP, "m2 cm2", "0.039") | {"required": False}]
        if self.dropped:
            units = {unit: unit for unit in ("mm", "cm", "m", "in")}
            return [self._select("unit", "The file's unit", "This kind of file states none.", units)] * self._asks_unit
        sizes = {name: f"{name} CubeSat" for name in _BODIES} | {_OTHER: "Another box"}
        size = self._select("size", "Size", "Panels and other parts come later.", sizes)
        if self._chosen["size"] in _BODIES:
            return [size]
        sides = [self._field(f"{_BOX}.{axis}", "xyz"[axis], "", "mm m", "") for axis in range(3)]
        return [size, self._node(_BOX, "Sides", "", type="row", children=sides)]

    def _value(self, key: str) -> Any:
        return typed_value(*self._answers.get(key, ("", "")))

    def _node(self, key: str, label: str, words: str, **more: Any) -> Node:
        errors = [self._faults[key]] if key in self._faults else []
        return {"key": list(split_key(key)), "label": label, "help": words, "errors": errors, **more}

    def _select(self, key: str, label: str, words: str, options: dict[str, str]) -> Node:
        listed = [{"text": text, "value": value} for value, text in options.items()]
        text = options.get(self._chosen.get(key) or "", "")
        return self._node(key, label, words, type="field", control="select", options=listed, text=text, required=True)

    def _field(self, key: str, label: str, words: str, units: str, example: str) -> Node:
        text, unit = self._answers.get(key, ("", units.partition(" ")[0]))
        hint = example and f"such as {example.format(next_year=date.today().year + 1)}"
        field = self._node(key, label, words, type="field", control="text", text=text, placeholder=hint, required=True)
        return field | ({"unit": unit, "units": units.split()} if units else {})
