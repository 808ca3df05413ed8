"""JSON with one value a line. Python's own encoder is far slower once it indents."""

import json
from functools import partial
from typing import Any


def indented_json(data: Any, *, only_ascii: bool, indent: str = "\n") -> str:
    """The text of `json.dumps(data, indent=1, allow_nan=False)`, for plain data."""
    if not data or not isinstance(data, dict | list | tuple):
        return json.dumps(data, ensure_ascii=only_ascii, allow_nan=False)
    inner, is_mapping = indent + " ", isinstance(data, dict)
    text_of = partial(indented_json, only_ascii=only_ascii, indent=inner)
    if not any(
        issubclass(kind, dict | list | tuple)
        for kind in set(map(type, data.values() if isinstance(data, dict) else data))
    ):
        items = json.dumps(data, ensure_ascii=only_ascii, allow_nan=False, separators=(f",{inner}", ": "))[1:-1]
    elif isinstance(data, dict):
        items = f",{inner}".join(f"{text_of(str(name))}: {text_of(item)}" for name, item in data.items())
    else:
        items = f",{inner}".join(map(text_of, data))
    return f"{{{inner}{items}{indent}}}" if is_mapping else f"[{inner}{items}{indent}]"
