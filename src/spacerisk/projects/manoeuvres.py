"""A move to a stated disposal orbit, in the terms of a model."""

from dataclasses import replace

from spacerisk.projects.draft import INSTANT, Draft, Elements
from spacerisk.projects.text import Inline, Place, Sourced, amount

GEO_KM, LEO_CEILING_KM = 35_786.0, 2000.0
_REENTRY_KM = 120.0
_NEAR_GEO_KM = 3000.0


def is_near_geo(orbit: Elements) -> bool:
    return GEO_KM - _NEAR_GEO_KM < orbit.perigee_km <= orbit.apogee_km < GEO_KM + _NEAR_GEO_KM


def add_move(
    draft: Draft,
    start: Elements,
    end: Elements,
    place: Place,
    *,
    held: bool,
    one_burn: bool = True,
    has_needs: bool = False,
) -> None:
    """Leave the spacecraft in the orbit `end`, whatever became of `start` unless that was `held`.

    A model's plans lower the perigee or go to the graveyard. Any other change is a last phase in the new orbit. So
    is every change if not `one_burn`.
    """
    disposal = draft.section("disposal")
    same_plane = end.inclination_deg == start.inclination_deg and end.raan_deg is end.argument_of_perigee_deg is None
    in_place = held and same_plane
    if one_burn and in_place and is_near_geo(start) and GEO_KM < end.perigee_km == end.apogee_km > start.apogee_km:
        disposal["graveyard"] = Sourced(Inline(above_geo=amount(end.perigee_km - GEO_KM, "km")), place)
        return
    before = replace(end, perigee_km=min(start.perigee_km, end.apogee_km))
    lowers = end.perigee_km < before.perigee_km and (one_burn or end.perigee_km < _REENTRY_KM)
    if lowers or end.apogee_km < _REENTRY_KM:
        comment = "Any perigee under the ground re-enters at once." if end.perigee_km < 0 else ""
        disposal["perigee"] = Sourced(amount(max(end.perigee_km, 0.0), "km"), place, comment)
        if end.apogee_km < _REENTRY_KM or (in_place and end.apogee_km == start.apogee_km):
            return
    phase = Inline(name="disposal", duration=INSTANT, orbit=(before if lowers else end).written())
    comment = "The orbit from which the last burn is made." if lowers else "The orbit in which it is left."
    draft.sections["phases"].append(Sourced(phase, place, comment))
    disposal["manoeuvrable"] = True
    if not lowers or (end.apogee_km, end.inclination_deg) != (start.apogee_km, start.inclination_deg):
        but = ", but for the last lowering of the perigee" if lowers else ""
        what = f"The move to the disposal orbit is taken as made at once, and its delta-v is not counted{but}."
        # With no burn in the plan, only critical surfaces show that anything has to work.
        costs = ["delta_v_m_s", "propellant_kg", *([] if lowers or has_needs else ["needs_action"])]
        draft.leave("manoeuvre", what, place, may_flatter=[f"disposal.{name}" for name in costs])
