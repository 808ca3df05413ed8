"""A wall's ballistic limit curves, by the very kernel that judges the shot lines, so that no other is compiled."""

from typing import NamedTuple

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.ballistics.wall import Wall
from spacerisk.impact.limits import limits_of
from spacerisk.impact.lines import Lines
from spacerisk.impact.protection import Protection
from spacerisk.impact.shielding import Shielding
from spacerisk.impact.target import Surface, Target


class _Shots(NamedTuple):
    speed_m_s: Floats
    density_kg_m3: Floats


def limit_curves_m(wall: Wall, speeds_m_s: Floats, cosines: Floats, density_kg_m3: float) -> Floats:
    """The critical diameter with nothing ahead of the wall, shaped (cosines, speeds)."""
    shielding = Shielding(Target(surfaces=[Surface(1.0, (1.0, 0.0, 0.0))]), [Protection(wall)])
    count = len(speeds_m_s) * len(cosines)
    zeros, first = np.zeros(count), np.zeros(count, np.int32)
    lines = Lines(
        np.tile(np.arange(len(speeds_m_s)), len(cosines)), zeros, first, first, zeros,
        np.arange(count + 1), first, zeros, -np.repeat(cosines, len(speeds_m_s)), np.zeros(count, np.float32),
    )  # fmt: skip
    shots = _Shots(speeds_m_s, np.full(len(speeds_m_s), density_kg_m3))
    return limits_of(lines, shots, shielding.arrays).critical_m.reshape(len(cosines), -1)
