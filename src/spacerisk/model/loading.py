"""Reading a model from a file, from another tool's project, or from a dictionary."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from spacerisk.errors import InputError
from spacerisk.files.ledger import Ledger, recording
from spacerisk.model.building import build_as, source_of_data
from spacerisk.model.document import Document, parse_document, read_document
from spacerisk.model.model import Model
from spacerisk.model.sections import FORMAT
from spacerisk.model.source import Source
from spacerisk.projects.importing import ImportedProject, is_project, read_project


def load(model: Path | str | Mapping[str, Any], values: Mapping[str, Any] | None = None) -> Model:
    """Read and check a model, or a DAS or DRAMA project, then set each dotted key of `values`."""
    source = source_of_data(model) if isinstance(model, Mapping) else _source_of_file(Path(model))
    try:
        source = source.with_values(values or {})
    except InputError as error:
        raise InputError.of(map(source.located, error.problems)) from None
    return build(source)


def import_project(project: Path | str, spacecraft: str | None = None) -> ImportedProject:
    """A DAS 3 folder, an oscar.inp, a SARA folder or a .dpz as the text of a model, checked as `load` would.

    Of a project with several spacecraft, `spacecraft` takes one alone.
    """
    source, imported = _source_of_project(Path(project), spacecraft)
    build(source)
    return imported


def _source_of_project(path: Path, spacecraft: str | None = None) -> tuple[Source, ImportedProject]:
    """A project is read through the text that `import_project` gives, so that the two cannot differ."""
    with recording(Ledger()) as ledger:
        imported = read_project(path, spacecraft)
    document, folder = parse_document(imported.text, path), path if path.is_dir() else path.parent
    origins = {line: (place.file, place.line) for line, place in imported.places.items()}
    return Source(document, document.data, path, folder, ledger=ledger, origins=origins), imported


def _source_of_file(path: Path) -> Source:
    if is_project(path):
        return _source_of_project(path)[0]
    if path.suffix.lower() in (".xml", ".opsa"):
        data = {"format": FORMAT, "reliability": {"open_psa": path.name}}
        return Source(Document(data), data, path, path.parent)
    with recording(Ledger()) as ledger:
        document = read_document(path)
    start = "Start from an example: spacerisk new"
    if document.data is None:
        raise InputError("the model is empty", fix=start, file=path, line=1)
    if not isinstance(document.data, dict):
        raise InputError("this is not a model, which starts with 'format: 1'", fix=start, file=path, line=1)
    if "provenance" in document.data:
        raise InputError("this holds results, not a model", fix="Give the model file that made them.", file=path)
    return Source(document, document.data, path, path.parent, ledger=ledger)


def build(source: Source) -> Model:
    """The model of a source, or an `InputError` with every problem found."""
    return build_as(Model, source)
