"""Outlines of land, for drawing maps. Small islands are missing."""

from functools import cache
from importlib.resources import files

import numpy as np
from numpy.typing import NDArray

SOURCE = "Natural Earth, 1:110 million land (public domain)"


@cache
def coastlines() -> tuple[NDArray[np.float64], ...]:
    """Closed rings of longitude and latitude, in degrees."""
    lines = files("spacerisk.ground").joinpath("data/coastlines.txt").read_text(encoding="utf-8").splitlines()
    return tuple(np.array(line.split(), dtype=float).reshape(-1, 2) / 10 for line in lines if not line.startswith("#"))
