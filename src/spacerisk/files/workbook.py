"""The sheets of an xlsx workbook: each cell as it is shown, and what is merged, hidden or struck out."""

import io
import re
import warnings
import zipfile
from datetime import date, timedelta
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from spacerisk.errors import InputError
from spacerisk.files.cell_marks import Run, comments_of, runs_of, shared_runs
from spacerisk.files.numbers import is_number
from spacerisk.files.sheets import Place, Sheet
from spacerisk.files.units import is_unit

MAX_CELLS = 20_000_000
_MAX_UNZIPPED_BYTES = 200_000_000
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')  # the parts of a number format that do not scale
_TRUE = ("1", "true")


def is_workbook(content: bytes, path: Path) -> bool:
    """Whether a file is an xlsx workbook. Raises `InputError` for a spreadsheet of another format."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or a locked Excel workbook", fix="Save it as .xlsx or CSV.", file=path)
    if content.startswith(b"PK\x03\x04") and b"opendocument.spreadsheet" in content[:200]:
        raise InputError("this is an OpenDocument spreadsheet", fix="Save it as .xlsx or CSV.", file=path)
    return content.startswith(b"PK\x03\x04")


def read_sheets(content: bytes, path: Path, only: str | None = None) -> list[Sheet]:
    """Every sheet, or `only` the one of that name."""
    import openpyxl

    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(entry.file_size for entry in archive.infolist()) > _MAX_UNZIPPED_BYTES:
            raise InputError("the workbook unpacks to over 200 MB", fix="Save the one sheet as CSV.", file=path)
        # A program that cannot compute formulas saves 0 for each, and asks the next one to compute them.
        is_stale = "xl/workbook.xml" in archive.namelist() and b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            chosen = [page for page in book.worksheets if only is None or page.title.casefold() == only.casefold()]
            if not chosen:
                raise InputError(f"no sheet '{only}'", fix=f"Choose from: {', '.join(book.sheetnames)}.", file=path)
            strings = shared_runs(archive)
            sheets = [_sheet(page, len(book.worksheets) > 1, is_stale, strings, path) for page in chosen]
            for page, sheet in zip(chosen, sheets, strict=True):
                sheet.comments = comments_of(archive, page._worksheet_path)
            return sheets
    except InputError:
        raise
    except Exception as error:  # openpyxl raises whatever its zip and XML readers raise
        raise InputError(f"the workbook is damaged: {error}", fix="Save it again as .xlsx or CSV.", file=path) from None


def _sheet(page: Any, is_named: bool, is_stale: bool, strings: dict[str, list[Run]], path: Path) -> Sheet:
    page.reset_dimensions()  # some writers state a wrong extent, which would cut the table short
    rows: list[list[str]] = []
    sheet = Sheet([], name=page.title if is_named else "", hidden=page.sheet_state != "visible")
    count = 0
    for line, row in enumerate(page.iter_rows(), 1):
        count = _within_limit(count + len(row) + 1, path)
        rows.append([_shown(cell) for cell in row])
        sheet.struck |= {(line, n) for n, cell in enumerate(row) if cell.value is not None and _is_struck(cell)}
    formulas, ranges, runs = _layout(page, sheet, strings)
    for place, parts in runs.items():
        rows[place[0] - 1][place[1]] = _standing(parts, place, sheet)
    is_stale = is_stale and all(saved in ("", "0", None) for _, saved in formulas.values())
    for (line, column), (formula, saved) in formulas.items():
        if saved is None or (is_stale and saved):
            sheet.uncomputed.add((line, column))
            rows[line - 1][column] = formula
    for left, top, right, bottom in ranges:
        if top <= len(rows) and left <= len(rows[top - 1]) and (value := rows[top - 1][left - 1]):
            # A title merged across the sheet stands once; a number holds for each column.
            columns = range(left - 1, right if is_number(value) else left)
            lines = range(top, min(bottom, len(rows)) + 1)
            count = _within_limit(count + len(lines) * columns.stop, path)
            sheet.spanned |= {(line, column) for line in lines for column in range(left, min(right, left + 50))}
            for line in lines:
                rows[line - 1] += [""] * (columns.stop - len(rows[line - 1]))
                rows[line - 1][columns.start : columns.stop] = [value] * len(columns)
                places = {(line, column) for column in columns}
                sheet.merged |= places if line > top else set()
                for marked in (sheet.struck, sheet.uncomputed):
                    marked |= places if (top, left - 1) in marked else set()
    sheet.lines = list(enumerate(rows, 1))
    return sheet


def _within_limit(cells: int, path: Path) -> int:
    if cells > MAX_CELLS:
        raise InputError("the sheet has over 2e7 cells", fix="Keep only the table in it.", file=path)
    return cells


def _standing(runs: list[Run], place: Place, sheet: Sheet) -> str:
    """A cell's text less what is struck out of it, which is marked in `sheet`. A cell struck out whole keeps it all."""
    is_struck = [place in sheet.struck if run.is_struck is None else run.is_struck for run in runs]
    kept, struck = (
        "".join(r.text for r, s in zip(runs, is_struck, strict=True) if s is each) for each in (False, True)
    )
    if not kept.strip():
        sheet.struck |= {place} if struck.strip() else set()
        return struck
    sheet.struck.discard(place)
    if struck.strip():
        sheet.struck_text[place] = struck.strip()
    return kept


