"""Checks that disposal has an orbit, a mass and an area, and that components nest soundly for re-entry."""

from collections.abc import Iterator

from spacerisk.errors import Problem
from spacerisk.model.disposal import (
    Disposal,
)
from spacerisk.model.sections import Sections
from spacerisk.names import suggest


def missing_for_decay(model: Sections) -> Iterator[Problem]:
    """What the model lacks for the disposal analysis to run."""
    own = model.disposal or Disposal()
    if not any(phase.orbit for phase in model.phases):
        yield Problem("disposal needs an orbit to start from", "Add a phase with an orbit.", "disposal")
    if not (model.spacecraft.mass or own.mass):
        yield Problem("disposal needs the spacecraft's mass", "Add spacecraft.mass.", "disposal")
    if not (model.spacecraft.cross_section or own.cross_section or any(c.shape for c in model.components.values())):
        yield Problem("disposal needs a cross-section", "Add spacecraft.cross_section, or shapes.", "disposal")


def check(model: Sections) -> Iterator[Problem]:
    """Disposal has what it needs, and each `inside` names a component, with no loop."""
    if model.disposal is not None or model.spacecraft.stowed:
        yield from missing_for_decay(model)
    components = model.components
    for name, component in components.items():
        if (outer := component.inside) is None:
            continue
        key = ("components", name, "inside")
        if outer not in components:
            yield Problem(f"there is no component '{outer}'", suggest(outer, components), key)
    reached_from: dict[str, str] = {}
    for start in components:
        at: str | None = start
        while at in components and at not in reached_from:
            reached_from[at] = start
            at = components[at].inside
        if at in components and reached_from[at] == start:
            yield Problem(f"'{at}' ends up inside itself", "Break the loop.", ("components", at, "inside"))
