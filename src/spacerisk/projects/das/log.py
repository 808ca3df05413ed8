"""DAS's ActivityLog: every run ever made, each with its inputs and its results."""

import re
from dataclasses import dataclass, field

from spacerisk.names import fold
from spacerisk.projects.das.materials import name_of
from spacerisk.projects.das.tables import REENTRY, Row
from spacerisk.projects.folder import File
from spacerisk.projects.text import Place

_STAMP = re.compile(r"\s*\d\d \d\d \d{4}; [\d:]+ ?[AP]?M?\s(.*)")
_ENTRY = re.compile(r"([^=:]+)[=:](.*)")
_KIND = re.compile(r"Processing Requirement (4\.\d(?:-\d)?)|(Orbit Lifetime)")
_NUMBER = re.compile(r"[-+]?\d+(?:\.(\d*))?([eE][-+]?\d{1,2})?(?=\s|$)")
_PART_COLUMNS = {"quantity": "quantity", "parent": "parent", "type": "body", "thermalmass": "mass"} | {
    "diameterwidth": "width",
    "length": "length",
    "height": "height",
}
LIFETIME = "Orbit Lifetime"


@dataclass(frozen=True)
class Entry:
    """A line "Key = value (unit)", with the key folded."""

    key: str
    text: str
    place: Place

    @property
    def number(self) -> float | None:
        return float(match[0]) if (match := _NUMBER.match(self.text)) else None

    def says(self, value: float | bool) -> bool:
        """Whether this is the value, to the digits that the log prints."""
        if isinstance(value, bool):
            return self.text.lower() == str(value).lower()
        match = _NUMBER.match(self.text)
        return match is not None and abs(float(match[0]) - value) <= 0.51 * 10.0 ** -len(match[1] or "")


@dataclass
class LoggedRun:
    """One object's inputs and results in one run of a requirement, or of the lifetime tool."""

    kind: str
    place: Place
    inputs: list[Entry] = field(default_factory=list)
    outputs: list[Entry] = field(default_factory=list)

    def input(self, key: str) -> Entry | None:
        return next((entry for entry in self.inputs if entry.key == fold(key)), None)

    def output(self, key: str) -> Entry | None:
        return next((entry for entry in self.outputs if entry.key == fold(key)), None)

    def had(self, values: dict[str, float | bool]) -> bool:
        """Whether the run was made with all these inputs."""
        return all((entry := self.input(key)) and entry.says(value) for key, value in values.items())

    def parts(self) -> list[tuple[Row, dict[str, Entry]]]:
        """Each part of a run of 4.7-1 as a row of reentry.csv, with its results."""
        given, found = _by_name(self.inputs), _by_name(self.outputs)
        rows = []
        for number, entries in enumerate(given, 1):
            cells = {column: entries[key].text for key, column in _PART_COLUMNS.items() if key in entries}
            material = name_of(entries["materialid"].text) if "materialid" in entries else ""
            cells |= {"number": str(number), "name": entries["name"].text, "material": material}
            rows.append(Row(REENTRY, entries["name"].place, cells))
        return list(zip(rows, found, strict=True)) if len(found) == len(given) else []


def read_log(file: File, log: str) -> list[LoggedRun]:
    """The runs in the order in which they were made. What is not understood is passed over: no input rests on it."""
    runs: list[LoggedRun] = []
    kind, entries = "", None
    # A last line with no end may be cut within a number.
    for line, text in enumerate(log.split("\n")[:-1], 1):
        if stamp := _STAMP.match(text):
            kind, entries = (match[1] or match[2]) if (match := _KIND.search(stamp[1])) else "", None
        elif kind and (marker := text.strip("* \t")) == "INPUT":
            runs.append(LoggedRun(kind, file.at(line)))
            entries = runs[-1].inputs
        elif entries is not None and marker == "OUTPUT":
            entries = runs[-1].outputs
        elif entries is not None and (match := _ENTRY.match(text)):
            entries.append(Entry(fold(match[1]), match[2].strip(), file.at(line)))
    return runs


def _by_name(entries: list[Entry]) -> list[dict[str, Entry]]:
    parts: list[dict[str, Entry]] = []
    for entry in entries:
        if entry.key == "name":
            parts.append({})
        if parts:
            parts[-1][entry.key] = entry
    return parts
