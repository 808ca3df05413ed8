"""The IADC's Standard Environment Interface (.sei), which MASTER writes: flux in bins of six variables."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from spacerisk.arrays import Flags, Floats
from spacerisk.environment.beams import Cells, Streams, gather
from spacerisk.environment.flux import FluxTable
from spacerisk.environment.period import decimal_year
from spacerisk.environment.readers.common import (
    CUT_SHORT,
    FluxFile,
    Options,
    cell_table,
    number_rows,
    refuse_rows,
    size_limit,
    sphere_factor,
    stated_orbit,
)
from spacerisk.errors import InputError
from spacerisk.orbit.frames import direction

# In the order of a DISTSET line: the card that counts the bins, and the card that gives each bin's edges.
AXES = {
    "AZIMUTH": "DISTAZI",
    "ELEVATION": "DISTELE",
    "VELOCITY": "DISTVEL",
    "DIAMETER": "DISTDIA",
    "LATITUDE": "DISTLAT",
    "DENSITY": "DISTDEN",
}
_KNOWN = {*AXES, *AXES.values(), "DISTSET", "MISSBEGIN", "MISSEND", "SEMIAXIS", "ECCENTRI", "INCLIN", "RAAN", "ARGPERI"}
KNOTS_PER_BIN = 6
MOST_BEAMS = 5000
CELLS = Cells(math.radians(10), 1.15, least_share=2e-4)


@dataclass
class _Cards:
    path: Path
    lines: dict[str, list[tuple[int, str]]] = field(default_factory=dict)

    def numbers(self, keyword: str, count: int) -> Floats | None:
        """The first `count` values of each card with this keyword. Free text may follow them."""
        lines = [(number, " ".join(text.split()[:count])) for number, text in self.lines.get(keyword, ())]
        return number_rows(self.path, lines, count) if lines else None

    def edges(self, axis: str) -> Floats:
        """The lower and upper edge of each bin of one variable, in an array of shape (bins, 2)."""
        bins, counted = self.numbers(AXES[axis], 3), self.numbers(axis, 1)
        if bins is None:
            raise InputError(f"no {AXES[axis]} cards", fix=CUT_SHORT, file=self.path)
        lines = self.lines[AXES[axis]]
        faulty = (bins[:, 0] != np.arange(1, len(bins) + 1)) | (bins[:, 2] < bins[:, 1])
        refuse_rows(self.path, lines, faulty, "the bins are out of order")
        if counted is not None and counted[0, 0] != len(bins):
            cause = f"{axis} promises {counted[0, 0]:g} bins, and there are {len(bins)}"
            raise InputError(cause, fix=CUT_SHORT, file=self.path, line=lines[-1][0])
        return bins[:, 1:]

    def year(self, keyword: str) -> float | None:
        values = self.numbers(keyword, 3)
        if values is None:
            return None
        year, month, day = map(int, values[0])
        try:
            return decimal_year(datetime(year, month, day, tzinfo=UTC))
        except (ValueError, OverflowError):
            line = self.lines[keyword][0][0]
            raise InputError("this is not a date", fix="Write yyyy mm dd hh.", file=self.path, line=line) from None


def read_stenvi(path: Path, text: str, options: Options) -> FluxFile:
    cards = _Cards(path)
    for number, line in enumerate(text.split("\n"), 1):
        if len(words := line.split(None, 1)) == 2:
            cards.lines.setdefault(words[0].upper(), []).append((number, words[1]))
        elif words and "DISTSET".startswith(words[0].upper()):
            raise InputError("the line is cut short", fix=CUT_SHORT, file=path, line=number)
    azimuth, elevation, speed, diameter, _, density = edges = [cards.edges(axis) for axis in AXES]
    if diameter.min() <= 0 or (diameter[:, 1] <= diameter[:, 0]).any() or (np.diff(diameter[:, 0]) <= 0).any():
        raise InputError("the diameters must rise from above zero", fix="Check the DISTDIA cards.", file=path)
    if speed.min() < 0 or not 0 < speed[0, 1] <= speed.max() < 300 or np.abs(elevation).max() > 90.01:
        raise InputError("the speeds or elevations are out of range", fix="They are in km/s and degrees.", file=path)
    if density.min() < 0 or not 0 < density[0, 1] <= density.max() < 30:
        raise InputError("the densities are out of range", fix="They are in g/cm3.", file=path)
    bins, flux = _flux_rows(cards, text, [len(each) for each in edges])
    factor, warnings = sphere_factor(options, "sphere" if re.search(r"#.*\bsphere", text[:5000], re.I) else None)

    cells, cell = np.unique(bins[:, [0, 1, 2, 5]], axis=0, return_inverse=True)
    in_bin = np.zeros((len(cells), len(diameter)))
    np.add.at(in_bin, (cell.ravel(), bins[:, 3]), factor * flux)
    cell_edges = np.stack([azimuth[cells[:, 0]], elevation[cells[:, 1]], speed[cells[:, 2]]], axis=1)
    densities, assumptions = density.mean(axis=1)[cells[:, 3]] * 1e3, []
    if len(density) == 1 and (options.density_kg_m3 or np.ptp(density) > 1):
        densities[:] = options.density_or_default_kg_m3
        assumptions.append(f"The STENVI file has one density bin, and {densities[0] / 1e3:g} g/cm³ is taken.")
    if options.source == "debris":
        warnings += _lopsided(azimuth, bins[:, 0], flux)
    warnings += size_limit(options, diameter.max()) + _unused(cards, text)
    assumptions.append(
        f"All the flux in the STENVI file is {options.source}: it does not say which particles it holds."
    )

    elements = [cards.numbers(keyword, 1) for keyword in ("SEMIAXIS", "ECCENTRI", "INCLIN")]
    values = [float(each[0, 0]) for each in elements if each is not None]
    begin, end = cards.year("MISSBEGIN"), cards.year("MISSEND")
    return FluxFile(
        "STENVI",
        _tables(options, cell_edges, densities, diameter, in_bin),
        stated_orbit(*values) if len(values) == 3 else None,
        (begin, end) if begin and end else None,
        float(diameter.min()),
        warnings=warnings,
        assumptions=tuple(assumptions),
    )


def _flux_rows(cards: _Cards, text: str, counts: list[int]) -> tuple[np.ndarray, Floats]:
    """The bins, from 0, and the flux of each DISTSET line that has any."""
    rows, path = cards.numbers("DISTSET", 7), cards.path
    if rows is None or not rows[:, 6].any():
        raise InputError("the file has no DISTSET line with a flux", fix=CUT_SHORT, file=path)
    lines, bins, flux = cards.lines["DISTSET"], rows[:, :6], rows[:, 6]
    unknown = ((bins < 1) | (bins > counts) | (bins % 1 != 0)).any(axis=1)
    refuse_rows(path, lines, unknown, "the line names a bin that the file does not have")
    refuse_rows(path, lines, flux < 0, "the flux is negative")
    # The format has no count of lines. Our own files add one, and a file that lists empty bins lists them all.
    own = re.search(r"# DISTSET lines: (\d{1,10})", text)
    promised = int(own[1]) if own else math.prod(counts) if (flux == 0).mean() > 0.5 else 0
    if len(rows) < promised and (own or len(rows) > 1000):
        cause = f"the file has {len(rows)} of its {promised} DISTSET lines"
        raise InputError(cause, fix=CUT_SHORT, file=path, line=lines[-1][0])
    return bins[flux > 0].astype(np.int64) - 1, flux[flux > 0]


def _unused(cards: _Cards, text: str) -> tuple[str, ...]:
    """A warning for the lines of numbers that are no known card, and for numbers after a line's flux."""
    numbers = re.compile(r"(?:[\s,;]+[-+]?\d[\d.]*(?:[ED][-+]?\d+)?(?![^\s,;])){2}", re.IGNORECASE)
    unknown = [
        (number, word)
        for number, line in enumerate(text.split("\n"), 1)
        if (word := "".join(line.split(None, 1)[:1])).upper() not in _KNOWN and word[:1] != "#" and numbers.search(line)
    ]
    longer = [number for number, rest in cards.lines["DISTSET"] if re.match(r"(\S+\s+){7}[-+]?\d", rest)]
    warnings = []
    if unknown:
        line, word = unknown[0]
        warnings.append(f"Lines that are no known card are not used: {len(unknown)}, from line {line} ('{word[:20]}').")
    if longer:
        warnings.append(f"Numbers after the flux are not used, on {len(longer)} DISTSET lines from line {longer[0]}.")
    return tuple(warnings)


