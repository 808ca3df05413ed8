"""Trajectories as RocketPy and OpenRocket export them.

Both write headings of the form "Name (unit)" on a comment line, in the order and units that the user chose. Both count
x east and y north of the pad along the ground, and give velocities relative to the ground.
"""

import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.constants import MEAN_RADIUS_M
from spacerisk.earth.geodesy import displaced, east_north, latitude_longitude_deg, offset_to, up_vector
from spacerisk.errors import InputError
from spacerisk.files.cells import candidate_sheets
from spacerisk.files.ledger import warn
from spacerisk.files.numbers import find_decimal_mark, parse_number
from spacerisk.files.sheet_tables import warn_of_marks
from spacerisk.files.sheets import Sheet, listed
from spacerisk.names import fold

_TIME = {"s": 1.0, "ms": 1e-3, "min": 60.0}
_LENGTH = {"m": 1.0, "km": 1e3, "cm": 0.01, "mm": 1e-3, "ft": 0.3048, "yd": 0.9144, "mi": 1609.344, "nmi": 1852.0}
_SPEED = {"m/s": 1.0, "km/s": 1e3, "km/h": 1 / 3.6, "ft/s": 0.3048, "mph": 0.44704, "kt": 1852 / 3600}
_ANGLE = {"°": 1.0, "deg": 1.0, "rad": 180 / math.pi, "arcmin": 1 / 60}
_QUANTITIES = {  # the headings of each quantity, folded, and its units
    "time": (("time",), _TIME),
    "latitude": (("latitude",), _ANGLE | {"°n": 1.0, "°s": -1.0}),
    "longitude": (("longitude",), _ANGLE | {"°e": 1.0, "°w": -1.0}),
    "east": (("x", "positioneastoflaunch"), _LENGTH),
    "north": (("y", "positionnorthoflaunch"), _LENGTH),
    "above_sea": (("z", "altitudeabovesealevel", "altitudeasl"), _LENGTH),
    "above_pad": (("altitudeagl",), _LENGTH),
    "altitude": (("altitude",), _LENGTH),
    "east_speed": (("vx", "east"), _SPEED),
    "north_speed": (("vy", "north"), _SPEED),
    "up_speed": (("vz", "verticalvelocity", "up"), _SPEED),
    "level_speed": (("lateralvelocity", "horizontalspeed"), _SPEED),
}
_NAMES = {name: quantity for quantity, (names, _) in _QUANTITIES.items() for name in names}
_HEIGHTS = ("above_sea", "above_pad", "altitude")
_HEADING = re.compile(r"(.*?)[(\[]([^()\[\]]*)[)\]]\s*")
_HEADER_WITHIN_LINES = 200
_COARSE_M = 10.0  # a position rounded more coarsely than this is worth a warning (our choice)

Lines = list[tuple[int, list[str]]]


@dataclass(frozen=True)
class Pad:
    """The place of a launch pad. What is None is taken from the trajectory's file.

    Parameters
    ----------
    latitude_deg, longitude_deg : float, optional
        Its WGS 84 coordinates, in degrees.
    altitude_m : float, optional
        Its height above sea level, in m.
    """

    latitude_deg: float | None = None
    longitude_deg: float | None = None
    altitude_m: float | None = None


@dataclass(frozen=True, eq=False)
class Export:
    """Rows of time, latitude, longitude, altitude in km and velocity east, north and up, with their lines."""

    rows: Floats
    lines: list[int]
    warnings: tuple[str, ...]


