"""The report's list of inputs: every value of the model, so that a reviewer needs no other file."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from spacerisk.analyses.timeline import timeline
from spacerisk.constants import HOUR_S
from spacerisk.model.model import Component, Model
from spacerisk.report.blocks import Block, Cell, Table, Text
from spacerisk.report.subject import altitude_text, duration_text, inclination_text
from spacerisk.report.words import number
from spacerisk.study.assessment import Assessment

_IN_COLUMNS = {"wall", "material", "mass", "pieces", "inside", "failure_rate"}
_NOT_INPUTS = ("format", "name", "components", "filing")
_ONE_LINE = 160
_SHOWN = 12


def input_blocks(results: Assessment) -> list[Block]:
    model, provenance = results.model, results.provenance
    text = f"Made by spacerisk {provenance.version} with seed {provenance.seed}. A value that is not listed has its "
    text += "default; those that matter are among the assumptions."
    overrides = [[key, "removed" if value is None else _written(value)] for key, value in provenance.overrides.items()]
    files = list(provenance.inputs.items())
    return [
        Text(text),
        _phases(model),
        _components(model),
        Table("The rest of the model, as written", ["Key", "Value"], list(_values(model)), shown=_SHOWN),
        Table("Set for this run, and included above", ["Key", "Value"], overrides),
        Table("Files read", ["File", "SHA-256"], files, shown=_SHOWN),
    ]


def _phases(model: Model) -> Table:
    rows = []
    for phase in timeline(model):
        orbit = "–" if phase.orbit is None else altitude_text(phase.orbit)
        if phase.final_orbit:
            orbit += f" to {altitude_text(phase.final_orbit)} at {inclination_text(phase.final_orbit)}"
        elif phase.sinks:
            stated = model.phases[phase.index].orbit
            orbit = f"{orbit}, left to decay" if stated else "left to decay"
        dates = (f"{date:%Y-%m-%d}" if date else "–" for date in (phase.start, phase.end))
        inclination = inclination_text(phase.orbit) if phase.orbit else "–"
        rows.append([phase.name, *dates, duration_text(phase.duration_s), orbit, inclination, phase.attitude.mode])
    return Table("Phases", ["Phase", "Start", "End", "Duration", "Orbit", "Inclination", "Attitude"], rows)


def _components(model: Model) -> Table:
    written = model.source.data.get("components")
    columns = [
        "Component",
        "Material",
        "Wall",
        "Mass each (kg)",
        "Pieces",
        "Inside",
        "Failure rate (FIT)",
        "Other keys",
    ]
    rows: list[list[Any]] = [
        [
            *(name, each.material, each.wall, _exact(each.mass), each.pieces, each.inside),
            _exact(None if each.failure_rate is None else each.failure_rate * 1e9 * HOUR_S),
            _other_keys(each, written.get(name) if isinstance(written, Mapping) else None),
        ]
        for name, each in model.components.items()
    ]
    used = [index for index in range(len(columns)) if any(row[index] not in (None, "") for row in rows)]
    caption = "Numbers with no unit after “from a list” are in SI units." if "from a list" in str(rows) else ""
    table = [[row[index] for index in used] for row in rows]
    return Table("Components", [columns[index] for index in used], table, caption, shown=_SHOWN)


def _exact(value: float | None) -> Cell | None:
    return None if value is None else Cell(number(value, 6), value)


def _other_keys(component: Component, written: Any) -> str:
    """The keys without a column: as the model file has them, and then those that a parts or equipment list gave."""
    own = {key: value for key, value in (written or {}).items() if key not in _IN_COLUMNS}
    listed = component.model_dump(exclude_unset=True, exclude={*_IN_COLUMNS, *own}, warnings=False)
    if "shape" in listed and not {"rotate", "unit"} & listed["shape"].keys():
        own["shape"] = _in_metres(listed.pop("shape"))
    texts = (_written(own)[1:-1], f"from a list: {_written(listed)[1:-1]}" if listed else "")
    return "; ".join(filter(None, texts))


def _in_metres(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _in_metres(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_in_metres, value))
    return f"{value:.12g} m" if isinstance(value, float) else value


def _values(model: Model) -> Iterator[list[str]]:
    data = model.source.data
    for key, value in data.items():
        if key not in _NOT_INPUTS:
            yield from _rows(key, value, depth=0)
    for name, block in model.blocks.items():
        if name not in (data.get("blocks") or {}):
            yield [f"blocks.{name}", f"from a list: {_written(block.model_dump(exclude_unset=True, warnings=False))}"]


def _rows(key: str, value: Any, depth: int) -> Iterator[list[str]]:
    """A row for each entry of a section, and for each part of an entry that would not fit on a line or two."""
    text = _written(value)
    if not (value and isinstance(value, Mapping | list) and (depth == 0 or len(text) > _ONE_LINE)) or depth > 3:
        yield [key, text]
        return
    for name, item in value.items() if isinstance(value, Mapping) else enumerate(value):
        yield from _rows(f"{key}.{name}", item, depth + 1)


def _written(value: Any) -> str:
    """A value on one line, as in a model file."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {_written(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_written, value))}]"
    if isinstance(value, float):
        return f"{value:.12g}"
    return json.dumps(value) if value is None or isinstance(value, bool) else str(value)
