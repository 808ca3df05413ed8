"""Forms from the model's JSON Schema: a tree of plain data for the page to draw, so that a new key needs no code."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from spacerisk.errors import Problem
from spacerisk.model.splicing import inline
from spacerisk.names import split_key

Schema = Mapping[str, Any]
Node = dict[str, Any]
Place = tuple[str, ...]

_MOST_ENTRIES = 200
_NUMBER_AND_UNIT = re.compile(r"([-+−]?[\d.,]+(?:[eE][-+]?\d+)?)\s*([^\d\s.,].*)?")
# Only the words of labels, and what is shown before it is asked for. Any other key takes its own name.
_LABELS = {
    **{word: word.upper() for word in ("raan", "ltan", "tle", "omm")},
    "pieces": "Quantity",
    "mesh": "CAD file",
    "f107": "F10.7",
    "open_psa": "Open-PSA files",
    "cross_section": "Cross-section",
    "top": "Top event",
    "optimise": "Sizing",
    "mission": "Service",
}
# By the title of a schema: the keys that come first, and are shown even when they are not set.
_USUAL = {
    "Spacecraft": ("mass", "cross_section"),
    "Phase": ("name", "start", "duration", "orbit"),
    "Component": ("wall", "material", "mass", "shape"),
    "Shape": ("at",),
    "Disposal": ("perigee", "drag_sail", "controlled", "graveyard", "manoeuvrable"),
    "Requirements": ("standards", "declared", "limits"),
    "Declared": ("explosion_probability", "passivation_probability", "released_objects"),
}
_SELF_EVIDENT = {"layers", "material", "thickness", "shape"}
_PROSE = {"filing", "omissions", "not_carried", "tle", "omm"}
_CHOICES = {
    "material": "materials",
    "like": "materials",
    "wall": "walls",
    "limits": "figures",
    "omissions": "omissions",
}
_CHOICES |= dict.fromkeys(("inside", "needs", "any", "all", "of", "top"), "items")
STANDARDS = {
    "fcc": "FCC (a US licence)",
    "nasa-8719": "NASA-STD-8719.14",
    "esa-2023": "ESA (2023)",
    "iso-24113": "ISO 24113",
    "france": "French space law",
    "faa-450": "FAA Part 450 (launch)",
}
_AXES = {"box": "xyz", "at": "xyz", "pivot": "xyz", "plate": "yz"}


def label_of(name: str) -> str:
    return _LABELS.get(name) or name.replace("_", " ").capitalize()


def place_of(problem: Problem) -> Place:
    """The key of an error, as its parts."""
    try:
        return split_key(problem.key or ())
    except ValueError:
        return ()


def sentence(problem: Problem) -> str:
    return f"{problem.cause[:1].upper()}{problem.cause[1:].rstrip('.')}. {problem.fix}".strip()


class FormBuilder:
    """Nodes are fields, rows of fields, and groups. `toggled` holds the groups that the user has opened or closed."""

    def __init__(self, schema: Schema, problems: Sequence[Problem] = (), toggled: Mapping[Place, bool] | None = None):
        self._schema, self._problems, self._toggled = schema, problems, {} if toggled is None else toggled
        self._nodes: dict[Place, Node] = {}

    def sections(self, data: Mapping[str, Any], names: Sequence[str]) -> list[Node]:
        """The forms of these keys of the model. A section's name with nothing after it stands for its defaults."""
        nodes = []
        for name in names:
            schema, value = self._schema["properties"].get(name), data.get(name)
            if schema and value is None and name in data and self._form(schema, "object"):
                value = {}
            nodes.append(self._node((name,), schema or {}, value, label_of(name)))
        return self._with_errors(nodes)

    def entry(self, data: Mapping[str, Any], section: str, name: str) -> list[Node]:
        """The form of one entry of a section, such as a component, whether or not the model itself lists it."""
        schema = self._schema["properties"][section]["additionalProperties"]
        entries = data.get(section)
        value = entries.get(name) if isinstance(entries, dict) else None
        is_own = isinstance(entries, dict) and name in entries
        more = {"named": True, "removable": True} if is_own else {}
        return self._with_errors([self._node((section, name), schema, value or {}, name, **more)])

    def _with_errors(self, nodes: list[Node]) -> list[Node]:
        for problem in self._problems:
            place = place_of(problem)
            known = (place[:depth] for depth in range(len(place), 0, -1) if place[:depth] in self._nodes)
            if (found := next(known, None)) is not None:
                self._nodes[found].setdefault("errors", []).append(sentence(problem))
        return nodes

    def _forms(self, schema: Schema) -> Iterator[Schema]:
        if "$ref" in schema:
            yield from self._forms(self._schema["$defs"][schema["$ref"].rpartition("/")[2]])
        elif "anyOf" in schema:
            for each in schema["anyOf"]:
                yield from self._forms(each)
        else:
            yield schema

    def _form(self, schema: Schema, kind: str) -> Schema | None:
        return next((form for form in self._forms(schema) if form.get("type") == kind), None)

    def _blank(self, schema: Schema) -> Any:
        """A new value, with nothing in it but what is required."""
        form = next(self._forms(schema))
        if form.get("type") == "object":
            required = [(name, form["properties"][name]) for name in form.get("required", ())]
            return {name: self._blank(each) for name, each in required if self._form(each, "array")}
        return [self._blank(form["items"])] if form.get("type") == "array" and "items" in form else ""

    def _node(self, place: Place, schema: Schema, value: Any, label: str, **more: Any) -> Node:
        forms = list(self._forms(schema))
        scalars = [form for form in forms if form.get("type") not in ("object", "array", "null")]
        mapping, array = self._form(schema, "object"), self._form(schema, "array")
        optional = any(form.get("type") == "null" for form in forms)
        described = schema.get("description", "") if "$ref" not in schema or "description" in schema else ""
        node: Node = {"key": list(place), "label": label, "help": _plain(described), **more}
        node["spare"] = value is None and not more.get("required")
        self._nodes[place] = node
        is_text = any(form.get("type") == "string" and not {"x-kind", "enum", "const"} & set(form) for form in scalars)
        is_prose = is_text and (not _PROSE.isdisjoint(place) or "\n" in str(value))
        is_names = array is not None and "items" in array and array["items"].get("type") != "number"
        if isinstance(value, dict) and mapping:
            node |= self._mapping(place, mapping, value, more.get("folds", False))
            node["removable"] = node.get("removable") or optional or bool(scalars)
        elif array and "prefixItems" in array and _fits(value, len(array["prefixItems"])):
            node |= self._row(place, array, value, zeros=bool(schema.get("default")))
        elif array and is_names and (isinstance(value, list) or (value is None and not is_prose)):
            node |= self._list(place, array, value or [], "Values" if more.get("named") else label)
        elif isinstance(value, dict | list) or not (scalars or value is None):
            node |= {"type": "field", "control": "yaml", "text": inline(value), "removable": not schema}
        elif scalars:
            scalars = self._short_form(mapping, scalars)
            node |= _field(scalars, value, schema.get("default"), _choices_at(place))
            node["prose"] = is_prose
            if mapping and not more.get("keeps"):
                node["expand"] = {"label": "Details", "value": {}}
            elif array and is_names and value is not None:
                node["expand"] = {"label": "Add another", "value": [value, ""]}
        elif mapping and (not optional or self._is_sought_in(place)):
            node |= self._mapping(place, mapping, {}, more.get("folds", False))
        else:
            node |= {"type": "absent", "blank": self._blank(schema)}
        return node

    def _short_form(self, mapping: Schema | None, scalars: list[Schema]) -> list[Schema]:
        """Text that stands for a section's one key, such as a sail's area, takes that key's units."""
        keys = list(mapping.get("properties", {}).values()) if mapping else []
        return list(self._forms(keys[0])) if len(keys) == 1 and scalars == [{"type": "string"}] else scalars

    def _is_sought_in(self, place: Place) -> bool:
        """Whether the user was sent to a key within this one, which is then drawn though it is not written."""
        return any(len(each) > len(place) and each[: len(place)] == place for each in self._toggled)

    def _mapping(self, place: Place, form: Schema, value: dict[str, Any], folds: bool) -> Node:
        is_open = self._toggled.get(place, not folds)
        group: Node = {"type": "group", "open": is_open, "folds": folds, "children": []}
        if not is_open:
            return group | {"summary": _summary(value)[:140]}
        if "properties" in form:
            required, usual = form.get("required", ()), _USUAL.get(form.get("title", ""), ())
            for name in dict.fromkeys(
                [*(each for each in usual if each in form["properties"]), *form["properties"], *value]
            ):
                schema = form["properties"].get(name, {})
                label = "Position" if (place[-1], name) == ("shape", "at") else label_of(name)
                child = self._node((*place, name), schema, value.get(name), label, required=name in required)
                child["spare"] &= bool(value or usual) and name not in usual
                child["removable"] = child.get("removable") or not schema
                group["children"].append(child)
            return group
        schema = form["additionalProperties"] if isinstance(form.get("additionalProperties"), dict) else {}
        shown = [name for rank, name in enumerate(value) if rank < _MOST_ENTRIES or (*place, name) in self._toggled]
        for name in shown:
            more = {"named": True, "removable": True, "keeps": True, "folds": len(value) > 1}
            entry = {} if value[name] is None and self._form(schema, "object") else value[name]
            group["children"].append(self._node((*place, name), schema, entry, name, **more))
        note = f"{len(value) - len(shown):,} more are in the text." if len(shown) < len(value) else ""
        return group | {"entries": {"blank": self._blank(schema), "choices": _CHOICES.get(place[-1])}, "note": note}

    def _list(self, place: Place, form: Schema, value: list[Any], label: str) -> Node:
        schema, one = form["items"], _singular(label)
        offered = [each for item in self._forms(schema) for each in item.get("examples", ())]
        group: Node = {"type": "group", "open": True, "children": []}
        if offered:
            group["ticks"] = {"offered": {each: STANDARDS.get(each, each) for each in offered}, "value": value}
        for index, item in enumerate(value[:_MOST_ENTRIES]):
            if item not in offered:
                named = f"{one} {index + 1}"
                child = self._node((*place, str(index)), schema, item, named, removable=True, keeps=True, item=True)
                group["children"].append(child)
        note = f"{len(value) - _MOST_ENTRIES:,} more are in the text." if len(value) > _MOST_ENTRIES else ""
        adding = {"label": f"Add {'your own' if offered else one.lower()}", "index": len(value)}
        return group | {"items": adding | {"blank": self._blank(schema)}, "note": note}

    def _row(self, place: Place, form: Schema, value: list[Any] | None, *, zeros: bool) -> Node:
        schemas, children = form["prefixItems"], []
        for index, schema in enumerate(schemas):
            label = _AXES.get(place[-1], "123456789")[index]
            child = self._node((*place, str(index)), schema, value[index] if value else None, label)
            children.append(child | {"row": len(schemas), "zeros": zeros, "placeholder": "0" * zeros})
            self._nodes.pop((*place, str(index)))  # the row shows their errors
        return {"type": "row", "children": children}