def read_export(path: Path, own_columns: Sequence[str], pad: Pad | None) -> Export | None:
    """A simulator's export, or None if the file has no such header, or has all of `own_columns`."""
    own = set(map(fold, own_columns))
    sheets = candidate_sheets(path, None, ",;\t ")
    for sheet in sheets:
        grid, separator = iter(sheet.lines), sheet.separator
        top = list(islice(grid, _HEADER_WITHIN_LINES))
        for index, (line, cells) in enumerate(top):
            cells = [unicodedata.normalize("NFKC", cell.replace("º", "°")) for cell in cells]
            headings = re.split(r"(?<=\)) (?!\()", " ".join(cells)) if separator == " " else cells
            if own <= set(map(fold, headings)):
                return None
            found = {_quantity(heading) for heading in headings}
            if "time" in found and found & set(_HEIGHTS):
                body = list(chain(top[index + 1 :], grid))
                columns, lines, warnings = _columns(path, line, headings, body, separator)
                rows = _rows(path, line, columns, pad or Pad(), warnings)
                if not separator:
                    _warn_of_workbook(path, sheets, sheet, line, headings, lines)
                return Export(rows, lines, (*_simulation_warnings(top[:index]), *warnings))
    return None


def _warn_of_workbook(
    path: Path, sheets: list[Sheet], read: Sheet, header_line: int, headings: list[str], lines: list[int]
) -> None:
    """Warns as for any other table: of the sheets that are not read, and of what the one that is read hides."""
    if others := [f"'{s.name}'" for s in sheets if s is not read and any(any(cells) for _, cells in s.lines)]:
        warn(f"{path.name}: only the sheet '{read.name}' is read, and not {listed(others)}.")
    if read.hidden:
        warn(f"{path.name}: the sheet '{read.name}' is hidden, and is read all the same.")
    columns = {index: heading for index, heading in enumerate(headings) if _quantity(heading)}
    warn_of_marks(
        read, f"{path.name} [{read.name}]" if read.name else path.name, header_line, dict.fromkeys(lines, ()), columns
    )


def _quantity(heading: str) -> str | None:
    return _NAMES.get(fold(match[1])) if (match := _HEADING.fullmatch(heading)) else None


def _simulation_warnings(comments: Lines) -> Iterator[str]:
    text = " ".join(" ".join(cells) for _, cells in comments).lower()
    if re.search(r"out.of.date", text):
        yield "OpenRocket marks this simulation as out of date: the design has changed since. Run it again."
    if "simulation warnings" in text:
        yield "OpenRocket gave warnings on this simulation. They are listed at the top of the file."


def _columns(
    path: Path, header_line: int, headings: list[str], body: Lines, separator: str
) -> tuple[dict[str, Floats], list[int], list[str]]:
    """The known columns in s, m and degrees, the line of each row, and warnings."""
    mark = re.match(r"\s*([^\w\s]*)", headings[0])
    comment = ("#", mark[1] or "#") if mark else ("#",)
    width = max(index for index, heading in enumerate(headings) if heading.strip()) + 1
    rows = [
        (line, cells)
        for line, cells in body
        if "".join(cells).strip() and not _is_comment(cells[0], comment) and cells != headings
    ]
    if rows and not re.search(r"(?<![^\s(])\d", " ".join(rows[0][1])):
        del rows[0]  # the units again, which the headings state
    if not separator:  # a workbook does not keep the empty cells that end a row
        rows = [(line, cells + [""] * (width - len(cells))) for line, cells in rows]
    for line, cells in rows:
        if len(cells) < width or "".join(cells[width:]).strip():
            cause = f"the row has {len(cells)} cells, and the header {width}"
            raise InputError(cause, fix="The file may be cut short or edited: export it again.", file=path, line=line)
    decimal_mark = find_decimal_mark(cell for _, cells in rows[:2000] for cell in cells) if separator != "," else "."
    columns: dict[str, Floats] = {}
    for index, heading in enumerate(headings):
        if (quantity := _quantity(heading)) is None:
            continue
        key, units = heading.strip("# "), _QUANTITIES[quantity][1]
        unit = re.sub(r"[\s\u200b]", "", _HEADING.sub(r"\2", heading)).lower()
        unit = re.sub("^(â°|\ufffd)", "°", unit)  # UTF-8 that went through a Windows code page, and the reverse
        if unit not in units:
            fix = f"Export it in one of: {', '.join(units)}."
            raise InputError(f"'{unit}' is not a unit known for it", fix=fix, file=path, line=header_line, key=key)
        values = units[unit] * np.array([_number(cells[index], decimal_mark, path, n, key) for n, cells in rows])
        if not np.allclose(columns.setdefault(quantity, values), values, rtol=1e-3, atol=0.01, equal_nan=True):
            raise InputError(
                "an earlier column gives other values", fix="Keep one.", file=path, line=header_line, key=key
            )

    placed = np.isfinite([values for name, values in columns.items() if not name.endswith("_speed")]).all(axis=0)
    lines = np.array([line for line, _ in rows], dtype=int)
    if len(np.unique(columns["time"][placed])) < 2:
        raise InputError("the export has under two times with a position", fix="Export it again.", file=path)
    warnings = []
    if not placed.all():
        warnings.append(
            f"Rows with no time or position are left out: {(~placed).sum()}, from line {lines[~placed][0]}."
        )
    return {name: values[placed] for name, values in columns.items()}, lines[placed].tolist(), warnings


