"""The lifetime of any orbit, and its spread where a resonance or an unknown angle decides it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from spacerisk.constants import DAY_S, YEAR_S
from spacerisk.disposal.decay import HORIZON_S, REENTRY_PERIGEE_M, Decay, OrbitState, propagate_decay
from spacerisk.disposal.evolution import LOW_ORBIT_M, Evolution, propagate_orbit
from spacerisk.disposal.solar import SolarActivity

DRAG_DOUBT = 0.2
"""Drag is taken as known to this share either way."""
MEMBERS = 20
_SCREENED = 6
# The doubt in drag alone spreads a lifetime by a factor of 1.5. A wider spread is a resonance's (our choice).
_REGULAR_RATIO, _REGULAR_RATIO_OF_ANGLES = 2.0, 1.25
_FEELS_AIR_M = 1000e3
_MOST_STATES = 400


@dataclass(frozen=True)
class Forces:
    """Cd A / m and Cr A / m, in m²/kg, and the activity of the Sun. A `rough` decay in low orbit takes longer steps."""

    drag_area_m2_kg: float
    light_area_m2_kg: float
    activity: SolarActivity
    rough: bool = False

    def evolution(self, orbit: OrbitState, span_s: float) -> Evolution:
        areas = {"drag_area_m2_kg": self.drag_area_m2_kg, "light_area_m2_kg": self.light_area_m2_kg}
        return propagate_orbit(orbit, span_s, activity=self.activity, **areas)


def is_low(orbit: OrbitState) -> bool:
    """Whether drag and J2 alone decide the orbit's life."""
    return orbit.apogee_m <= LOW_ORBIT_M or orbit.perigee_m <= REENTRY_PERIGEE_M


def unknown_angles(orbit: OrbitState) -> list[str]:
    """The angles that the orbit's future depends on and that are not known, by the names of `Orbit`."""
    # So near a circle or the equator, the Sun and the Moon give the orbit more of either within days.
    round_, level = orbit.eccentricity < 1e-5, math.sin(orbit.inclination_rad) < 1e-4
    node = orbit.node_rad is None and not (round_ and level)
    return ["raan"] * node + ["argument_of_perigee"] * (orbit.perigee_argument_rad is None and not round_)


def orientations(orbit: OrbitState, count: int) -> list[OrbitState]:
    """The orbit with its unknown angles spread evenly in `count` ways, or just once if none matters."""
    node, argument = orbit.node_rad, orbit.perigee_argument_rad
    return [
        replace(
            orbit,
            node_rad=math.tau * index / count if node is None else node,
            perigee_argument_rad=math.tau * (index * 0.381966 % 1) if argument is None else argument,
        )
        for index in range(count if unknown_angles(orbit) else 1)
    ]


def descent(orbit: OrbitState, forces: Forces, horizon_s: float = HORIZON_S) -> Decay:
    """One path to re-entry or to the horizon. Above low orbit, an unknown angle is taken as zero."""
    if is_low(orbit):
        return propagate_decay(orbit, forces.drag_area_m2_kg, forces.activity, horizon_s=horizon_s, rough=forces.rough)
    return descent_after(forces.evolution(orientations(orbit, 1)[0], horizon_s), forces, horizon_s)


def descent_after(path: Evolution, forces: Forces, horizon_s: float) -> Decay:
    """An evolution, thinned, and then the decay in low orbit if it got there."""
    kept = np.unique(np.linspace(0, len(path.day) - 1, _MOST_STATES).round().astype(int))
    thinned = Evolution(path.day[kept], path.states[kept])
    columns = np.column_stack([thinned.day, *thinned.altitudes_m, *thinned.angles_rad])
    *before, last = (OrbitState(*row) for row in columns.tolist())
    if not is_low(last):
        return Decay((*before, last), None)
    spent_s = (last.day - float(path.day[0])) * DAY_S
    last = replace(last, perigee_m=max(last.perigee_m, 0.0))
    rest = propagate_decay(last, forces.drag_area_m2_kg, forces.activity, horizon_s=max(horizon_s - spent_s, 0.0))
    return Decay((*before, *rest.orbits), None if rest.lifetime_s is None else spent_s + rest.lifetime_s)


def unkind_descent(orbit: OrbitState, forces: Forces, horizon_s: float = HORIZON_S, *, spread: bool = False) -> Decay:
    """The path to judge by: the nominal one, or that of the 90th percentile where the lifetime is chaotic.

    Unknown angles are sampled, and count on the unkind side too. With `spread`, every member is flown, and their
    lifetimes are given in order in the result's `spread_s`.
    """
    nominal = descent(orbit, forces, horizon_s)
    if is_low(orbit):
        return nominal
    if nominal.lifetime_s is None and min(each.perigee_m for each in nominal.orbits) > _FEELS_AIR_M:
        return nominal  # no member can be less kind, and drag has no say
    sampled = bool(unknown_angles(orbit))
    paths, members = [], _members(orbit, forces)
    for start, varied in members:
        paths.append(descent(start, varied, horizon_s))
        times_s = [_time_s(each) for each in paths]
        if not spread and times_s.count(math.inf) > MEMBERS // 10 and (sampled or nominal.lifetime_s is None):
            return max(paths, key=_time_s)
        if len(paths) == _SCREENED:
            times_s.append(_time_s(nominal))
            # Members that outlast a short horizon may yet be regular, so that takes the whole ensemble to tell.
            if max(times_s) <= min(times_s) * (_REGULAR_RATIO_OF_ANGLES if sampled else _REGULAR_RATIO):
                return max([nominal, *paths], key=_time_s) if sampled else nominal
    paths.sort(key=_time_s)
    if not sampled and min(_time_s(paths[-1]), horizon_s + YEAR_S) <= _REGULAR_RATIO * _time_s(paths[0]):
        return nominal
    unkind = max(paths[MEMBERS * 9 // 10 - 1], nominal, key=_time_s)
    return replace(unkind, spread_s=tuple(map(_time_s, paths)))


def _time_s(path: Decay) -> float:
    return math.inf if path.lifetime_s is None else path.lifetime_s


def _members(orbit: OrbitState, forces: Forces) -> Iterator[tuple[OrbitState, Forces]]:
    """The ensemble, in an order whose first few members already span it. Those vary the angles or the drag alone."""
    starts = orientations(orbit, MEMBERS)
    for turn in range(MEMBERS):
        index = (7 * turn + 6) % MEMBERS
        factor = 1 + DRAG_DOUBT * ((2 * index + 1) / MEMBERS - 1)
        if len(starts) > 1:
            factor = 1.0 if turn < _SCREENED else 1 + DRAG_DOUBT * (2 * (turn * 0.754878 % 1) - 1)
        yield starts[index % len(starts)], replace(forces, drag_area_m2_kg=factor * forces.drag_area_m2_kg)
