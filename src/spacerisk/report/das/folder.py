"""The files of a DAS project, and the list of what DAS cannot hold."""

from calendar import isleap
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path

from spacerisk.analyses.disposal import DISPOSAL
from spacerisk.analyses.records import present
from spacerisk.analyses.run import Run
from spacerisk.errors import InputError
from spacerisk.files.output import csv_line, write_files
from spacerisk.projects.das import tables
from spacerisk.projects.das.project import SETTINGS
from spacerisk.report.das.mission import launch_date, payload_row, released_rows, settings_not_held
from spacerisk.report.das.parts import reentry_rows
from spacerisk.report.das.rows import Cells, plain_name
from spacerisk.report.das.surfaces import surface_rows

# DAS writes this table into every project, and a model has no shapes for it.
_NO_SHAPES = (
    "Science and Engineering - Calculate Cross Sectional Area\r\nComponent Shape,"
    + "".join(f"Point {point} {axis} (LU)," for point in "123" for axis in "UVW")
    + "Radius 1 (LU),Radius 2 (LU)\r\n"
)


@dataclass(frozen=True)
class DasFolder:
    """A DAS project that was written.

    Attributes
    ----------
    path : Path
        Its folder.
    not_held : list of str
        What the model says and DAS cannot hold, a sentence for each.
    """

    path: Path
    not_held: list[str]


def write_das_folder(run: Run, folder: Path, *, overwrite: bool) -> DasFolder:
    """Write the project of a run's model, whole or not at all."""
    if not DISPOSAL.wanted(run.model):
        run = run.variant({"disposal": {}})
    with run.reporting():
        files, not_held = _files(run)
    if not overwrite:
        for name in (name for name in files if (folder / name).is_file()):
            if not _holds(folder / name, files[name]):
                fix = "Give another --out, or replace the project with --force."
                raise InputError("this file exists already", fix=fix, file=folder / name)
    write_files(folder, files)
    return DasFolder(folder, not_held)


def _holds(path: Path, text: str) -> bool:
    try:
        return path.read_bytes() == text.encode()
    except OSError:
        return False


def _files(run: Run) -> tuple[dict[str, str], list[str]]:
    result, name, not_held = present(run.result(DISPOSAL)), plain_name(run.model.title), list[str]()
    payload = payload_row(run, result, not_held) | {"name": name}
    parts, materials = reentry_rows(run, result, name, not_held)
    rows = [
        (tables.PAYLOADS, [payload]),
        (tables.ROCKET_BODIES, []),
        (tables.DEBRIS, released_rows(run, result, not_held)),
        (tables.REENTRY, parts),
        (tables.MATERIALS, materials),
        (tables.SURFACES, [row | {"payload": name} for row in surface_rows(run, result, not_held)]),
    ]
    files = {layout.file: _table(layout, lines) for layout, lines in rows}
    files[SETTINGS] = f"LaunchYear={_decimal_year(launch_date(run.model))}\r\nMissionName={name}\r\n"
    return files | {"xsectional.csv": _NO_SHAPES}, [*not_held, *settings_not_held(run.model)]


def _table(layout: tables.Layout, rows: list[Cells]) -> str:
    lines: list[list[object]] = [[layout.title]] if layout.title else []
    lines += [list(layout.columns.values()), *([_cell(row.get(name)) for name in layout.columns] for row in rows)]
    return "".join(map(csv_line, lines))


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return "y" if value else "n"
    if isinstance(value, date):
        return _decimal_year(value)
    if isinstance(value, float):
        return int(value) if (value := float(f"{value:.12g}")).is_integer() else value
    return "" if value is None else value


def _decimal_year(moment: date) -> float:
    """With the fewest digits that keep the minute."""
    moment = moment.replace(tzinfo=None) if isinstance(moment, datetime) else datetime(*moment.timetuple()[:3])
    days = (moment - datetime(moment.year, 1, 1)).total_seconds() / 86_400
    year = moment.year + days / (length := 365 + isleap(moment.year))
    return next(short for digits in range(9) if abs((short := round(year, digits)) - year) * length * 1440 < 0.49)