def _is_comment(cell: str, marks: tuple[str, ...]) -> bool:
    """A spreadsheet's error, such as #N/A or #DIV/0!, is a faulty cell and no comment."""
    return cell.lstrip().startswith(marks) and not re.fullmatch(r"#(N/A|[A-Z/0]+[!?])", cell.strip())


def _number(text: str, decimal_mark: str | None, path: Path, line: int, key: str) -> float:
    if text.strip().lower() in ("nan", ""):  # OpenRocket writes NaN for what it did not compute
        return math.nan
    try:
        value = parse_number(text, decimal_mark=decimal_mark)
    except InputError as error:
        raise InputError(error.problems[0].cause, fix=error.problems[0].fix, file=path, line=line, key=key) from None
    if abs(value) > 1e12:
        raise InputError(f"{value:g} is out of range", fix="Export it again.", file=path, line=line, key=key)
    return value


def _rows(path: Path, line: int, columns: dict[str, Floats], pad: Pad, warnings: list[str]) -> Floats:
    time_s = columns["time"]
    latitude_deg, longitude_deg, rounding_m = _track(path, line, columns, pad, warnings)
    altitude_m = _altitude_m(columns, pad, warnings)
    up = up_vector(latitude_deg, longitude_deg)
    # Positions are differenced over a span long enough to hide their rounding.
    rate_m_s = MEAN_RADIUS_M * _rate(time_s, up, float(np.clip(rounding_m / 10, 0.1, 5.0)))
    level_m_s = np.column_stack([(rate_m_s * axis).sum(axis=1) for axis in east_north(up)])
    if (stated_m_s := columns.get("level_speed")) is not None:
        found_m_s = np.linalg.norm(level_m_s, axis=1)
        level_m_s *= np.divide(stated_m_s, found_m_s, out=np.ones(len(up)), where=found_m_s > 1e-6)[:, None].clip(0, 2)
        level_m_s = np.nan_to_num(level_m_s)
    derived = (*level_m_s.T, _rate(time_s, altitude_m[:, None], 0.05)[:, 0])
    velocity_m_s = [
        np.where(np.isfinite(stated := columns.get(name, found)), stated, found)
        for name, found in zip(("east_speed", "north_speed", "up_speed"), derived, strict=True)
    ]
    return np.column_stack([time_s, latitude_deg, longitude_deg, altitude_m / 1e3, *velocity_m_s])


