"""The mission and the spacecraft: the model's inputs beside the applicant's descriptions."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from spacerisk.analyses.copies import copies
from spacerisk.analyses.timeline import PhaseSpan, timeline
from spacerisk.constants import DAY_S, YEAR_S
from spacerisk.filings import portrait
from spacerisk.filings.blocks import Cell, Text
from spacerisk.filings.draft import Draft, amount, exact
from spacerisk.filings.topics.fleet import fleet_size
from spacerisk.orbit.elements import Orbit

_ATTITUDES = {"earth": "Earth-pointing", "sun": "Sun-pointing", "inertial": "Inertial", "tumbling": "Tumbling"}
SYSTEMS = {
    "propulsion": "Propulsion",
    "fluids": "Fluids",
    "attitude_control": "Attitude control",
    "power": "Electrical power",
    "pyrotechnics": "Pyrotechnics",
    "stored_energy": "Other stored energy",
    "radioactive_materials": "Radioactive materials",
}
_PHASES = "The launch date, the length of the mission and its orbit."


def statements(draft: Draft, labels: Mapping[str, str]) -> None:
    for name, label in labels.items():
        draft.statement(name, label)


def phases(draft: Draft) -> None:
    """The dates and the orbits that were analysed."""
    spans = timeline(draft.model)
    if not any(each.orbit for each in spans):
        draft.text(draft.blank("phases", _PHASES))
        return
    columns = ["Phase", "Start", "Duration", "Perigee × apogee (km)", "Inclination (deg)", "Orbit control"]
    draft.table("Phases and orbits, as analysed", columns, (_phase_row(draft, each) for each in spans))
    if draft.model.imported and "mission" in draft.model.imported.not_carried:
        draft.text(
            "The project holds no mission, so this is only the orbit from which the analysis starts. ",
            draft.blank("phases", _PHASES),
        )
    angles = [f"In {each.name}, {text}." for each in spans if each.orbit and (text := _angles(draft, each))]
    count = fleet_size(draft)
    flown = f"The system has {count:,} spacecraft. Figures are for one, unless they say otherwise." if count > 1 else ""
    draft.text(" ".join(filter(None, ["Altitudes are above a radius of 6,378.137 km.", *angles, flown])))


def _phase_row(draft: Draft, phase: PhaseSpan) -> list[Cell]:
    start: Text = f"{phase.start:%Y-%m-%d}" if phase.start else "–"
    if phase.start is None and phase.index == 0:
        start = draft.blank("phases.0.start", "The launch date.")
    years = phase.duration_s / YEAR_S
    duration = amount(years, "yr") if years >= 1 else amount(phase.duration_s / DAY_S, "d")
    duration = "An instant" if phase.duration_s <= 1 else duration
    name = phase.name + (" (after the mission)" if phase.retired else "")
    if phase.orbit is None:
        return [name, start, duration, "–", "–", "–"]
    carries_on = draft.model.phases[phase.index].orbit is None and timeline(draft.model)[phase.index - 1].sinks
    orbits = [each for each in (phase.orbit, phase.final_orbit) if each]
    sizes = ["where it has drifted" if carries_on else _size(phase.orbit), *map(_size, orbits[1:])]
    tilts = dict.fromkeys(exact(round(math.degrees(each.inclination_rad), 4)) for each in orbits)
    control = "Low thrust" if phase.final_orbit else "None: it drifts" if phase.sinks else "Taken as held"
    return [name, start, duration, ", then to ".join(sizes), " to ".join(tilts), control]


def _size(orbit: Orbit) -> str:
    return "\u00a0×\u00a0".join(
        exact(round(each / 1e3, 1)) for each in (orbit.perigee_altitude_m, orbit.apogee_altitude_m)
    )


def _angles(draft: Draft, phase: PhaseSpan) -> str:
    if phase.orbit is None or draft.model.phases[phase.index].orbit is None:
        return ""
    named = {"ascending node": phase.orbit.raan_rad, "argument of perigee": phase.orbit.argument_of_perigee_rad}
    return " and ".join(
        f"the {name} starts at {math.degrees(rad):.1f}°" for name, rad in named.items() if rad is not None
    )


def part_numbers(draft: Draft) -> dict[str, int]:
    """The number of each part in every table and picture: those that re-enter first, then the other shapes."""
    disposal, components = draft.results.disposal, draft.model.components
    flown = disposal.reentry.components if disposal and disposal.reentry else {}
    names = [name for name in components if name in flown]
    names += [name for name, each in components.items() if name not in flown and (each.shape or each.mass)]
    return {name: number for number, name in enumerate(names, 1)}


def spacecraft(draft: Draft, parts_in: str) -> None:
    """The picture, the masses and the sizes. `parts_in` is the section that lists the parts."""
    draft.statement("spacecraft")
    if draft.said.picture:
        draft.blocks.append(portrait.own_picture(draft.said.picture))
    elif not portrait.is_assembled(draft.model):
        draft.text(draft.blank_for("picture"))
    if geometry := draft.results.geometry:
        shown = portrait.drawn(draft.model, geometry, part_numbers(draft))
        draft.blocks.append(replace(shown, title=f"{shown.title} (section {parts_in} lists the parts)"))
    draft.table("Masses and sizes", ["Quantity", "Value"], _sizes(draft), 2, 3)
    if geometry and not draft.model.spacecraft.cross_section:
        draft.cautions_on(["geometry.cross_section.mean_m2"])
    _check_masses(draft)


def _sizes(draft: Draft) -> Iterator[list[Cell]]:
    given, geometry, disposal = draft.model.spacecraft, draft.results.geometry, draft.model.disposal
    for label, name in {"Mass at launch": "launch_mass", "Dry mass": "dry_mass"}.items():
        mass_kg = getattr(draft.said, name)
        yield [label, exact(mass_kg, "kg") if mass_kg else draft.blank_for(name)]
    yield ["Dimensions", draft.stated("dimensions")]
    mass_kg = given.mass or (disposal.mass if disposal else None)
    yield ["Mass in the analysis", exact(mass_kg, "kg") if mass_kg else draft.blank("spacecraft.mass", "The mass.")]
    area: Text
    if area_m2 := given.cross_section or (disposal.cross_section if disposal and not geometry else None):
        area = exact(area_m2, "m²")
    elif geometry:
        area = f"{amount(geometry.cross_section.mean_m2, 'm²')}, measured from the shapes"
    else:
        area = draft.blank("spacecraft.cross_section", "The mean cross-section.")
    yield ["Mean cross-section in the analysis", area]
    if given.stowed:
        yield ["Mean cross-section, stowed", exact(given.stowed.cross_section_m2, "m²")]
    if any("attitude" in phase.model_fields_set for phase in draft.model.phases) or draft.results.impact:
        modes = dict.fromkeys(_ATTITUDES[each.attitude.mode] for each in timeline(draft.model) if each.orbit)
        yield ["Attitude in the analysis", "; ".join(modes)]


def _check_masses(draft: Draft) -> None:
    """A craft that is heavier than the one analysed stays up longer, so the two masses must not differ unremarked."""
    disposal, dry_kg = draft.results.disposal, draft.said.dry_mass
    if disposal and dry_kg and dry_kg > 1.02 * disposal.mass_kg:
        text = f"The dry mass, {exact(dry_kg, 'kg')}, is above the {exact(disposal.mass_kg, 'kg')} that the decay"
        draft.warn(f"{text} was computed with, so the lifetime and the risks may be understated.", "filing.dry_mass")


def pieces(draft: Draft) -> dict[str, int]:
    """How many there are of each component."""
    counts = copies(draft.model)
    return {name: each.pieces or counts.get(name, 1) for name, each in draft.model.components.items()}
