"""DAS's critical surfaces (requirement 4.5-2) as flat plates that disposal needs."""

import math
from dataclasses import dataclass, field, replace

from spacerisk.names import fold, join_key
from spacerisk.projects.das.tables import Row
from spacerisk.projects.draft import IMPACTS, Draft, quoted, unique
from spacerisk.projects.text import Inline, Sourced, amount

WALL_MATERIAL, WALL_G_CM3 = "al-6061-t6", 2.7
"""DAS knows a wall by its mass per area alone, and it is taken as this alloy (our choice)."""

_OF_THE_SURFACE = ("density", "area", "x", "y", "z", "pressurised")


@dataclass
class Surface:
    """A critical surface's first row, and the rows of its outer walls."""

    row: Row
    walls: list[Row] = field(default_factory=list)


def surfaces_of(rows: list[Row]) -> dict[str, list[Surface]]:
    """The surfaces by payload. A further outer wall has a row of its own, which repeats the surface or is blank."""
    found: dict[str, list[Surface]] = {}
    above: dict[str, str] = {}
    for written in rows:
        above = {column: above[column] for column in ("payload", "orientation") if column in above}
        row = replace(written, cells=(above := above | dict(written.cells)))
        surfaces = found.setdefault(row.text("payload"), [])
        has_wall = any(row.has(column) for column in ("wall", "wall density", "separation"))
        if not (has_wall or row.has("name") or row.has("area") or row.has("density")):
            continue
        if not (has_wall and surfaces and _continues(surfaces[-1], row)):
            surfaces.append(Surface(row))
        if has_wall:
            surfaces[-1].walls.append(row)
    return found


def _continues(surface: Surface, row: Row) -> bool:
    """Whether a row adds a wall to the surface above it. One that repeats a wall too is a second such surface."""
    wall = ("wall", "wall density", "separation")
    if any(all(each.cells.get(column) == row.cells.get(column) for column in wall) for each in surface.walls):
        return False
    return all(row.cells.get(each) in (None, surface.row.cells.get(each)) for each in ("name", *_OF_THE_SURFACE))


def attitude_of(surfaces: list[Surface]) -> str:
    """The model's attitude for the orientation of a payload."""
    first = surfaces[0].row
    if other := next(
        (each.row for each in surfaces if each.row.text("orientation") != first.text("orientation")), None
    ):
        raise other.error("orientation", f"line {first.place.line} gives this payload another", "Keep one.")
    return "tumbling" if any(word in fold(first.text("orientation")) for word in ("tumbl", "random")) else "earth"


def add_surfaces(draft: Draft, surfaces: list[Surface]) -> None:
    """Write each surface with its wall, and make disposal need them all."""
    components, names = draft.section("components"), []
    tumbles, has_parts = attitude_of(surfaces) == "tumbling", bool(components)
    for surface in surfaces:
        row = surface.row
        names.append(name := unique(row.text("name"), components))
        plate = {"area": amount(row.positive("area"), "m2")} | ({} if tumbles else _facing(row))
        draft.section("walls")[name] = Sourced(Inline(layers=_layers(surface)), row.place)
        components[name] = Sourced(Inline(surface=plate, wall=name), row.place)
        if has_parts:
            reason = "It is a critical surface, and its mass is among the parts of the re-entry table."
            draft.requirements.setdefault("omissions", {})[join_key(("components", name, "mass"))] = reason
    top, first = unique("critical surfaces", components), surfaces[0].row
    draft.section("blocks")[top] = Sourced(Inline(all=names), first.place)
    draft.sections["reliability"] = Sourced({"top": top, "disposal": Inline(needs=[top])}, first.place)
    if not tumbles:
        what = (
            f"The orientation '{first.text('orientation')}' is taken as Earth-pointing, with the unit vectors' X up, Y "
            "along the velocity and Z to port. That is unconfirmed: check each surface's azimuth and elevation."
        )
        draft.leave("orientation", what, first.place, may_flatter=IMPACTS)
    if pressurised := [each.row for each in surfaces if each.row.switch("pressurised")]:
        what = (
            f"The pressure behind {quoted(row.text('name') for row in pressurised)} is not counted: a wall fails "
            "here when it is perforated, and one under pressure can burst sooner."
        )
        draft.leave("pressure", what, pressurised[0].place, may_flatter=IMPACTS)


def _facing(row: Row) -> dict[str, str]:
    up, ahead, port = (row.optional(axis) or 0.0 for axis in "xyz")
    if not (up or ahead or port):
        raise row.error("x", "the surface faces no way", "Give its unit vector, or let the payload tumble.")
    azimuth, elevation = math.atan2(0.0 - port, ahead), math.atan2(up, math.hypot(ahead, port))
    return {"azimuth": amount(math.degrees(azimuth), "deg"), "elevation": amount(math.degrees(elevation), "deg")}


def _layers(surface: Surface) -> list[dict[str, str]]:
    """From the outside in. Each separation is from the critical surface, which is the reading with the least room."""

    def plate(g_cm2: float) -> dict[str, str]:
        return {"material": WALL_MATERIAL, "thickness": amount(10 * g_cm2 / WALL_G_CM3, "mm")}

    walls = []
    for row in surface.walls:
        if (separation_cm := row.number("separation")) < 0:
            raise row.error("separation", f"{separation_cm:g} is below zero", "Give the distance in cm.")
        walls.append((separation_cm, row.positive("wall density")))
    walls.sort(key=lambda wall: -wall[0])
    layers = []
    for (separation_cm, g_cm2), (next_cm, _) in zip(walls, [*walls[1:], (0.0, 0.0)], strict=False):
        layers += [plate(g_cm2), *([{"gap": amount(separation_cm - next_cm, "cm")}] if separation_cm > next_cm else [])]
    return [*layers, plate(surface.row.positive("density"))]