def _track(
    path: Path, line: int, columns: dict[str, Floats], pad: Pad, warnings: list[str]
) -> tuple[Floats, Floats, float]:
    """Latitudes and longitudes, and the step in m to which they are rounded."""
    has_angles, has_offsets = ({*pair} <= columns.keys() for pair in (("latitude", "longitude"), ("east", "north")))
    has_pad = pad.latitude_deg is not None and pad.longitude_deg is not None
    if not (has_angles or (has_offsets and has_pad)):
        cause = "the export has no latitude and longitude"
        fix = "Export them too, or the positions east and north of the pad with launch.pad: {latitude, longitude}."
        if has_offsets:
            fix = "Say where the pad is, as launch.pad: {latitude: 32.99 deg, longitude: -106.97 deg}."
        raise InputError(cause, fix=fix, file=path, line=line)
    origin = up_vector(pad.latitude_deg or 0.0, pad.longitude_deg or 0.0)
    if has_offsets:
        offsets_m = np.column_stack([columns["east"], columns["north"]])
    if has_angles:
        latitude_deg, longitude_deg = columns["latitude"], columns["longitude"]
        angles = np.concatenate([latitude_deg, longitude_deg])
        decimals = next((k for k in range(6) if np.allclose(angles.round(k), angles, rtol=0, atol=1e-9)), 6)
        rounding_m = MEAN_RADIUS_M * math.radians(10.0**-decimals)
        stated = up_vector(latitude_deg, longitude_deg)
        if abs(latitude_deg).max() > 90:
            return latitude_deg, longitude_deg, rounding_m  # to be refused, with its line
        moved_m = MEAN_RADIUS_M * float(np.linalg.norm(origin - stated[0])) if has_pad else 0.0
        if moved_m > max(rounding_m, 100.0):
            warnings.append(f"The file's flight starts {moved_m / 1e3:.3g} km from launch.pad, and is moved there.")
        if not has_offsets and rounding_m > _COARSE_M and np.ptp(stated, axis=0).any():
            warnings.append(
                f"Latitude and longitude are rounded to {rounding_m:.0f} m, which blurs the track and its velocity. "
                "Export more decimals, or the positions east and north of the pad too."
            )
        if not has_pad and (rounding_m < _COARSE_M or not has_offsets):
            return latitude_deg, longitude_deg, rounding_m
        if not has_offsets:
            offsets_m = MEAN_RADIUS_M * offset_to(stated[0], stated) @ np.stack(east_north(stated[0])).T
        elif not has_pad:
            origin, offsets_m = stated[0], offsets_m - offsets_m[0]
    places = displaced(origin, offsets_m @ np.stack(east_north(origin)) / MEAN_RADIUS_M)
    return *latitude_longitude_deg(places), 0.0 if has_offsets else rounding_m


def _altitude_m(columns: dict[str, Floats], pad: Pad, warnings: list[str]) -> Floats:
    name = next(name for name in _HEIGHTS if name in columns)
    height_m = columns[name]
    # OpenRocket's "Altitude" is above the pad, and so starts from 0.
    if name == "above_sea" or (name == "altitude" and abs(height_m[0]) > 5):
        if pad.altitude_m is not None and abs(pad.altitude_m - height_m[0]) > 10:
            warnings.append(f"The file starts {height_m[0]:.0f} m above the sea, so launch.pad.altitude is not used.")
        return height_m
    if pad.altitude_m is None:
        warnings.append(
            "Heights are counted from the pad, which is taken to be at sea level. In thinner air, pieces fly farther: "
            "state launch.pad.altitude, or export the altitude above sea level."
        )
    return height_m + (pad.altitude_m or 0.0)


def _rate(time_s: Floats, values: Floats, half_span_s: float) -> Floats:
    """Rate of change of each column, over the neighbouring rows or `half_span_s` each way, whichever is longer."""
    times_s, first = np.unique(time_s, return_index=True)
    slopes = np.gradient(values[first], times_s, axis=0, edge_order=2 if len(times_s) > 2 else 1)
    before_s, after_s = (np.clip(time_s + shift, *times_s[[0, -1]]) for shift in (-half_span_s, half_span_s))
    sparse = np.interp(time_s, times_s, np.gradient(times_s)) >= half_span_s
    return np.column_stack(
        [
            np.where(
                sparse,
                np.interp(time_s, times_s, slope),
                (np.interp(after_s, times_s, column) - np.interp(before_s, times_s, column)) / (after_s - before_s),
            )
            for column, slope in zip(values[first].T, slopes.T, strict=True)
        ]
    )
