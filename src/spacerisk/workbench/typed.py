"""From what is typed into a field or a cell to the value that the model holds."""

import re
from collections.abc import Mapping
from typing import Any

from spacerisk.model.document import parse_document
from spacerisk.names import join_key

_BARE_NUMBER = re.compile(r"[-+−]?(?:\d[\d.,  ']*|[.,]\d+)(?:[eE][-+]?\d+)?")


def typed_value(text: str, unit: str = "", *, numeric: bool = False) -> Any:
    """A bare number takes the `unit` that is shown beside it; one that is typed with its own keeps that."""
    if not (text := text.strip()):
        return None
    if not _BARE_NUMBER.fullmatch(text):
        return text
    if unit:
        return f"{text} {unit}"
    return parse_document(text, "value").data if numeric else text


def field_values(field: Mapping[str, Any], text: str, unit: str, row: Any) -> dict[str, Any]:
    """The values to set for a form's field. `row` is what the model holds for the row of fields that it is in."""
    if field["control"] == "yaml":
        value = parse_document(text, "value").data
    else:
        fixed = field.get("fixed") or {}
        value = fixed.get(text.strip(), typed_value(text, unit, numeric=field.get("numeric", False)))
    if not field.get("row"):
        return {join_key(field["key"]): "" if value is None and field.get("keeps") else value}
    blank = f"0 {unit}" if field["zeros"] else ""
    items = list(row) if isinstance(row, list) else [blank] * field["row"]
    items[int(field["key"][-1])] = blank if value is None else value
    return {join_key(field["key"][:-1]): items if any(item != "" for item in items) else None}
