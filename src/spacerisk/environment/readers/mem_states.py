"""The state vectors of a MEM 3 run, which tell its orbit and its dates."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from spacerisk.constants import DAY_S, MU_EARTH_M3_S2, YEAR_S
from spacerisk.environment.readers.common import data_lines, number_rows, stated_orbit
from spacerisk.errors import InputError
from spacerisk.files import read_text
from spacerisk.orbit.elements import Orbit

_JULIAN_DATE_OF_2000 = 2451544.5
_OBLIQUITY_RAD = np.radians(23.43928)


def read_states(path: Path, ecliptic: bool) -> tuple[Orbit | None, tuple[float, float]]:
    """The median orbit about the Earth, if it is closed, and the first and last year.

    A row holds a Julian date, a position in km and a velocity in km/s.
    """
    rows = number_rows(path, [(number, line) for number, line in data_lines(read_text(path)) if line[0].isdigit()], 7)
    years = 2000 + (rows[:, 0] - _JULIAN_DATE_OF_2000) * DAY_S / YEAR_S
    if not 1900 < years.min() <= years.max() < 2300:
        raise InputError("the first column is not a Julian date", fix="Give MEM's own input file.", file=path)
    position_m, velocity_m_s = 1e3 * rows[:, 1:4], 1e3 * rows[:, 4:]
    pole = [0.0, np.sin(_OBLIQUITY_RAD), np.cos(_OBLIQUITY_RAD)] if ecliptic else [0.0, 0.0, 1.0]
    momentum = np.cross(position_m, velocity_m_s)
    with np.errstate(all="ignore"):
        radius_m = np.linalg.norm(position_m, axis=1)
        axis_m = 1 / (2 / radius_m - (velocity_m_s**2).sum(axis=1) / MU_EARTH_M3_S2)
        apsis = np.cross(velocity_m_s, momentum) / MU_EARTH_M3_S2 - position_m / radius_m[:, None]
        tilt_deg = np.degrees(np.arccos(np.clip(momentum @ pole / np.linalg.norm(momentum, axis=1), -1, 1)))
        elements = np.median([axis_m / 1e3, np.linalg.norm(apsis, axis=1), tilt_deg], axis=1)
    return stated_orbit(*elements.tolist()), (float(years.min()), float(years.max()))
