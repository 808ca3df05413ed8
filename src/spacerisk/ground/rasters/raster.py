"""A raster that is read a window at a time, and its checks."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.constants import MEAN_RADIUS_M
from spacerisk.errors import InputError
from spacerisk.files.ledger import Ledger, record

STRIP_CELLS = 8_000_000
GIVE_PLACE = "Give a grid in degrees of longitude and latitude, or save it with its map projection."

WindowReader = Callable[[slice, slice], Floats]
"""Takes rows and columns, and gives a new array of their values, with NaN where there is no data."""
Transform = tuple[float, float, float, float, float, float]
"""(a, b, c, d, e, f): a cell's corner is at x = a·column + b·row + c, y = d·column + e·row + f."""


@dataclass(frozen=True, eq=False)
class Raster:
    """The size and place of a raster. `opened()` gives a reader of its cells."""

    path: Path
    shape: tuple[int, int]
    transform: Transform
    opened: Callable[[], AbstractContextManager[WindowReader]]
    crs: Any = None  # rasterio's; None where x and y are longitude and latitude
    label: str = ""  # the unit and description that the file gives its values

    @property
    def cell_count(self) -> int:
        return self.shape[0] * self.shape[1]

    def strips(self, multiple: int = 1) -> Iterator[tuple[slice, Floats]]:
        """All the cells, a few whole rows at a time."""
        rows, columns = self.shape
        step = max(1, STRIP_CELLS // columns // multiple) * multiple
        with self.opened() as read:
            for start in range(0, rows, step):
                strip = slice(start, min(start + step, rows))
                yield strip, read(strip, slice(0, columns))

    def through(self, change: Callable[[WindowReader, slice, slice], Floats], **fields: Any) -> "Raster":
        """A raster whose windows `change` makes from this one's."""

        @contextmanager
        def opened() -> Iterator[WindowReader]:
            with self.opened() as read:
                yield lambda rows, columns: change(read, rows, columns)

        return replace(self, opened=opened, **fields)


def held(values: Floats) -> Callable[[], AbstractContextManager[WindowReader]]:
    """`Raster.opened` for cells that are in memory."""
    return lambda: nullcontext(lambda rows, columns: values[rows, columns].copy())


def note(path: Path, text: str) -> None:
    """Warn of something in the file that is not used."""
    record(Ledger(warnings={f"{path.name}: {text}": None}))


def mark_no_data(values: Floats, no_data: float) -> float | None:
    """Set the cells with no data to NaN, and return a value that cannot be a count, if one is left."""
    # Single precision's lowest number, the usual mark, is printed to various lengths.
    marked = np.isclose(values, no_data, rtol=1e-5, atol=0) if abs(no_data) > 1e30 else values == no_data
    values[marked | (values < -1e38)] = np.nan
    wrong = values[(values < 0) | (values > 1e11)]
    return float(wrong[0]) if wrong.size else None


def check_size(rows: float, columns: float, most_cells: float, path: Path, fix: str) -> None:
    if min(rows, columns) < 1 or rows % 1 or columns % 1:
        raise InputError(f"the grid has {rows:g} rows of {columns:g}", fix="Give whole numbers above 0.", file=path)
    if rows * columns > most_cells:
        cause = f"the grid has {rows * columns:.3g} cells, past the limit of {most_cells:.0e}"
        raise InputError(cause, fix=fix, file=path)


def people_in_degrees(raster: Raster, per_km2: bool) -> Raster:
    """People per cell, with rows from south to north, of a raster that is aligned with the meridians."""
    (rows, columns), (width, _, west, _, step, start) = raster.shape, raster.transform
    height, south = abs(step), min(start, start + rows * step)
    # A cell of 30″ is printed as 0.0083333, which would leave a gap at the date line or overlap it.
    if abs(columns * width - 360) < 0.1 * width:
        width = 360 / columns
    if abs(rows * height - 180) < 0.1 * height:
        height = 180 / rows
    north = south + rows * height
    on_globe = max(-south, north) <= 90 + 0.51 * height and abs(west) <= 360 and columns * width <= 360 + 1e-6
    if not (1e-7 < height <= 180 and width > 1e-7 and on_globe):
        extent = f"x from {west:g} to {west + columns * width:g} and y from {south:g} to {north:g}"
        raise InputError(f"the grid does not fit on the globe: it has {extent}", fix=GIVE_PLACE, file=raster.path)

    def people(read: WindowReader, strip: slice, span: slice) -> Floats:
        values = read(strip, span) if step > 0 else read(slice(rows - strip.stop, rows - strip.start), span)[::-1]
        if per_km2:
            edges_rad = np.radians(np.clip(south + height * np.arange(strip.start, strip.stop + 1), -90, 90))
            values *= MEAN_RADIUS_M**2 / 1e6 * np.radians(width) * np.diff(np.sin(edges_rad))[:, None]
        return values

    return raster.through(people, transform=(width, 0.0, west, 0.0, height, south))


def coarsened(raster: Raster, factor: int, per_km2: bool) -> Raster:
    """The raster in memory, in cells `factor` times as wide. One with no people that is mostly unknown is unknown."""
    starts = np.arange(0, raster.shape[1], factor)

    def summed(values: Any) -> Floats:
        return np.add.reduceat(np.add.reduceat(values, starts, 1, dtype=float), np.arange(0, len(values), factor))

    strips = []
    for _, values in raster.strips(factor):
        known = ~np.isnan(values)
        total = summed(np.where(known, values, 0.0)) / (factor**2 if per_km2 else 1)
        strips.append(np.where((total == 0) & (2 * summed(known) < factor**2), np.nan, total))
    cells, (a, b, c, d, e, f) = np.concatenate(strips), raster.transform
    transform = (a * factor, b * factor, c, d * factor, e * factor, f)
    return replace(raster, shape=(cells.shape[0], cells.shape[1]), transform=transform, opened=held(cells))
