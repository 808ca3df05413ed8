"""The distance from an area of the sea to the nearest land, on the safe side of what the built-in maps can tell."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy.spatial import KDTree

from spacerisk.arrays import Floats
from spacerisk.cache_folder import kept_table
from spacerisk.constants import MEAN_RADIUS_M
from spacerisk.earth.geodesy import latitude_longitude_deg, up_vector
from spacerisk.ground.coastlines import coastlines
from spacerisk.ground.population import world_population

COAST_ERROR_M = 50e3  # allowed for the coarse outlines, and for the size of a small island (our choice)
_COAST_STEP_DEG = 0.2
# Remote islands with few people or none, which neither map can be trusted to show: latitude, longitude (from memory).
_ISLANDS = {
    "Ducie": (-24.7, -124.8), "Henderson": (-24.4, -128.3), "Pitcairn": (-25.1, -130.1), "Oeno": (-23.9, -130.7),
    "Easter": (-27.1, -109.4), "Salas y Gómez": (-26.5, -105.4), "Marotiri": (-27.9, -143.5),
    "Desventuradas": (-26.3, -80.0), "Selkirk": (-33.8, -80.8), "Clipperton": (10.3, -109.2),
    "Clarión": (18.4, -114.7), "Peter I": (-68.8, -90.6), "Scott": (-67.4, -179.9), "Balleny": (-66.9, 163.2),
    "Chatham": (-44.0, -176.5), "Bounty": (-47.8, 179.0), "Antipodes": (-49.7, 178.8), "Campbell": (-52.5, 169.1),
    "Auckland": (-50.7, 166.1), "Macquarie": (-54.6, 158.9), "Raoul": (-29.3, -177.9), "Heard": (-53.1, 73.5),
    "Amsterdam": (-37.8, 77.6), "Saint-Paul": (-38.7, 77.5), "Crozet": (-46.4, 51.8), "Marion": (-46.9, 37.7),
    "Bouvet": (-54.4, 3.4), "Gough": (-40.3, -9.9), "Tristan": (-37.1, -12.3), "South Georgia": (-54.4, -36.6),
    "South Sandwich": (-57.8, -26.5), "South Orkney": (-60.6, -45.5), "Trindade": (-20.5, -29.3),
    "Ascension": (-7.9, -14.4), "Saint Peter and Paul": (0.9, -29.3), "Chagos": (-7.3, 72.4),
    "Tromelin": (-15.9, 54.5), "Cocos": (-12.2, 96.9), "Malden": (-4.0, -154.9), "Starbuck": (-5.6, -155.9),
    "Caroline": (-9.9, -150.2), "Flint": (-11.4, -151.8), "Jarvis": (-0.4, -160.0), "Palmyra": (5.9, -162.1),
    "Howland": (0.8, -176.6), "Johnston": (16.7, -169.5), "Midway": (28.2, -177.4), "Laysan": (25.8, -171.7),
    "Wake": (19.3, 166.6), "Minamitorishima": (24.3, 154.0),
}  # fmt: skip


@cache
def land_points() -> tuple[tuple[KDTree, float], ...]:
    """Points of land as unit vectors, in groups, each with the distance in m within which its land may lie.

    The coasts lack small islands, so each peopled cell of the world's grid that is far from a coast counts too.
    """
    return kept_table("land-points", _land_points)


def _land_points() -> tuple[tuple[KDTree, float], ...]:
    start, end = _coast_edges()
    points = (np.abs(end - start).max(axis=1) / _COAST_STEP_DEG).astype(int) + 1
    edge = np.repeat(np.arange(len(points)), points)
    steps = np.arange(len(edge)) - (np.cumsum(points) - points)[edge]
    shore = start[edge] + steps[:, None] * ((end - start) / points[:, None])[edge]
    longitude_deg, latitude_deg = np.vstack([shore, np.array(list(_ISLANDS.values()))[:, ::-1]]).T
    coasts, grid = KDTree(up_vector(latitude_deg, longitude_deg)), world_population()
    row, column = np.nonzero(grid.people)
    cells = up_vector(
        grid.latitude_edges_deg[row] + grid.cell_height_deg / 2,
        grid.longitude_edges_deg[column] + grid.cell_width_deg / 2,
    )
    corner_rad = float(np.radians(np.hypot(grid.cell_height_deg, grid.cell_width_deg) / 2))
    far = cells[np.isinf(coasts.query(cells, distance_upper_bound=corner_rad)[0])]
    return (coasts, COAST_ERROR_M), (KDTree(far), MEAN_RADIUS_M * corner_rad)


@cache
def _coast_edges() -> tuple[Floats, Floats]:
    """The longitude and latitude, in degrees, at which each edge of the coasts starts, and at which it ends."""
    return np.vstack([ring[:-1] for ring in coastlines()]), np.vstack([ring[1:] for ring in coastlines()])


def is_inland(place: Floats) -> bool:
    """Whether a place, as a unit vector, lies within the coasts."""
    y, x = latitude_longitude_deg(place)
    start, end = _coast_edges()
    spans = (start[:, 1] > y) != (end[:, 1] > y)
    (x0, y0), (x1, y1) = start[spans].T, end[spans].T
    return bool(np.count_nonzero(x < x0 + (y - y0) * (x1 - x0) / (y1 - y0)) % 2)


def farthest_from_land(outlines: Sequence[Floats]) -> int:
    """Which of these areas has the greatest `distance_to_land_m`; of equal ones, the first."""
    # A few points give each a ceiling, which spares most of them the whole test.
    tree, reach_m = land_points()[0]
    chords = tree.query([each[:: max(1, len(each) // 3)][:3] for each in outlines])[0].min(axis=1)
    ceilings_m = np.maximum(2 * MEAN_RADIUS_M * np.arcsin(chords / 2) - reach_m, 0.0)
    best = -1.0, 0
    for index in np.argsort(-ceilings_m).tolist():
        if ceilings_m[index] >= best[0]:
            best = max(best, (distance_to_land_m(outlines[index]), -index))
    return -best[1]


def distance_to_land_m(outline: Floats) -> float:
    """Least distance to land from a convex area, or zero if it holds any.

    The `outline` is of unit vectors, close together and anticlockwise, with no repeat of the first.
    """
    least_m, inward = np.inf, np.cross(outline, np.roll(outline, -1, axis=0))
    for tree, reach_m in land_points():
        least_m = min(least_m, 2 * MEAN_RADIUS_M * np.arcsin(tree.query(outline)[0].min() / 2) - reach_m)
        if least_m <= 0:
            return 0.0
        within = tree.data
        for edge in inward[:: max(1, len(inward) // 16)]:  # a few edges rule out most points cheaply
            within = within[within @ edge >= 0]
        if (within @ inward.T >= -1e-12).all(axis=1).any():
            return 0.0
    return 0.0 if is_inland(outline[0]) else float(least_m)
