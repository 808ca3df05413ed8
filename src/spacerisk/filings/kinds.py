"""The kinds of filing, and the checks on a request that come before any analysis or heavy import."""

from pathlib import Path

from spacerisk.errors import InputError
from spacerisk.model.model import Model
from spacerisk.names import fold, suggest

STANDARDS = {"odar": "nasa-8719", "fcc": "fcc", "esa": "esa-2023"}
_KEY = "requirements.standards"


def checked_request(kind: str, path: Path) -> str:
    """The kind as `STANDARDS` spells it. The path must be a Word file's, so that no model is written over."""
    if fold(kind) not in STANDARDS:
        raise InputError(f"'{kind[:60]}' is not a kind of filing", fix=suggest(kind, STANDARDS))
    if path.suffix.lower() != ".docx":
        raise InputError("a filing is a Word file", fix="Give a name that ends in .docx.", file=path)
    return fold(kind)


def with_standard(model: Model, standard: str) -> Model:
    """The model with that standard among its requirements."""
    if model.requirements and standard in model.requirements.standards:
        return model
    written = model.source.value_at(_KEY) or []
    return model.with_values({_KEY: [*([written] if isinstance(written, str) else written), standard]})