def _layout(
    page: Any, sheet: Sheet, strings: dict[str, list[Run]]
) -> tuple[dict[Place, tuple[str, str | None]], list[tuple[Any, ...]], dict[Place, list[Run]]]:
    """Each formula with its saved value, the merged ranges, and text in several fonts. Marks what is hidden in `sheet`.

    openpyxl gives these only when it holds the whole sheet, and then makes an object of every merged cell.
    """
    from openpyxl.utils import coordinate_to_tuple, range_boundaries

    formulas: dict[Place, tuple[str, str | None]] = {}
    runs: dict[Place, list[Run]] = {}
    ranges, line = [], 0
    with page._get_source() as source:
        for _, element in iterparse(source):
            tag = element.tag.rpartition("}")[2]
            if tag == "row":
                line, column = int(float(element.get("r", line + 1))), 0
                if element.get("hidden") in _TRUE or element.get("ht") == "0":
                    sheet.hidden_rows.add(line)
                for cell in element:
                    column = coordinate_to_tuple(cell.attrib["r"])[1] if cell.get("r") else column + 1
                    if len(cell) > 0 and cell[0].tag.endswith("}f"):
                        saved = cell.findtext("{*}v") or ("" if cell.get("t") in ("str", "inlineStr") else None)
                        formulas[line, column - 1] = f"={cell[0].text or '…'}", saved
                    elif parts := _runs(cell, strings):
                        runs[line, column - 1] = parts
                element.clear()
            elif tag == "col" and element.get("hidden") in _TRUE:
                sheet.hidden_columns.update(
                    range(int(element.attrib["min"]) - 1, min(int(element.attrib["max"]), 2**14))
                )
            elif tag == "mergeCell":
                ranges.append(range_boundaries(element.attrib["ref"]))
    return formulas, ranges, runs


def _runs(cell: Element, strings: dict[str, list[Run]]) -> list[Run]:
    if cell.get("t") == "inlineStr" and len(cell) > 0:
        return runs_of(cell[0])
    return strings.get(cell.findtext("{*}v") or "", []) if strings and cell.get("t") == "s" else []


def _is_struck(cell: Any) -> bool:
    try:
        return bool(cell.font.strike)
    except IndexError:  # a workbook with no styles
        return False


def _shown(cell: Any) -> str:
    """A cell's value in full, with the percent sign or the unit that its format shows."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, timedelta):
        return f"{value / timedelta(hours=1):.15g} h"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    text = str(int(value)) if abs(value) < 1e15 and value == int(value) else str(value)
    if (style := (cell.number_format or "General").partition(";")[0]) == "General":
        return text
    digits = _LITERAL.sub("", style).strip()
    if "%" in digits:
        return f"{100 * value:.15g} %"
    unit = "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(style)).strip()
    return f"{text} {unit}" if is_unit(unit) and not digits.endswith(",") else text  # a last comma shows thousands
