"""DAS's CSV tables: their columns, and their rows as DAS or a spreadsheet saves them.

Unlike a user's own tables, these are often empty, and a short last line shows that one is cut off.
"""

import csv
import io
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from spacerisk.errors import InputError
from spacerisk.files.numbers import find_decimal_mark, parse_number
from spacerisk.names import closest, fold
from spacerisk.projects.draft import tidy
from spacerisk.projects.folder import File
from spacerisk.projects.text import Place

_HEADER_WITHIN_LINES = 10
_SWITCHES = dict.fromkeys(("y", "yes", "true", "1"), True) | dict.fromkeys(("", "n", "no", "false", "0"), False)
_COPY_AGAIN = "Copy the file again, or save the project in DAS."


@dataclass(frozen=True)
class Layout:
    """A file's name, its title line, and DAS's heading for each of our names of its columns."""

    file: str
    title: str
    columns: Mapping[str, str]
    optional: tuple[str, ...] = ()


def _orbit(perigee: str, apogee: str, inclination: str, *, of: str = "") -> dict[str, str]:
    angles = ("RAAN (deg)", "Argument Of Perigee (deg)", "Mean Anomaly (deg)")
    headings = (perigee, apogee, inclination, *(f"{of.title()} {each}".strip() for each in angles))
    names = ("perigee", "apogee", "inclination", "raan", "argument", "anomaly")
    return {f"{of} {name}".strip(): heading for name, heading in zip(names, headings, strict=True)}


PAYLOADS = Layout(
    "payloads.csv",
    "Payloads",
    {
        "name": "Payload Name",
        "duration": "Mission Duration (yrs)",
        **_orbit("Operational Perigee (km)", "Operational Apogee(km)", "Operational Inclination(deg)"),
        "manoeuvre": "Post Mission Disposal Maneuver (y/n)",
        **_orbit("Disposal Perigee (km)", "Disposal Apogee (km)", "Disposal Inclination (deg)", of="disposal"),
        "initial mass": "Initial Mass (kg)",
        "mass": "Final Mass (kg)",
        "area to mass": "Final Area To Mass (m^2/kg)",
        "held": "Station Keeping (y/n)",
        "long term": "Long Term Reentry (y/n)",
        "break-up": "Planned Breakup (y/n)",
        "break-up perigee": "Pre-Breakup Perigee Alt (km)",
        "break-up apogee": "Pre-Breakup Apogee Alt (km)",
        "break-up altitude": "Breakup Altitude (km)",
    },
    ("long term", "break-up", "break-up perigee", "break-up apogee", "break-up altitude"),
)
ROCKET_BODIES = Layout(
    "rocketbodies.csv",
    "Rocket Bodies",
    {
        "name": "Rocket Body Name",
        **_orbit("Perigee (km)", "Apogee (km)", "Inclination (deg)"),
        "mass": "Final Mass (kg)",
        "area to mass": "Final Area To Mass (m^2/kg)",
        "long term": "Long-Term Reentry (y/n)",
    },
    ("long term",),
)
DEBRIS = Layout(
    "debris.csv",
    "Mission Debris",
    {
        "name": "Debris Name",
        "year": "Release Year",
        "quantity": "Quantity Of Each Element",
        "area to mass": "Area To Mass (km)",  # DAS's own slip: the cells are in m²/kg
        **_orbit("Perigee Altitude (km)", "Apogee Altitude (km)", "Inclination (deg)"),
    },
)
REENTRY = Layout(
    "reentry.csv",
    "Reentry Data",
    {
        "number": "Row Num",
        "name": "Name",
        "parent": "Parent",
        "quantity": "Qty",
        "material": "Material",
        "body": "Body Type",
        "mass": "Thermal Mass",
        "width": "Diameter/Width",
        "length": "Length",
        "height": "Height",
        "status": "Status",
        "risk": "Risk",
        "demise": "Demise Alt",
        "casualty area": "Total DCA",
        "energy": "KE",
    },
    ("status", "risk", "demise", "casualty area", "energy"),
)
SURFACES = Layout(
    "req52data.csv",
    "Requirement 4.5-2 Critical Surface Data",
    {
        "payload": "Payload",
        "orientation": "Orientation",
        "name": "Critical Surface",
        "density": "Critical Surface Density (g/cm^2)",
        "area": "Surface Area (m^2)",
        **{axis: f"Unit Vector {axis.upper()}" for axis in "xyz"},
        "pressurised": "Pressurized (y/n)",
        "wall": "Outer Wall",
        "wall density": "Outer Wall Density (g/cm^2)",
        "separation": "Outer Wall Separation (cm)",
    },
)
MATERIALS = Layout(
    "matprop.csv",
    "",
    {
        "specific heat": "Specific Heat",
        "heat of fusion": " Heat of Fusion",
        "melting point": " Melt Temperature",
        "name": "Material",
        "density": "Density (kg/m3)",
    },
)
_SAME_HEADINGS = {
    fold(other): fold(heading)
    for other, heading in {
        "Area To Mass (m^2/kg)": "Area To Mass (km)",
        "Specific Heat (J/kg-K)": "Specific Heat",
        "Heat of Fusion (J/kg)": "Heat of Fusion",
        "Melt Temperature (K)": "Melt Temperature",
    }.items()
}


