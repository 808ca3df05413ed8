"""SARA's objects.xml: the parts, what holds and joins them, and where they come apart."""

import math
from collections import defaultdict
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

from spacerisk.projects.draft import CASUALTIES, Draft, quoted, tidy
from spacerisk.projects.drama.elements import Element, read_xml
from spacerisk.projects.folder import File
from spacerisk.projects.parts import Part, check_nesting
from spacerisk.projects.text import Place, amount

_READ = {"name", "uniqueID", "primitive", "mass", "material", "relativePosition", "quantity", "scalingFactors"}
_READ |= {"temperature", "color", "wallThickness", "solid"}  # the mass and the shape imply the last two
_JOINTS = {"inclusion": {"parent", "children"}, "connection-to": {"uniqueID", "connectionArea"}}
_TRIGGERS = "breakUpTriggers"
_LOWEST_BREAKUP_M = 10e3
_START_K, _COLD_K = 300.0, 280.0
_MOST_PIECES = 10**9


@dataclass(frozen=True)
class Objects:
    """The parts by their IDs. `outer_area_m2` adds up the mean cross-sections of those that nothing holds."""

    parts: dict[str, Part]
    outer_area_m2: float
    breakup: tuple[float, Place] | None

    @property
    def mass_kg(self) -> float:
        return sum(part.mass_kg * part.pieces for part in self.parts.values())


def read_objects(draft: Draft, file: File) -> Objects:
    """The parts of a file. What they hold beyond a model's keys is recorded in the draft."""
    root = read_xml(file, "objects")
    parts, elements, surfaces_m2 = dict[str, Part](), dict[Part, Element](), dict[Part, float]()
    for number, element in enumerate(root.all("object"), 1):
        if (identity := element.word("uniqueID") or f"object {number}") in parts:
            cause = f"this ID is there twice, first on line {parts[identity].place.line}"
            raise element.place.error(cause, "Give each object its own.", "uniqueID")
        shape, surface_m2 = _primitive(element.need("primitive").children or [element.need("primitive")])
        name, material = tidy(element.word("name")) or f"object {number}", tidy(element.need("material").text)
        parts[identity] = part = Part(name, element.place, shape, material, element.positive("mass"), _count(element))
        elements[part], surfaces_m2[part] = element, surface_m2
    if not parts:
        raise root.place.error("the file has no <object>", "Give the spacecraft its objects in SARA, and save it.")
    released = _nest(root, parts)
    check_nesting(list(parts.values()))
    _count_and_place(elements)
    outer_m2 = sum(part.pieces * surfaces_m2[part] / 4 for part in elements if part.parent is None)
    for part in released:
        part.parent = None
    _leave_settings(draft, elements)
    _leave_joints(draft, root)
    return Objects(parts, outer_m2, _breakup(draft, root))


def _count(element: Element) -> int:
    if not (count := element.number("quantity", 1.0)).is_integer() or count < 1:
        raise element.need("quantity").place.error(f"{count:g} is not a count", "Give 1 or more.", "quantity")
    return int(count)


def _primitive(elements: list[Element]) -> tuple[dict[str, Any], float]:
    """The shape and its surface in m². SARA gives radii, and a model diameters."""
    given = elements[0]

    def metres(**sizes: float) -> dict[str, str]:
        return {name: amount(size, "m") for name, size in sizes.items()}

    if given.tag == "box":
        x, y, z = (given.positive(side) for side in ("length", "width", "height"))
        return {"box": list(metres(x=x, y=y, z=z).values())}, 2 * (x * y + y * z + z * x)
    if given.tag not in ("sphere", "cylinder", "cone", "ring"):
        fix = "Choose from: box, cone, cylinder, ring, sphere."
        raise given.place.error(f"<{given.tag}> is not a primitive of DRAMA 3", fix)
    radius = given.positive("radius")
    if given.tag == "sphere":
        return {"sphere": metres(diameter=2 * radius)}, 4 * math.pi * radius**2
    length = given.positive("length" if given.find("length") else "height")
    sizes = metres(diameter=2 * radius, length=length)
    if given.tag == "cone":
        return {"cone": sizes}, math.pi * radius * (radius + math.hypot(radius, length))
    if given.tag == "ring" and (bore := given.number("innerRadius")):
        return {"ring": sizes | metres(inner_diameter=2 * bore)}, 2 * math.pi * radius * (radius + length)
    return {"cylinder": sizes}, 2 * math.pi * radius * (radius + length)


def _nest(root: Element, parts: dict[str, Part]) -> list[Part]:
    """Give each part its parent. Gives those that a parent lets go at an altitude, and so shelters no longer."""

    def named(identity: Element) -> Part:
        if identity.text not in parts:
            raise identity.place.error(f"no object has the ID '{identity.text[:60]}'", "Correct it, or remove it.")
        return parts[identity.text]

    for joint in root.all("connection-to"):
        for identity in joint.all("uniqueID"):
            named(identity)
    opening = {element.word("uniqueID") for element in root.all("object") if _altitudes(element)}
    released = []
    for inclusion in root.all("inclusion"):
        parent = named(holder := inclusion.need("parent/uniqueID"))
        for identity in (each for children in inclusion.all("children") for each in children.all("uniqueID")):
            if (child := named(identity)).parent not in (None, parent):
                raise identity.place.error(f"'{child.name}' is inside two objects", "Keep one.")
            child.parent = parent
            released += [child] if _altitudes(inclusion) or holder.text in opening else []
    return released


