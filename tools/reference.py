"""python -m tools.reference: write docs/reference.md from the model's JSON Schema."""

import json
from collections.abc import Iterator
from typing import Any

from spacerisk.model.schema import json_schema
from tools.markdown import table
from tools.paths import ROOT

PAGE = ROOT / "docs" / "reference.md"

_INTRODUCTION = """# Model reference

Every key of the model file, written from the JSON Schema by `make docs`. [The model file](model.md) has the rules
that hold throughout. A quantity takes any unit of its kind; those in brackets are the usual ones.
"""
_TYPES = {"string": "text", "integer": "whole number", "boolean": "true or false", "object": "mapping"}


def markdown() -> str:
    schema = json_schema()
    sections = schema["$defs"]
    places = {"": "Top level"}
    parts = []
    for name in (order := [""]):
        section = sections[name] if name else schema
        for key, field in section["properties"].items():
            for other, path in _references(field, key if not name else f"{places[name]}.{key}"):
                if other not in places:
                    places[other] = path
                    order.append(other)
    top = list(schema["properties"])
    for name in sorted(order, key=lambda name: top.index(places[name].split(".")[0]) if name else -1):
        section = sections[name] if name else schema
        rows = [
            [f"`{key}`", _form(field, places), _default(key, field, section), field.get("description", "")]
            for key, field in section["properties"].items()
        ]
        about = section.get("description", "").split("\n\n")[0].replace("\n", " ") if name else ""
        parts.append(
            "\n\n".join(filter(None, (f"## {places[name]}", about, table(["Key", "Form", "Default", "Meaning"], rows))))
        )
    return "\n".join([_INTRODUCTION, *parts])


def _references(field: Any, path: str) -> Iterator[tuple[str, str]]:
    if not isinstance(field, dict):
        return
    if "$ref" in field:
        yield field["$ref"].rpartition("/")[2], path
    for option in (*field.get("anyOf", ()), *field.get("oneOf", ())):
        yield from _references(option, path)
    yield from _references(field.get("items"), f"{path}.N")
    yield from _references(field.get("additionalProperties"), f"{path}.NAME")


def _form(field: Any, places: dict[str, str]) -> str:
    if not isinstance(field, dict):
        return "any value"
    if "$ref" in field:
        place = places[field["$ref"].rpartition("/")[2]]
        return (
            f"[{place.removesuffix('.NAME').removesuffix('.N').rpartition('.')[2]}](#{place.replace('.', '').lower()})"
        )
    if options := field.get("anyOf") or field.get("oneOf"):
        return " or ".join(dict.fromkeys(_form(each, places) for each in options if each.get("type") != "null"))
    if "enum" in field or "const" in field:
        return ", ".join(f"`{_written(word)}`" for word in field.get("enum") or [field["const"]])
    if "x-kind" in field:
        return field["x-kind"] + (f" ({field['x-units']})" if field.get("x-units") else "")
    if "prefixItems" in field:
        forms = [_form(item, places) for item in field["prefixItems"]]
        return f"{len(forms)} × {forms[0]}" if len(set(forms)) == 1 else f"[{', '.join(forms)}]"
    if field.get("type") == "array":
        return f"list of {_form(field.get('items'), places)}"
    if isinstance(field.get("additionalProperties"), dict):
        return f"mapping to {_form(field['additionalProperties'], places)}"
    kinds = field.get("type", "any value")
    return " or ".join(_TYPES.get(kind, kind) for kind in ([kinds] if isinstance(kinds, str) else kinds))


def _default(key: str, field: dict[str, Any], section: dict[str, Any]) -> str:
    if key in section.get("required", ()):
        return "required"
    return "" if field.get("default") in (None, "", [], {}) else f"`{_written(field['default'])}`"


def _written(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value)


if __name__ == "__main__":
    PAGE.write_text(markdown(), encoding="utf-8")
