"""A model file with new values and its comments kept."""

import copy
import io
from collections.abc import Mapping
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from spacerisk.files import read_text
from spacerisk.model.document import parse_document
from spacerisk.model.source import Source
from spacerisk.names import split_key


def rewritten(source: Source) -> str:
    """The text of the source's file with its overrides written in.

    It is read back, and written afresh from the data, without comments, should it say anything else.
    """
    yaml = YAML()
    yaml.preserve_quotes, yaml.width = True, 4096
    yaml.indent(mapping=2, sequence=4, offset=2)
    if source.path is not None:
        try:
            text = _dumped(yaml, _edited(yaml.load(read_text(source.path)), source.overrides))
            if parse_document(text, source.path).data == source.data:
                return text
        except (YAMLError, LookupError, TypeError, ValueError):
            pass
    return _dumped(yaml, source.data)


def _dumped(yaml: YAML, data: Any) -> str:
    text = io.StringIO()
    yaml.dump(data, text)
    return text.getvalue()


def _edited(document: Any, values: Mapping[str, Any]) -> Any:
    for key, value in values.items():
        *path, last = split_key(key)
        node = document
        for part in path:
            entry = _entry(node, part)
            child = node.get(entry, {}) if isinstance(node, dict) else node[entry]
            shared = getattr(getattr(child, "anchor", None), "value", None)
            if shared:  # its aliases must keep the old value
                child = copy.deepcopy(child)
                child.anchor.value = None
            node[entry] = child
            node = child
        if value is None:
            node.pop(_entry(node, last))
        else:
            node[_entry(node, last)] = value
    return document


def _entry(node: Any, part: str) -> Any:
    return int(part) if isinstance(node, list) else next((key for key in node if str(key) == part), part)
