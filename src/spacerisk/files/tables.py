"""Tables from CSV files, workbooks and pasted text: finding their sheets and headers."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from spacerisk.errors import InputError
from spacerisk.files.headers import HeaderRule
from spacerisk.files.ledger import warn
from spacerisk.files.rows import Row, Table
from spacerisk.files.sheet_tables import REPEAT_MARK, tables_in
from spacerisk.files.sheets import Line, Sheet, listed, separated
from spacerisk.files.text import MAX_TEXT_BYTES, decode, read_bytes
from spacerisk.files.workbook import is_workbook, read_sheets
from spacerisk.names import closest, fold

__all__ = ["Row", "Table", "find_tables", "read_table", "read_tables", "table_from_text"]

_HEADER_WITHIN_LINES = 200
_WHOLE = "(?:system|spacecraft|satellite|reliability|mass|budget|sheet|page|table|results?)*"
_SUMMARY = re.compile(f"{_WHOLE}(?:summary|totals?|overview|rollup){_WHOLE}")


def _starts_with_a_letter(cell: str) -> bool:
    return cell[:1].isalpha()


@dataclass(frozen=True)
class _Candidate:
    """A sheet, or text under one separator, with its likeliest header."""

    sheet: Sheet
    lines: Iterator[Line]
    score: tuple[bool, int, int]
    line: int
    names: list[str]


def read_table(
    path: Path | str,
    *,
    required: Sequence[str] = (),
    optional: Sequence[str] = (),
    aliases: Mapping[str, str] | None = None,
    sheet: str | None = None,
    is_heading: Callable[[str], object] = _starts_with_a_letter,
) -> Table:
    """Read a CSV file or a workbook, whatever its separator, title rows, empty rows and letter case.

    The header names every `required` column; with none required, it is the line with the most cells that pass
    `is_heading`. `aliases` maps other headings to column names, and yields to the name itself. Other columns are kept
    under their own heading: see `Table.warn_of_unread`. Rows under a later header are added. Of a workbook the first
    sheet with the header is read, and the others leave a warning.
    """
    rule = _rule(required, optional, aliases, is_heading)
    return _joined(find_tables(Path(path), rule, sheet=sheet, every_sheet=False), rule)


def read_tables(
    path: Path | str, *, required: Sequence[str], optional: Sequence[str] = (), aliases: Mapping[str, str] | None = None
) -> list[Table]:
    """As `read_table`, for a list that may go on over several sheets: a table for each header."""
    rule = _rule(required, optional, aliases, _starts_with_a_letter)
    return [_joined([table], rule) for table in find_tables(Path(path), rule)]


def table_from_text(
    text: str,
    name: str = "pasted text",
    *,
    required: Sequence[str] = (),
    optional: Sequence[str] = (),
    aliases: Mapping[str, str] | None = None,
) -> Table:
    """As `read_table`, for text such as cells pasted from a spreadsheet. Messages call it `name`."""
    rule = _rule(required, optional, aliases, _starts_with_a_letter)
    return _joined(find_tables(Path(name), rule, text=text), rule)


def find_tables(
    path: Path, rule: HeaderRule, *, text: str | None = None, sheet: str | None = None, every_sheet: bool = True
) -> list[Table]:
    """Each table with rows under a header that suits `rule`, in the file or in `text`. There is at least one.

    If no line is a whole header and no column is required, the likeliest is taken, for the caller to say what it lacks.
    """
    content = read_bytes(path, max_bytes=MAX_TEXT_BYTES) if text is None else text.encode(errors="replace")
    if text is None and is_workbook(content, path):
        found = [each for page in read_sheets(content, path, sheet) if (each := _candidate(page, rule))]
        chosen = _chosen_sheets(found, rule, every_sheet, path)
    else:
        chosen = _chosen_separator(decode(content, path), rule, path)
    if not chosen:
        columns = f" with the columns {', '.join(rule.required)}" if rule.required else ""
        raise InputError("the file is empty", fix=f"Give a table{columns}.", file=path)
    tables = [table for each in chosen for table in tables_in(each.sheet, list(each.lines), each.line, rule, path)]
    for table in tables:
        _check_required(table, rule)
    if not any(tables):
        raise InputError("the table has a header and no rows", fix="Add its rows.", file=tables[0].file)
    return [table for table in tables if table.rows]


def _rule(
    required: Sequence[str],
    optional: Sequence[str],
    aliases: Mapping[str, str] | None,
    is_heading: Callable[[str], object],
) -> HeaderRule:
    known = {fold(name): name for name in (*required, *optional)} | {fold(k): v for k, v in (aliases or {}).items()}
    return HeaderRule(required, known, is_heading)


def _candidate(sheet: Sheet, rule: HeaderRule) -> _Candidate | None:
    lines = iter(sheet.lines)
    top = list(islice(lines, _HEADER_WITHIN_LINES))
    best = None
    for (line, cells), (_, below) in zip(top, [*top[1:], (0, [])], strict=False):
        if not any(names := rule.names(cells)):
            continue
        score = rule.score(names)
        if score[2] and not score[0]:
            score = max(score, rule.score(rule.names(_with_units(rule, cells, below))))
        if best is None or score > best[0]:
            best = score, line, names
        if score[0] and len(rule.required) > 1:
            break
    return best and _Candidate(sheet, chain(top, lines), *best)


def _with_units(rule: HeaderRule, header: list[str], below: list[str]) -> list[str]:
    try:
        return rule.with_line_below([cell.strip() for cell in header], [cell.strip() for cell in below]) or header
    except InputError:
        return header


def _chosen_separator(text: str, rule: HeaderRule, path: Path) -> list[_Candidate]:
    best = None
    for separator in ",;\t| " if rule.required or rule.has_groups else ";,\t|":
        if best and best.score[0] and (separator == " " or len(rule.required) > 1):
            break
        found = _candidate(Sheet(separated(text, separator, path), separator), rule)
        if found and (best is None or found.score > best.score) and (separator != " " or found.score[:2] > (False, 0)):
            best = found
    return [best] if best else []


def _chosen_sheets(found: list[_Candidate], rule: HeaderRule, every_sheet: bool, path: Path) -> list[_Candidate]:
    """The sheets to read. Hidden sheets and summaries count only where there is no other."""
    if not found:
        return []
    whole = [each for each in found if each.score[0]]
    shown = [each for each in whole if not each.sheet.hidden] or whole
    chosen = [each for each in shown if not _SUMMARY.fullmatch(fold(each.sheet.name))] or shown
    if not (chosen and every_sheet):
        chosen = [max(chosen or found, key=lambda each: each.score)]
    for each in found:
        where = f"{path.name}: the sheet '{each.sheet.name}'"
        if any(each is other for other in chosen):
            if each.sheet.hidden:
                warn(f"{where} is hidden, and is read all the same.")
        elif not each.score[0]:
            if _filled(each.sheet.lines) > 1:
                counts = not (each.sheet.hidden or _SUMMARY.fullmatch(fold(each.sheet.name)))
                gap_in = rule.gap_in(each.names) if counts else ""
                warn(f"{where} lacks the headings of this table, and is not read.", gap_in=gap_in)
        elif each.sheet.hidden:
            warn(f"{where} is hidden, and is not read.")
        else:
            warn(f"{where} is not read: " + ("it is taken for a summary." if every_sheet else "only one sheet is."))
    if len(chosen) > 1:
        warn(f"{path.name}: these sheets are read as one list: {listed((each.sheet.name for each in chosen), 50)}.")
    return chosen


def _filled(lines: Iterable[Line]) -> int:
    return sum(bool(cell) for _, cells in lines for cell in cells)


def _check_required(table: Table, rule: HeaderRule) -> None:
    if missing := [name for name in rule.required if name not in table.columns]:
        near = closest(missing[0], table.other_columns)
        rename = f"Rename '{near}' to '{missing[0]}' if it is that, in that unit. " if near else ""
        fix = f"{rename}The header needs: {', '.join(rule.required)}."
        raise InputError(f"no column {', '.join(missing)}", fix=fix, file=table.file, line=table.line)


def _joined(tables: list[Table], rule: HeaderRule) -> Table:
    """The first table with the rows of all. A column that is read must have one heading."""
    for table in tables:
        for heading in table.other_columns:
            name, mark, _ = heading.rpartition(REPEAT_MARK)
            if mark and name in (table.columns if rule.known else table.other_columns):
                raise InputError(f"two columns are named '{name}'", fix="Keep one.", file=table.file, line=table.line)
    first = tables[0]
    if len(tables) == 1:
        return first
    whole = Table(first.path, [], [], first.separator, sheet=first.sheet, line=first.line)
    whole.columns = list(dict.fromkeys(name for table in tables for name in table.columns))
    whole.other_columns = list(dict.fromkeys(name for table in tables for name in table.other_columns))
    whole.rows = [Row(whole, row.line, row.cells, row.merged, row.uncomputed) for table in tables for row in table]
    return whole
