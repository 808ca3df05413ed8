"""The parts list or the equipment list, in a grid that takes a paste from a spreadsheet."""

from __future__ import annotations

from typing import Any

from nicegui import ui

from spacerisk.errors import InputError
from spacerisk.workbench import sheets
from spacerisk.workbench.bench import Bench
from spacerisk.workbench.file_sheet import FileSheet, attach_list
from spacerisk.workbench.forms import sentence
from spacerisk.workbench.intake import identify
from spacerisk.workbench.pages.screen import Screen
from spacerisk.workbench.pages.widgets import Choice, DropZone, button, heading, tag, tell
from spacerisk.workbench.project import Project
from spacerisk.workbench.sheets import ComponentSheet, Grid, ListKind

_OWN = ""
# The free edition of the grid has no clipboard. A single value that is pasted into an open cell is left to it.
_ON_PASTE = """(event) => {
    const api = getElement(%d).api, text = event.clipboardData.getData('text/plain'), cell = api.getFocusedCell();
    if (api.getEditingCells().length && !/[\\t\\n]/.test(text.trim())) return;
    event.preventDefault();
    api.stopEditing(true);
    emit({text, row: cell?.rowIndex ?? 0, column: Number(cell?.column.getColId().slice(1)) || 0});
}"""
_BOTH_LISTS = " The model's own list still counts, and prevails where a name is in both: delete what this one replaces."
_TOOLTIP = "(cell) => cell.data?.fault || cell.value"  # a long name is cut short in its cell
_OPTIONS = {
    "columnDefs": [],
    "rowData": [],
    ":getRowId": "(row) => row.data.id",
    "readOnlyEdit": True,
    "stopEditingWhenCellsLoseFocus": True,
    "enterNavigatesVerticallyAfterEdit": True,
    "suppressMovableColumns": True,
    "animateRows": False,
    "enableBrowserTooltips": True,
    "rowHeight": 30,
    "headerHeight": 44,
    "rowSelection": {"mode": "multiRow", "checkboxes": False, "headerCheckbox": False, "enableClickSelection": True},
    "rowClassRules": {"faulty-row": "!!data.fault", "new-row": "!!data.fresh"},
    "defaultColDef": {
        "sortable": False,
        "cellDataType": False,
        "wrapHeaderText": True,
        ":tooltipValueGetter": _TOOLTIP,
    },
}


class ListScreen(Screen):
    def __init__(self, bench: Bench, project: Project, title: str, words: str, kind: ListKind) -> None:
        super().__init__(bench, project)
        self._kind, self._shown = kind, Grid((), [])
        self._source = next(iter(project.files_at(kind.key)), _OWN)
        self._is_ready = False
        heading(title, words)
        with tag("div", classes="tools"):
            self._sources = Choice("Show", self._pick)
            self._remove = button("Delete rows", self._remove_rows, icon="delete_outline")
            self._copy = button("Make a copy to edit", self._copy_workbook)
            DropZone("Add a CSV or xlsx list", self._dropped)
        with tag("div", classes="sheet", role="group", aria_label=title) as holder:
            self._grid = ui.aggrid(_OPTIONS, auto_size_columns=False)
        holder.on("paste", lambda sent: self._paste(**sent.args), js_handler=_ON_PASTE % self._grid.id)
        self._grid.on("gridReady", self._ready, []).on("cellEditRequest", self._edit, ["rowIndex", "colId", "newValue"])
        self._note = ui.label().classes("hint").props("role=status")

    def refresh(self) -> None:
        names = self.project.files_at(self._kind.key)
        self._source = self._source if self._source in names else _OWN
        self._sources.offer({_OWN: "The model's own list"} | {name: name for name in names}, self._source)
        self._sources.set_visibility(bool(names))
        try:
            grid = self._sheet().grid()
            self._note.text = " ".join(list(grid.faults.values())[:2]) or _HINTS[grid.editable]
        except InputError as error:
            grid, self._note.text = Grid((), [], {0: ""}, editable=False), sentence(error.problems[0])
        self._note.classes(**{"add" if grid.faults else "remove": "fault"})
        self._remove.set_visibility(grid.editable)
        self._copy.set_visibility(not grid.editable and bool(grid.rows))
        if self._is_ready and grid != self._shown:
            self._draw(grid)

    def _draw(self, grid: Grid) -> None:
        if (grid.columns, grid.editable) != (self._shown.columns, self._shown.editable):
            columns = [
                {
                    "field": f"c{index}",
                    "headerName": each.heading,
                    "headerTooltip": each.help,
                    "editable": grid.editable,
                }
                | {"minWidth": each.width, "flex": each.width}
                for index, each in enumerate(grid.columns)
            ]
            self._grid.run_grid_method("setGridOption", "columnDefs", columns)
        rows: list[dict[str, Any]] = [
            {"id": str(row), "fault": grid.faults.get(row, "")} | {f"c{i}": cell for i, cell in enumerate(cells)}
            for row, cells in enumerate(grid.rows)
        ]
        rows += [{"id": str(len(rows)), "fresh": True}] * grid.editable
        self._grid.run_grid_method("setGridOption", "rowData", rows)
        self._shown = grid

    def _sheet(self) -> ComponentSheet | FileSheet:
        return FileSheet(self.project, self._source) if self._source else ComponentSheet(self.project, self._kind)

    def _ready(self) -> None:
        self._is_ready, self._shown = True, Grid((), [])
        self.refresh()

    def _pick(self, source: str) -> None:
        self._source = source
        self.refresh()

    def _edit(self, event: Any) -> None:
        with self.editing():
            cell = str(event.args.get("newValue") or "").strip()
            self._sheet().put(event.args["rowIndex"], int(event.args["colId"][1:]), [[cell]])

    def _paste(self, text: str, row: int, column: int) -> None:
        with self.editing():
            cells, sheet = sheets.pasted_cells(text), self._sheet()
            if not sheets.has_heading(cells):
                _tell_any(sheet.put(row, column, cells))
            elif isinstance(sheet, FileSheet):
                sheet.replace(cells)
            else:
                self._attach(f"{self._kind.name}.csv", sheets.csv_of(cells).encode())

    async def _remove_rows(self) -> None:
        rows = [int(row["id"]) for row in await self._grid.run_grid_method("getSelectedRows", timeout=10)]
        if not rows:
            return tell("Select the rows first: click one, or press Space on it. Shift adds more.")
        with self.editing():
            _tell_any(self._sheet().remove(rows))
            self._grid.run_grid_method("deselectAll")
        return None

    def _copy_workbook(self) -> None:
        with self.editing():
            content = FileSheet(self.project, self._source).as_csv()
            self._attach(f"{self._kind.name}.csv", content, instead_of=self._source)

    def _dropped(self) -> None:
        with self.editing():
            if (dropped := identify(self.bench.uploads.folder)).kind != "table":
                raise InputError("this is not a list", fix="Give one CSV or xlsx file.")
            self._attach(dropped.main.name, dropped.main.read_bytes())

    def _attach(self, name: str, content: bytes, instead_of: str = "") -> None:
        self._source = attach_list(self.project, self._kind, name, content, instead_of=instead_of)
        others = _BOTH_LISTS if self.project.value_at("components") else ""
        tell(f"The list is kept as {self._source}, and is read by its headings.{others}")


def _tell_any(words: str | None) -> None:
    if words:
        tell(words)


_HINTS = {
    True: "Type in the last row to add one. Paste cells from a spreadsheet, or a whole table with its headings.",
    False: "The first sheet is shown as it is on disk. Save it in Excel, and the figures follow.",
}
