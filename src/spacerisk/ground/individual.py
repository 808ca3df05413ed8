"""The greatest risk to one person: the peak of the summed footprints, over the places where someone lives."""

import math

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.compiled import compiler
from spacerisk.constants import MEAN_RADIUS_M
from spacerisk.earth.geodesy import displaced, east_north, latitude_longitude_deg
from spacerisk.ground.exposure import Exposure
from spacerisk.ground.footprint import REACH_SIGMAS, Footprints
from spacerisk.ground.population import PopulationGrid

_CANDIDATES = 300
_CLIMBS = 4
_CLIMB_STEPS = 24


def individual_risk(places: Floats, footprints: Footprints, probability: Floats, area_m2: Floats) -> Floats:
    """The chance that a person at each of `places` is hit.

    Each footprint comes with a `probability`, and then scatters `area_m2` of casualty area.
    """
    if not len(probability) == len(area_m2) == len(footprints):
        raise ValueError("need a probability and an area for each footprint")
    sigma_m, direction = footprints.axes
    whitening = direction * (MEAN_RADIUS_M / sigma_m)[..., None]
    nearest_cosine = np.cos(np.minimum(REACH_SIGMAS * sigma_m[:, 1] / MEAN_RADIUS_M, 3.0))
    peak = area_m2 / (2 * np.pi * sigma_m.prod(axis=1))
    arrays = (places.reshape(-1, 3), footprints.place, whitening, nearest_cosine, peak, probability)
    risk = np.zeros(len(arrays[0]))
    _sum_footprints(risk, *(np.ascontiguousarray(array, dtype=float) for array in arrays))
    return risk


@compiler(allocates=False, fastmath=True)
def _sum_footprints(
    risk: Floats, places: Floats, centres: Floats, whitening: Floats, nearest_cosine: Floats, peak: Floats,
    probability: Floats,
) -> None:  # fmt: skip
    for index in range(len(places)):
        x, y, z = places[index, 0], places[index, 1], places[index, 2]
        for each in range(len(centres)):
            cosine = x * centres[each, 0] + y * centres[each, 1] + z * centres[each, 2]
            if cosine < nearest_cosine[each]:
                continue
            across = x * whitening[each, 0, 0] + y * whitening[each, 0, 1] + z * whitening[each, 0, 2]
            along = x * whitening[each, 1, 0] + y * whitening[each, 1, 1] + z * whitening[each, 1, 2]
            squared = across * across + along * along
            if squared < REACH_SIGMAS**2:
                stretch = math.acos(cosine) / math.sqrt(1 - cosine * cosine) if cosine < 1 - 1e-8 else 1.0
                hits = peak[each] * stretch * math.exp(-0.5 * squared * stretch * stretch)
                risk[index] -= probability[each] * math.expm1(-hits)


def greatest_individual_risk(
    footprints: Footprints, probability: Floats, area_m2: Floats, population: PopulationGrid, exposure: Exposure
) -> tuple[float, Floats | None]:
    """The greatest risk in any peopled cell, and its place; none if no footprint reaches anyone.

    The search starts where single footprints are densest over people, and climbs from the best few.
    """

    def risk_at(places: Floats) -> Floats:
        peopled = population.density_at(*latitude_longitude_deg(places)) > 0
        return individual_risk(places, footprints, probability, area_m2).reshape(peopled.shape) * peopled

    sigma_m = footprints.axes[0]
    peak_risk = probability * area_m2 / sigma_m.prod(axis=1) * np.exp(-0.5 * exposure.nearest_sigmas**2)
    if not peak_risk.any():
        return 0.0, None
    # Many faint footprints on one spot can outdo a dense one, so also take an even sample by weight.
    spread = np.searchsorted(np.cumsum(peak_risk), peak_risk.sum() * (np.arange(_CANDIDATES) + 0.5) / _CANDIDATES)
    starts = np.union1d(np.argsort(-peak_risk)[: _CANDIDATES // 3], spread)
    starts = starts[np.argsort(-risk_at(exposure.nearest_people[starts]))[:_CLIMBS]]

    places, step_rad = exposure.nearest_people[starts], sigma_m[starts, 0] / MEAN_RADIUS_M
    bearing = np.arange(8) * np.pi / 4
    compass = np.vstack([[0.0, 0.0], np.column_stack([np.sin(bearing), np.cos(bearing)])])
    for _ in range(_CLIMB_STEPS):
        offsets = step_rad[:, None, None] * (compass @ np.stack(east_north(places), axis=1))
        around = displaced(places[:, None], offsets)
        best = risk_at(around).argmax(axis=1)
        places, step_rad = around[np.arange(len(best)), best], step_rad * np.where(best == 0, 0.4, 1.3)
    risks = risk_at(places)
    return float(risks.max()), places[risks.argmax()]
