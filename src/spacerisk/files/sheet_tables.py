"""The tables in one sheet. A line or a cell that could matter, and is not read, leaves a warning."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise
from pathlib import Path

from spacerisk.errors import InputError
from spacerisk.files.headers import HeaderRule
from spacerisk.files.ledger import warn
from spacerisk.files.numbers import find_decimal_mark, is_number
from spacerisk.files.rows import Row, Table
from spacerisk.files.sheets import Line, Place, Sheet, column_letter, listed, trimmed
from spacerisk.names import fold

_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}\.\d{3}")
_SPLIT_NUMBER = re.compile(r"[+-]?\d+,\d.*")
_SPLIT_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}(?!\d).*")
_FIGURE = re.compile(r"\s*[-+−]?[.,]?\d")
_REMARK = re.compile(r"#(\s|$)")
_NUMBERED = re.compile(r"#\s*\d+[\s.:-]+[^\W\d]")  # "# 1 gyro" is a name
REPEAT_MARK = " #"
"""A heading that comes again is kept apart as "Unit #2"."""


@dataclass
class _Block:
    """A header and the lines under it."""

    line: int
    header: list[str]
    is_read: bool = True
    lines: list[Line] = field(default_factory=list)


def tables_in(sheet: Sheet, lines: Sequence[Line], header_line: int, rule: HeaderRule, path: Path) -> list[Table]:
    """A table for the header at `header_line`, and one for each other header. Some may have no rows."""
    tables: list[Table] = []
    where = Table(path, [], [], sheet.separator, sheet=sheet.name)
    for block in _blocks(lines, header_line, rule, where):
        if block.is_read:
            tables.append(_table(sheet, block, rule, where))
        elif block.lines:
            extent = f"the table from here to line {block.lines[-1][0]}"
            text = f"{where.title}:{block.line}: {extent} lacks some of the headings, and is not read."
            warn(text, gap_in=rule.gap_in(block.header))
    return tables


def _blocks(lines: Sequence[Line], header_line: int, rule: HeaderRule, where: Table) -> list[_Block]:
    header = next(cells for line, cells in lines if line == header_line)
    headings = {fold(name) for name in rule.names(header) if rule.recognises(name)}
    blocks: list[_Block] = []
    above: list[str] = []
    titles: list[Line] = []
    for index, (line, raw) in enumerate(lines):
        cells = [trimmed(cell) for cell in raw]
        previous, above = above, cells
        if not any(cells) or (cells[0].startswith("```") and not any(cells[1:])):  # a fence comes with a pasted table
            continue
        is_text = not _has_figure(cells)
        if blocks and not blocks[-1].lines and not any(map(is_number, cells)):
            following = next((each for _, each in lines[index + 1 : index + 2]), [])
            if joined := _joined(rule, blocks[-1].header, cells, following, where, line):
                blocks[-1].header = joined
                continue
        if line == header_line or is_text:
            names = rule.names(cells)
            is_header, _, known = rule.score(names)
            is_alike = bool(headings & set(map(fold, names))) and sum(map(bool, cells)) >= min(2, len(headings))
            if line == header_line or (is_header and known >= min(2, len(headings)) and (is_alike or rule.has_groups)):
                blocks.append(_Block(line, cells if _has_figure(previous) else rule.with_line_above(cells, previous)))
                continue
            if is_alike and blocks and not any(previous):
                blocks.append(_Block(line, cells, is_read=False))
                continue
        (blocks[-1].lines if blocks else titles).append((line, raw))
    least = 3 if sum(map(bool, blocks[0].header)) > 3 else 2
    if like_rows := [line for line, cells in titles if sum(map(bool, cells)) >= least and _is_like_a_row(cells)]:
        warn(f"{where.title}: what stands above the header is not read: line {listed(like_rows)}.")
    return blocks


def _has_figure(cells: Sequence[str]) -> bool:
    return any(map(_FIGURE.match, cells))


def _is_like_a_row(cells: Sequence[str]) -> bool:
    return any(map(is_number, cells)) and not cells[0].startswith("#")


def _joined(
    rule: HeaderRule, header: list[str], cells: list[str], following: list[str], where: Table, line: int
) -> list[str] | None:
    """The header with these cells, if they are its units or subheadings."""
    try:
        joined = rule.with_line_below(header, cells)
    except InputError as error:
        problem = error.problems[0]
        raise InputError(problem.cause, fix=problem.fix, file=where.file, line=line) from None
    # Over a column of words, "A" is one more word and no ampere.
    changed = (cell for old, new, cell in zip(header, joined or (), following, strict=False) if old != new and cell)
    return joined if rule.has_groups or all(map(_FIGURE.match, changed)) else None


def _table(sheet: Sheet, block: _Block, rule: HeaderRule, where: Table) -> Table:
    names, wanted = _apart(rule.names(block.header)), set(rule.known.values())
    columns, others = [n for n in names if n in wanted], [n for n in names if n and n not in wanted]
    table = Table(where.path, columns, others, sheet.separator, sheet=sheet.name, line=block.line)
    read = {index: name for index, name in enumerate(names) if rule.recognises(name)}
    lines = list(_kept(sheet, block.lines, table, read))
    if sheet.separator:
        _check_quotes(table, block.lines, names)
        _check_lengths(table, lines, names)
    unheaded: set[int] = set()
    blank = [index for index, name in enumerate(names) if not name]

    def marked(line: int, places: set[Place]) -> Sequence[str]:
        return [name for index, name in enumerate(names) if (line, index) in places] if places else ()

    for line, cells in lines:
        named = {name: cell for name, cell in zip(names, cells, strict=False) if name}
        if blank or len(cells) > len(names):
            bare = (i for i in (*blank, *range(len(names), len(cells))) if i < len(cells) and cells[i])
            unheaded.update(i for i in bare if (line, i) not in sheet.spanned)
        if any(named.values()):
            table.rows.append(Row(table, line, named, marked(line, sheet.merged), marked(line, sheet.uncomputed)))
    if unheaded:
        warn(f"{table.title}: column {listed(map(column_letter, sorted(unheaded)))} has no heading, and is not read.")
    while len(rule.required) > 2 and table.rows and _is_footnote(table.rows[-1]):
        table.rows.pop().warn("this line was taken for a footnote, and left out.")
    warn_of_marks(sheet, table.title, block.line, {row.line: row.cells.values() for row in table}, read)
    # Where the comma marks decimals, 1500 is written 1.500.
    in_workbook = not table.separator and find_decimal_mark(table.cells()) in (",", "both")
    if in_workbook or (table.separator == ";" and table.decimal_mark is None):
        for cell in islice(filter(_THOUSANDS.fullmatch, table.cells()), 1):
            warn(f"{table.title}: the point in {cell} was read as a decimal mark, not as one of thousands.")
    return table


def _apart(names: list[str]) -> list[str]:
    seen = Counter[str]()
    unique = []
    for name in names:
        seen[name] += 1
        unique.append(f"{name}{REPEAT_MARK}{seen[name]}" if name and seen[name] > 1 else name)
    return unique


def _kept(sheet: Sheet, lines: Sequence[Line], table: Table, read: Collection[int]) -> Iterator[Line]:
    """The lines that are rows: not remarks or titles, not struck out, and not the lower half of a merged row."""
    for line, raw in lines:
        cells = [trimmed(cell) for cell in raw]
        if sheet.merged or sheet.struck or sheet.spanned:
            own = [(line, i) for i, cell in enumerate(cells) if cell and (line, i) not in sheet.merged]
            if not own:
                continue
            first, merged = own[0][1], [i for i in read if (line, i) in sheet.merged]
            if len(merged) > 1 and not any(index in read for _, index in own):
                warn(f"{table.title}:{line}: '{cells[first][:60]}' is in a merged row, which counts once.")
                continue
            if len(own) == 1 and (later := [i for i in read if i > first]) and (line, later[-1]) in sheet.spanned:
                warn(f"{table.title}:{line}: '{cells[first][:60]}' spans the table, and was taken for a title.")
                continue
            # A reason may stand beside a struck row, and is itself not struck.
            standing = [cells[place[1]] for place in own if place not in sheet.struck]
            if len(standing) <= (len(own) > 2) and not any(map(is_number, standing)) and own[0] in sheet.struck:
                warn(f"{table.title}:{line}: the row '{cells[own[0][1]][:60]}' is struck out, and is left out.")
                continue
        if cells[0].startswith("#"):
            is_full = _has_figure(cells[1:])
            is_remark = bool(_REMARK.match(cells[0])) and not (is_full and _NUMBERED.match(cells[0]))
            if is_full and not cells[0][1:].strip().isdecimal():
                fate = "is taken for a remark, and left out" if is_remark else "is read as a row, not as a remark"
                warn(f"{table.title}:{line}: '{cells[0][:60]}' starts with #, and {fate}.")
            if is_remark and not (is_full and cells[0][1:].strip().isdecimal()):
                continue
        yield line, cells


def _check_quotes(table: Table, lines: Sequence[Line], names: list[str]) -> None:
    """A cell may hold line breaks, but one that holds whole rows comes of a quote that was not closed."""
    last = max(index for index, name in enumerate(names) if name)
    for line, cells in lines:
        for cell in (cell for cell in cells if "\n" in cell):
            later = [text for text in cell.split("\n")[1:] if text]
            in_prose = "" if cell.endswith("\n") else f"{table.separator} "
            if any(text.replace(in_prose, "").count(table.separator) >= last for text in later):
                fix = 'Close it on the same line. A quote inside quotes is written twice: "".'
                raise InputError("a quote here takes in the rows after it", fix=fix, file=table.file, line=line)


def _check_lengths(table: Table, lines: Sequence[Line], names: list[str]) -> None:
    """A comma in a number shifts the cells after it, even where all that it pushes past the header is empty."""
    width = max(index for index, name in enumerate(names) if name) + 1
    long = [(line, cells) for line, cells in lines if len(cells) > len(names)]
    faulty = [(line, cells) for line, cells in long if any(cells[width:])]
    if table.separator == "," and len(long) < len(lines):
        faulty += [(line, cells) for line, cells in long if _holds(_SPLIT_NUMBER, cells)]
    elif table.separator == "," and long:  # a separator may end every row
        usual = min(len(cells) for _, cells in long)
        faulty += [(line, cells) for line, cells in long if len(cells) > usual and _holds(_SPLIT_NUMBER, cells)]
        faulty += long if all(_holds(_SPLIT_THOUSANDS, cells) for _, cells in long) else []
    for line, cells in sorted(faulty)[:1]:
        raise InputError(
            f"the row has {len(cells)} cells, and the header {len(names)}",
            fix="Where commas separate cells, write numbers without them, and put text with commas in quotes.",
            file=table.file,
            line=line,
        )


def _holds(split: re.Pattern[str], cells: Sequence[str]) -> bool:
    return any(split.fullmatch(f"{first},{second}") for first, second in pairwise(cells))


def _is_footnote(row: Row) -> bool:
    filled = [cell for cell in row.cells.values() if cell]
    return len(filled) == 1 and " " in filled[0] and filled[0][0].isalpha()


def warn_of_marks(
    sheet: Sheet, title: str, header_line: int, rows: Mapping[int, Collection[str]], read: Mapping[int, str]
) -> None:
    """Warns of what a sheet hides, strikes out or comments on, among these rows and the columns that are `read`."""
    if hidden := [_label(line, cells) for line, cells in rows.items() if line in sheet.hidden_rows]:
        warn(f"{title}: these rows are hidden or filtered out, and are read all the same: {listed(hidden)}.")
    if hidden := [f"'{name}'" for index, name in read.items() if index in sheet.hidden_columns]:
        warn(f"{title}: these columns are hidden, and are read all the same: {listed(hidden)}.")
    for marks, fate in (
        (dict.fromkeys(sheet.struck, ""), "these cells are struck out, and are read all the same"),
        (sheet.struck_text, "this text is struck out of its cell, and is left out"),
        (sheet.comments, "the comments on these cells are not read"),
    ):
        cells = [
            f"{column_letter(index)}{line}" + (f" ('{text[:60]}')" if text else "")
            for (line, index), text in sorted(marks.items())
            if index in read and (line in rows or line == header_line)
        ]
        if cells:
            warn(f"{title}: {fate}: {listed(cells)}.")


def _label(line: int, cells: Collection[str]) -> str:
    text = next((cell for cell in cells if cell and not is_number(cell)), "")
    return f"{line} ({text[:40]})" if text else str(line)