def _count_and_place(elements: dict[Part, Element]) -> None:
    """A quantity is taken as that in each parent, which gives more pieces. Contents lie at the parent's centre."""
    own = {part: part.pieces for part in elements}
    for part in elements:
        outermost = part
        while outermost.parent:
            outermost = outermost.parent
            if (pieces := part.pieces * own[outermost]) > _MOST_PIECES:
                raise part.place.error("there are over 1e9 of this object", "Check the quantities.", "quantity")
            part.pieces = pieces
        position = elements[outermost]
        part.shape["at"] = [amount(position.number(f"relativePosition/cart{axis}", 0.0), "m") for axis in "XYZ"]
        turns = {name: elements[part].number(f"relativePosition/{name}", 0.0) for name in ("yaw", "pitch", "roll")}
        if not part.shape.keys() & {"box", "sphere"}:  # SARA's lie along x, and a model's along z
            turns |= {"pitch": turns["pitch"] + 90, "roll": 0.0}
        if any(turns.values()) and "sphere" not in part.shape:
            part.shape["rotate"] = {name: amount(deg, "deg") for name, deg in turns.items() if deg}


def _altitudes(element: Element) -> list[Element]:
    triggers = (each for group in element.all(_TRIGGERS) for each in group.all("altitude"))
    return [each for each in triggers if each.value() >= _LOWEST_BREAKUP_M]


def _breakup(draft: Draft, root: Element) -> tuple[float, Place] | None:
    """The lowest altitude at which anything comes apart: a lower break-up lets more survive."""
    found = sorted(
        ((each.value(), each.place) for joint in root.children for each in _altitudes(joint)), key=itemgetter(0)
    )
    if found and found[0][0] != found[-1][0]:
        low_km, high_km = found[0][0] / 1e3, found[-1][0] / 1e3
        what = f"Objects come apart from {high_km:g} km down to {low_km:g} km, and here all do so at the lowest."
        draft.leave("breakup-altitudes", what, found[0][1])
    return found[0] if found else None


def _leave_settings(draft: Draft, elements: dict[Part, Element]) -> None:
    """Settings of single objects, gathered so that each kind is one sentence."""
    found: dict[tuple[str, str, bool], list[Part]] = defaultdict(list)
    for part, element in elements.items():
        factors = element.find("scalingFactors")
        for factor in (each for each in factors.children if each.value() != 1) if factors else ():
            more_heat = factor.tag == "averageHeatFlux" and factor.value() > 1
            side = "above" if factor.value() > 1 else "below"
            flatters = not more_heat and factor.tag not in ("lift", "sideForce")
            found["scaling", f"A factor {side} 1 on <{factor.tag}> is not applied to", flatters].append(part)
        if (kelvin := element.number("temperature", _START_K)) != _START_K:
            side = "colder" if kelvin < _START_K else "warmer"
            found["temperature", f"Parts start at 300 K, and not {side} as set for", kelvin < _COLD_K].append(part)
        for child in (each for each in element.children if each.tag not in _READ and _has_effect(each)):
            found["setting", f"<{child.tag}> is not applied to", True].append(part)
    for (name, what, flatters), parts in found.items():
        names = quoted(part.name for part in parts)
        draft.leave(name, f"{what} {names}.", parts[0].place, may_flatter=CASUALTIES if flatters else ())


def _has_effect(setting: Element) -> bool:
    """Whether an element says more than the model assumes: no explosion, tumbling, and release by altitude."""
    if setting.tag == _TRIGGERS:
        return any(each.tag != "altitude" for each in setting.children)
    if setting.tag == "attitude":
        return not {setting.text, *(each.tag for each in setting.children)} <= {"", "tumbling", "inherited"}
    return bool(setting.children) or setting.text.lower() not in ("", "false", "no")


def _leave_joints(draft: Draft, root: Element) -> None:
    if lasting := [joint for joint in root.all("connection-to") if not _altitudes(joint)]:
        what = (
            f"Connections with no break-up altitude ({len(lasting)}) hold until an object melts. Here the objects part "
            "at the break-up or leave their parent singly, and so may melt sooner."
        )
        draft.leave("connections", what, lasting[0].place, may_flatter=CASUALTIES)
    unread = [each for each in root.children if each.tag not in ("object", *_JOINTS)]
    for joint in (each for each in root.children if each.tag in _JOINTS):
        unread += [each for each in joint.children if each.tag not in _JOINTS[joint.tag] and _has_effect(each)]
    if unread:
        what = f"The elements {quoted(each.tag for each in unread)} are not read, but for a break-up altitude."
        draft.leave("elements", what, unread[0].place, may_flatter=CASUALTIES)
