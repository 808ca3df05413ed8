"""From data as written to a checked model, with all of its errors at once."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

from pydantic import ValidationError

from spacerisk.errors import InputError, Problem
from spacerisk.files.ledger import Ledger, recording
from spacerisk.model.checks import (
    disposal,
    environment,
    impact,
    launch,
    mission,
    phases,
    reliability,
    requirements,
    shapes,
    study,
    walls,
)
from spacerisk.model.document import Document
from spacerisk.model.listed import Places
from spacerisk.model.messages import problems_of
from spacerisk.model.parts import with_parts
from spacerisk.model.reliability.equipment import with_equipment
from spacerisk.model.sections import FORMAT, Sections
from spacerisk.model.source import Source, plain
from spacerisk.names import closest, join_key, split_key

M = TypeVar("M", bound=Sections)

_CHECKED = (phases, environment, walls, shapes, impact, reliability, mission, launch, disposal, requirements, study)
_NAMED_SECTIONS = ("materials", "walls", "components", "blocks", "functions", "resources")
_LIST_SECTIONS = ("phases", "rules")


def source_of_data(data: Mapping[str, Any]) -> Source:
    """The source of a model that was written in Python, not read from a file."""
    data = {"format": FORMAT, **plain(data)}
    return Source(Document(data), data)


def build_as(model_class: type[M], source: Source) -> M:
    """The model of a source, or an `InputError` with every problem found."""
    _check_format(source)
    problems = list(source.document.problems)
    # A section's name with nothing after it asks for that section with its defaults.
    data: dict[str, Any] = {
        k: ([] if k in _LIST_SECTIONS else {}) if v is None and k != "name" else v for k, v in source.data.items()
    }
    with recording(Ledger()) as ledger:
        if data.get("launch") == {}:  # a flight has no defaults
            del data["launch"]
            ledger.warnings["launch: the section is empty, so no launch is assessed."] = None
        places: Places = {}
        unread: list[Problem] = []
        for with_list in (with_parts, with_equipment):
            try:
                data = with_list(data, source, places)
            except InputError as error:
                unread += error.problems
        source, problems = replace(source, listed=places), problems + unread
        try:
            model = _validated(model_class, data, source)
            # Without a list's rows, each reference to one would be reported too.
            problems += () if unread else _cross_references(model)
        except InputError as error:
            problems += [*error.problems, *_unknown_names(model_class, data, source, error.problems)]
    if problems:
        located = map(source.located, problems)
        raise InputError.of(sorted(located, key=lambda each: (each.file != source.path, each.line or 0)))
    ledger.warnings.update(dict.fromkeys((*_misspelt_overrides(source), *walls.stand_ins(model))))
    ledger.add(source.ledger)
    model._source = replace(source, ledger=ledger)
    return model


def _misspelt_overrides(source: Source) -> Iterator[str]:
    """Warnings of misspelt names in `--set` values, which leave the model valid but have no effect."""
    written = replace(source, data=source.document.data)
    whole = {split_key(key)[:depth] for key in source.overrides for depth in (1, 2) if len(split_key(key)) == depth}
    for key, value in source.overrides.items():
        parts = split_key(key)
        if parts[:1] in whole or parts[:2] in whole - {parts}:
            continue
        if value is None:
            siblings = written.value_at(parts[:-1])
            if isinstance(siblings, dict) and parts[-1] not in siblings and (near := closest(parts[-1], siblings)):
                yield f"{key}: the model has no such key to remove. Did you mean '{near}'?"
        elif parts[0] in _NAMED_SECTIONS[1:] and len(parts) > 2 and written.value_at(parts[:2]) is None:
            names: dict[str, Any] = {}
            with suppress(InputError):
                names = with_equipment(with_parts(written.data, source, {}), source, {}).get(parts[0]) or {}
            if parts[1] not in names:
                meant = f" Did you mean '{near}'?" if (near := closest(parts[1], names)) else ""
                yield f"{key}: the model has no {join_key(parts[:2])}, so this value adds a new one.{meant}"


def _check_format(source: Source) -> None:
    version = source.data.get("format", FORMAT)
    if str(version) not in (str(FORMAT), f"{FORMAT}.0"):
        problem = Problem(
            f"format {str(version)[:20]} is not one that this version of spacerisk reads",
            f"It reads format {FORMAT}. For a later one, upgrade spacerisk.",
            "format",
        )
        raise InputError.of([source.located(problem)])


def _validated(model_class: type[M], data: dict[str, Any], source: Source) -> M:
    context = {"folder": source.folder, "root": source.root}
    try:
        model = model_class.model_validate({**data, "format": FORMAT} if "format" in data else data, context=context)
    except ValidationError as error:
        raise InputError.of(problems_of(error, data, context)) from None
    model._source = source
    return model


def _cross_references(model: Sections) -> Iterator[Problem]:
    for section in _CHECKED:
        try:
            yield from section.check(model)
        except InputError as error:
            yield from error.problems


def _unknown_names(
    model_class: type[Sections], data: dict[str, Any], source: Source, faults: tuple[Problem, ...]
) -> list[Problem]:
    """Misspelt references in what is left once the faulty entries are taken out.

    Only those with a near match count: taking entries out makes other checks report what is not so.
    """
    sound = dict(data, format=FORMAT)
    removed: set[str] = set()
    for key in (split_key(fault.key) for fault in faults if fault.key):
        removed.update(key[:2])
        if key[0] in _NAMED_SECTIONS and len(key) > 1 and isinstance(entries := sound.get(key[0]), dict):
            sound[key[0]] = {name: entry for name, entry in entries.items() if name != key[1]}
        else:
            if key[0] in _NAMED_SECTIONS:
                return []
            sound.pop(key[0], None)
        if len(removed) > 100:
            return []
    found: list[Problem] = []
    with suppress(InputError):
        found += _cross_references(_validated(model_class, {**sound, "format": FORMAT}, source))
    return [
        problem
        for problem in found
        if "Did you mean" in problem.fix and not any(f"'{name}'" in problem.cause for name in removed)
    ]