@dataclass(frozen=True)
class Row:
    """One line of a table, or one object of the log. `others` holds the filled cells of unknown columns."""

    layout: Layout
    place: Place
    cells: Mapping[str, str]
    decimal_mark: str = "."
    others: Mapping[str, str] = field(default_factory=dict)

    def has(self, column: str) -> bool:
        return bool(self.cells.get(column))

    def text(self, column: str) -> str:
        if not self.has(column):
            raise self.error(column, "the cell is empty", "Fill it in, or delete the row.")
        return re.sub(r"^'(?=[=+@-])", "", tidy(self.cells[column]))  # the mark that keeps text from being a formula

    def number(self, column: str) -> float:
        text = self.text(column)
        try:
            return parse_number(text, decimal_mark=self.decimal_mark)
        except InputError as error:
            raise self.error(column, error.problems[0].cause, error.problems[0].fix) from None

    def optional(self, column: str) -> float | None:
        return self.number(column) if self.has(column) else None

    def positive(self, column: str) -> float:
        if (value := self.number(column)) <= 0:
            raise self.error(column, f"{value:g} is not above zero", "Give a positive number.")
        return value

    def whole(self, column: str, least: int) -> int:
        if not (value := self.number(column)).is_integer() or not least <= value <= 1e9:
            raise self.error(column, f"{value:g} is not a count", f"Give a whole number from {least}.")
        return int(value)

    def switch(self, column: str) -> bool:
        if (word := self.cells.get(column, "").lower()) not in _SWITCHES:
            raise self.error(column, f"'{word[:40]}' is neither y nor n", "Write y or n.")
        return _SWITCHES[word]

    def error(self, column: str, cause: str, fix: str) -> InputError:
        return self.place.error(cause, fix, key=self.layout.columns[column].strip())


def read_rows(file: File | None, layout: Layout) -> list[Row] | None:
    """The rows of a table; None if the file is absent or blank, which says less than a header with no rows."""
    if file is None or not (text := file.text()).strip(",;\t \n"):
        return None
    separator, names, body = _table(file, text, layout)
    mark = find_decimal_mark(cell for _, cells in body for cell in cells[1:]) if separator != "," else "."
    mark = mark if mark in (".", ",") else "," if separator == ";" else "."
    rows = []
    for line, cells in body:
        if line == body[-1][0] and len(cells) < len(names) and not text.endswith("\n"):
            cause = f"the file is cut short: its last row has {len(cells)} of {len(names)} cells"
            raise file.at(line).error(cause, _COPY_AGAIN)
        if any(cells[len(names) :]):
            cause = f"the row has {len(cells)} cells, and the header {len(names)}"
            raise file.at(line).error(cause, "Use decimal points, and put a name that holds commas in quotes.")
        filled = {name: cell for name, cell in zip(names, cells, strict=False) if cell}
        others = {name: cell for name, cell in filled.items() if name not in layout.columns}
        rows.append(Row(layout, file.at(line), filled, mark, others))
    return rows


def _table(file: File, text: str, layout: Layout) -> tuple[str, list[str], list[tuple[int, list[str]]]]:
    """The separator, our names of the columns, and the lines below the header."""
    known = {fold(heading): name for name, heading in layout.columns.items()}
    best: tuple[int, str, list[str], int] = (0, ",", [], 1)
    for separator in ",;\t":
        top = "\n".join(text.split("\n", _HEADER_WITHIN_LINES)[:_HEADER_WITHIN_LINES])
        for line, cells in _lines(file, top, separator):
            names = [known.get(_SAME_HEADINGS.get(fold(cell), fold(cell)), f"'{cell}'") for cell in cells]
            while names and names[-1] == "''":
                names.pop()
            if (found := len(set(names) & set(layout.columns))) > best[0]:
                best = found, separator, names, line
    _, separator, names, header = best
    if missing := [each.strip() for name, each in layout.columns.items() if name not in (*names, *layout.optional)]:
        near = closest(missing[0], (name for name in names if name not in layout.columns))
        cause = f"the file is cut short, or is not from DAS 3: it has no column '{missing[0]}'"
        fix = f"It has {near}, which may be in another unit. " if near else ""
        raise file.at(header).error(cause, f"{fix}Open the project in DAS 3, and save it.")
    if twice := [name for name in layout.columns if names.count(name) > 1]:
        raise file.at(header).error(f"two columns are named '{layout.columns[twice[0]]}'", "Keep one.")
    return separator, names, [(line, cells) for line, cells in _lines(file, text, separator) if line > header]


def _lines(file: File, text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """The cells of each line that has any. No cell of DAS's spans lines, so an open quote cannot swallow rows."""
    for line, written in enumerate(io.StringIO(text), 1):
        try:
            cells = next(csv.reader([written.rstrip("\n")], delimiter=separator, skipinitialspace=True), [])
            if len(cells) == 1 and written.startswith('"') and separator in cells[0]:
                # A spreadsheet that expects semicolons keeps each line as one cell, and quotes some.
                cells = next(csv.reader(cells, delimiter=separator, skipinitialspace=True))
        except csv.Error as error:
            raise file.at(line).error(f"this is not a table: {error}", _COPY_AGAIN) from None
        if any(cells := [cell.strip() for cell in cells]):
            yield line, cells
