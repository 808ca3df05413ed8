"""A model file with new values and its comments kept."""

import copy
import io
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import yaml as pyyaml
from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from spacerisk.errors import InputError
from spacerisk.files import read_text
from spacerisk.model.document import Spelt, parse_document
from spacerisk.model.source import Source
from spacerisk.model.splicing import is_same, spliced
from spacerisk.names import split_key


def rewritten(source: Source) -> str:
    """The text of the source's file with its overrides written in.

    Each way is read back, and the next is tried should it say anything else: the values alone replaced, the file
    laid out anew with its comments, and the data without them.
    """
    if source.path is not None:
        with suppress(InputError):
            return with_values(read_text(source.path), source.overrides, expected=source.data)
    return _dumped(_yaml(), source.data)


def with_values(text: str, values: Mapping[str, Any], *, expected: Any = None) -> str:
    """A model's text with each dotted key set as `--set` sets it, or removed for None. Comments and order stay."""
    document = parse_document(text, "model")
    if document.problems or not isinstance(document.data, dict):
        raise InputError("the model's text has a fault", fix="Mend it first, in the text.")
    wanted = Source(document, document.data).with_values(values).data if expected is None else expected
    for way in (lambda: spliced(text, wanted), lambda: _dumped(_yaml(), _edited(_yaml().load(text), values))):
        with suppress(YAMLError, pyyaml.YAMLError, LookupError, TypeError, ValueError):
            if is_same((again := parse_document(changed := way(), "model")).data, wanted) and not again.problems:
                return changed
    raise InputError("this change cannot be written without losing the file's comments", fix="Make it in the text.")


def _yaml() -> YAML:
    yaml = YAML()
    yaml.preserve_quotes, yaml.width = True, 4096
    yaml.representer.add_representer(Spelt, lambda to, x: to.represent_scalar("tag:yaml.org,2002:float", str(x)))
    yaml.indent(mapping=2, sequence=4, offset=2)
    return yaml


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
