"""A list that the model names, as a grid of its own cells."""

from __future__ import annotations

import csv
from collections.abc import Sequence

from spacerisk.errors import InputError
from spacerisk.files.cells import candidate_grids
from spacerisk.workbench.project import Project
from spacerisk.workbench.sheets import Cells, Column, Grid, ListKind, csv_of


class FileSheet:
    """Every cell of a list that the model names, headings included. Of a workbook, the first sheet is shown only."""

    def __init__(self, project: Project, name: str) -> None:
        self._project, self._path = project, project.path_of(name)
        self.is_workbook = self._path.suffix.lower() in (".xlsx", ".xlsm", ".xls")

    def grid(self) -> Grid:
        lines, cells = self._read()
        width = max(map(len, cells), default=0) + (not self.is_workbook)
        longest = [max((len(row[i]) for row in cells if i < len(row)), default=0) for i in range(width)]
        columns = [Column(_letters(i), width=min(max(60, 24 + 7 * longest[i]), 190)) for i in range(width)]
        faults = self._project.faults_in(self._path)
        rows = [[*row, *[""] * (width - len(row))] for row in cells]
        return Grid(columns, rows, {i: faults[n] for i, n in enumerate(lines) if n in faults}, not self.is_workbook)

    def put(self, row: int, column: int, cells: Cells) -> None:
        table = self._read()[1]
        for place, line in enumerate(cells, min(row, len(table))):
            if place == len(table):
                table.append([""] * max(map(len, table), default=0))
            table[place] += [""] * (column - len(table[place]))
            table[place][column : column + len(line)] = line
        self.replace(table)

    def remove(self, rows: Sequence[int]) -> None:
        self.replace([line for row, line in enumerate(self._read()[1]) if row not in rows])

    def replace(self, cells: Cells) -> None:
        """Rows that are as they were keep their spelling."""
        if self.is_workbook:
            raise InputError("a workbook is not changed here", fix="Edit it in Excel, or make a copy to edit.")
        written, separator = {tuple(row): text for _, row, text in self._records()}, self._separator()
        self._project.change(
            {self._path: "".join(written.get(tuple(row)) or csv_of([row], separator) for row in cells)}
        )

    def as_csv(self) -> bytes:
        """A workbook's cells, for a copy that can be edited."""
        if len(self._sheets()) > 1:
            raise InputError("a copy would hold only the first of this workbook's sheets", fix="Edit it in Excel.")
        return csv_of(self._read()[1]).encode()

    def _separator(self) -> str:
        head = self._project.drafts.text(self._path).splitlines()[:50]
        return max(",;\t|", key=lambda mark: sum(mark in line for line in head) + 0.5 * (mark != ","))

    def _read(self) -> tuple[list[int], Cells]:
        """The line on which each row starts, and its cells."""
        rows = self._sheets()[0] if self.is_workbook else [record[:2] for record in self._records()]
        return [line for line, _ in rows], [cells for _, cells in rows]

    def _sheets(self) -> list[list[tuple[int, list[str]]]]:
        with self._project.confined():
            sheets = [list(grid) for grid, _ in candidate_grids(self._path, None, ",")]
        return [sheet for sheet in sheets if any(any(cells) for _, cells in sheet)] or [[]]

    def _records(self) -> list[tuple[int, list[str], str]]:
        """Each row's first line, its cells, and its text as written."""
        lines = [f"{line}\n" for line in self._project.drafts.text(self._path).removesuffix("\n").split("\n")]
        reader, records, done = csv.reader(lines, delimiter=self._separator(), skipinitialspace=True), [], 0
        try:
            for cells in reader:
                records.append((done + 1, cells, "".join(lines[done : reader.line_num])))
                done = reader.line_num
        except csv.Error as error:
            raise InputError(f"{self._path.name} is not a table: {error}", fix="Look for an unclosed quote.") from None
        return records


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def attach_list(project: Project, kind: ListKind, name: str, content: bytes, *, instead_of: str = "") -> str:
    """Keep a table as a new file of the model, which is then read by its own headings. Gives the file's name."""
    name = project.add_file(name, content)
    names = [*(each for each in project.files_at(kind.key) if each != instead_of), name]
    project.set_values({kind.key: names if len(names) > 1 else name})
    return name
