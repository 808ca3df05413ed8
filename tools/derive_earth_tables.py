"""Derive the small tables under src/spacerisk/ground/data from the public data sets that they credit.

python -m tools.derive_earth_tables gpw_v4_population_count_rev11_2020_1_deg.asc ne_110m_land.geojson
"""

import json
import sys
from pathlib import Path

import numpy as np

from spacerisk.ground.population import WORLD_SOURCE, PopulationGrid

DATA = Path(__file__).parents[1] / "src/spacerisk/ground/data"


def write_table(name: str, notes: list[str], rows: list[str]) -> None:
    lines = [f"# {note}" for note in notes] + rows
    (DATA / name).write_text("\n".join(lines) + "\n", encoding="utf-8")


def write_population(grid: PopulationGrid) -> None:
    credit = f"Summed and rounded from {WORLD_SOURCE}."
    bands = zip(grid.latitude_edges_deg[:-1], grid.people.sum(axis=1), strict=True)
    write_table("people-by-latitude.csv", [credit, "south_deg,people"], [f"{s:.0f},{n:.0f}" for s, n in bands])
    coarse = grid.resampled(2.0)
    cells = [
        f"{2 * row - 90},{2 * column - 180},{coarse.people[row, column]:.0f}"
        for row, column in np.argwhere(coarse.people > 0.5)
    ]
    write_table("people-2deg.csv", [credit, "south_deg,west_deg,people"], cells)


def write_coastlines(land: Path) -> None:
    rows = []
    for feature in json.loads(land.read_text(encoding="utf-8"))["features"]:
        for ring in feature["geometry"]["coordinates"]:
            tenths = np.rint(10 * np.array(ring)).astype(int)
            moved = np.append(True, np.diff(tenths, axis=0).any(axis=1))
            rows.append(" ".join(map(str, tenths[moved].ravel())))
    notes = [
        "Rounded from Natural Earth, 1:110 million land (public domain).",
        "One closed outline a line: longitude and latitude in turn, in tenths of a degree.",
    ]
    write_table("coastlines.txt", notes, rows)


if __name__ == "__main__":
    write_population(PopulationGrid(np.maximum(np.loadtxt(sys.argv[1], skiprows=6), 0)[::-1], -90, -180, 1, 1))
    write_coastlines(Path(sys.argv[2]))
