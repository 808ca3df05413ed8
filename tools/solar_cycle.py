"""Derive the built-in solar cycle from CelesTrak's full record.

python -m tools.solar_cycle SW-All.txt > src/spacerisk/disposal/solar_cycle.csv
"""

import sys
from itertools import pairwise
from pathlib import Path

import numpy as np

from spacerisk.disposal.solar import days_since_1970
from spacerisk.disposal.space_weather import read_space_weather

# Minima of the 13-month smoothed F10.7 in that record: the starts of cycles 20 to 25.
MINIMA = ["1964-10-15", "1976-06-15", "1986-09-15", "1996-05-15", "2008-10-15", "2019-12-15"]
SLICES = 22


def table(path: Path) -> str:
    """Each whole cycle is cut into equal slices; a row holds the lowest, mean and highest of the cycles' slices."""
    record = read_space_weather(path)
    starts = [days_since_1970(np.datetime64(day)) for day in MINIMA]
    edges = [np.linspace(start, end, SLICES + 1) for start, end in pairwise(starts)]
    columns = [(np.arange(SLICES) + 0.5) / SLICES]
    for daily in (record.f107, record.ap):
        means = np.array(
            [[daily[(record.day >= a) & (record.day < b)].mean() for a, b in pairwise(cycle)] for cycle in edges]
        )
        columns += [means.min(axis=0), means.mean(axis=0), means.max(axis=0)]
    lines = [
        "# Solar cycles 20 to 24, derived by tools/solar_cycle.py from https://celestrak.org/SpaceData/",
        "# (observed F10.7; Ap from GFZ Potsdam, CC BY 4.0). Phase runs from one minimum to the next.",
        "# phase,f107_low,f107_mean,f107_high,ap_low,ap_mean,ap_high",
    ]
    lines += [",".join([f"{row[0]:.4f}", *(f"{value:.1f}" for value in row[1:])]) for row in np.transpose(columns)]
    return "\n".join(lines)


if __name__ == "__main__":
    print(table(Path(sys.argv[1])))