def _summary(value: Any) -> str:
    """An entry in one line of words. A list of entries, such as layers, runs from one to the next."""
    if isinstance(value, dict):
        named = ((name.replace("_", " "), _summary(item)) for name, item in value.items())
        return ", ".join(words if name in _SELF_EVIDENT else f"{name} {words}" for name, words in named)
    if isinstance(value, list):
        return (" | " if any(isinstance(item, dict) for item in value) else ", ").join(map(_summary, value))
    return _words(value)


def _fits(value: Any, length: int) -> bool:
    return value is None or (isinstance(value, list) and len(value) == length)


def _singular(label: str) -> str:
    return label.removesuffix("es" if label.endswith("sses") else "s") if label.endswith("s") else "Item"


def _plain(description: str) -> str:
    """Help in the form's own words, which are yes and no."""
    return re.sub(r"\b(true|false)\b", lambda word: _words(word[0] == "true"), description.replace("`", ""))


def _choices_at(place: Place) -> str | None:
    return _CHOICES.get(place[-2] if place[-1].isdecimal() and len(place) > 1 else place[-1])


def _words(value: Any) -> str:
    return {True: "yes", False: "no"}[value] if isinstance(value, bool) else "" if value is None else str(value)


def _field(forms: Sequence[Schema], value: Any, default: Any, choices: str | None) -> Node:
    fixed = [each for form in forms for each in _fixed_values(form)]
    free = [form for form in forms if not _fixed_values(form)]
    placeholder = _words(default) if not isinstance(default, dict | list) else ""
    field: Node = {"type": "field", "text": _words(value), "placeholder": placeholder, "choices": choices}
    if not free:
        known = [*fixed, *([value] if value is not None and value not in fixed else [])]
        return field | {"control": "select", "options": [{"text": _words(each), "value": each} for each in known]}
    types = {each for form in free for each in _listed(form.get("type", ["string", "number"]))}
    field |= {"control": "text", "numeric": bool(types & {"number", "integer"}), "words": list(map(_words, fixed))}
    field["fixed"] = {_words(each): each for each in fixed}
    if units := [unit for form in free for unit in form.get("x-units", "").split(", ") if unit]:
        if free[0].get("x-kind") == "unit":
            return field | {"words": units}
        written = _NUMBER_AND_UNIT.fullmatch(field["text"])
        unit = (written[2] or "") if written else units[0]
        number = written[1] if written else field["text"]
        return field | {"text": number, "unit": unit, "units": list(dict.fromkeys([*units, unit]))}
    hints = {"date": "YYYY-MM-DD", "probability": "0 to 1, or with %", "file": "a file's name"}
    return field | {"placeholder": placeholder or hints.get(free[0].get("x-kind", ""), "")}


def _fixed_values(form: Schema) -> Collection[Any]:
    if "const" in form:
        return [form["const"]]
    return form.get("enum", [True, False] if form.get("type") == "boolean" else [])


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]