def _lopsided(azimuth: Floats, column: np.ndarray, flux: Floats) -> tuple[str, ...]:
    """Check for debris that comes from one side only, which is the sign of a file cut between two lines."""
    side = np.sign(np.round(np.sin(np.radians(azimuth.mean(axis=1))), 9))[column]
    port, starboard = flux[side < 0].sum(), flux[side > 0].sum()
    if abs(port - starboard) <= 0.2 * flux.sum():
        return ()
    share = max(port, starboard) / flux.sum()
    return (f"{100 * share:.0f} % of the file's debris comes from one side. Check that the file is not cut short.",)


def _tables(
    options: Options, edges: Floats, densities: Floats, diameter: Floats, in_bin: Floats
) -> tuple[FluxTable, ...]:
    knots_m, larger = _within_bins(diameter, in_bin.sum(axis=0))

    def name(own: Flags) -> str:
        """The population of one class of density, or of the whole file if it has only one."""
        ends = dict.fromkeys(f"{each / 1e3:.3g}" for each in (densities[own].min(), densities[own].max()))
        return options.source if own.all() else f"{options.source} of {' to '.join(ends)} g/cm³"

    if len(edges) <= MOST_BEAMS:
        return tuple(
            cell_table(options, name(own), edges[own], densities[own], knots_m, in_bin[own] @ larger)
            for own in densities == np.unique(densities)[:, None]
        )
    tables = []
    # Too many cells to keep apart: pool the neighbours, and densities within a quarter of each other.
    classes = np.floor(np.log(densities) / math.log(1.25))
    for each in np.unique(classes):
        own = classes == each
        middle, (cell, size) = edges[own].mean(axis=2), np.nonzero(in_bin[own])
        velocity = direction(*np.radians(middle[:, :2]).T) * middle[:, 2:] * 1e3
        weight, density = in_bin[own][cell, size], np.average(densities[own], weights=in_bin[own].sum(axis=1))
        if beams := gather([Streams(velocity[cell], weight, size, larger[:, None, :])], CELLS):
            tables.append(beams.table(options.source, name(own), knots_m, float(density)))
    return tuple(tables)


def _within_bins(diameter: Floats, total: Floats) -> tuple[Floats, Floats]:
    """Finer diameters, and the share of each size bin's particles at or above each, by log-log interpolation."""
    low, high = diameter[:, 0], np.append(diameter[1:, 0], diameter[-1, 1])
    width, above = np.log(high / low), np.cumsum(total[::-1])[::-1]
    slope = np.full(len(low), 2.5)  # for a lone bin: about that of small debris
    for k in range(len(low)):
        if k + 1 < len(low) and above[k + 1] > 0:
            slope[k] = max(math.log(above[k] / above[k + 1]) / width[k], 1e-6)
        elif k and slope[k - 1] > 1e-6:
            slope[k] = slope[k - 1]
    knots_m = (low[:, None] * np.exp(width[:, None] * np.arange(KNOTS_PER_BIN) / KNOTS_PER_BIN)).ravel()
    into = np.clip(np.log(knots_m / low[:, None]), 0, width[:, None])
    slope, width = slope[:, None], width[:, None]
    larger = np.exp(-slope * into) * np.expm1(-slope * (width - into)) / np.expm1(-slope * width)
    return knots_m, np.where(into < width * (1 - 1e-9), larger, 0.0)
