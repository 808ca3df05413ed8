"""The results folder: results.json, the CSV tables, exported files and report.html."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from spacerisk.files.json_text import indented_json
from spacerisk.files.output import csv_text, write_files
from spacerisk.report.blocks import Block, Cell, Table
from spacerisk.report.contents import section_writers, sections
from spacerisk.report.html import report_html, signpost_html
from spacerisk.study.assessment import Assessment

SIGNPOST = "00-open-the-report.html"  # sorts first; scripts rely on the other names, so none of them can move


def json_text(data: Any) -> str:
    return indented_json(data, only_ascii=False) + "\n"


def write_results(results: Assessment, folder: Path) -> Path:
    """Write every file or none, and give the report's path."""
    contents = sections(results)
    files: dict[str, str | bytes] = {"results.json": json_text(results.to_dict())}
    files |= csv_files(block for section in contents for block in section.blocks)
    for writer in section_writers(results):
        for name, content in writer.exports(results).items():
            files[_file_name(name, files)] = content
    files["report.html"] = report_html(results, contents, list(files))
    files[SIGNPOST] = signpost_html()
    write_files(folder, files, replace_earlier=True)
    return folder / "report.html"


def csv_files(blocks: Iterable[Block]) -> dict[str, str]:
    files: dict[str, str] = {}
    for table in blocks:
        if isinstance(table, Table) and table.csv:
            rows = ([_csv_value(cell) for cell in row] for row in table.rows)
            files[_file_name(f"{table.csv}.csv", files)] = csv_text(table.columns, rows)
    return files


def _csv_value(cell: object) -> object:
    if isinstance(cell, Cell):
        return cell.text if cell.value is None else cell.value
    return cell


def _file_name(wanted: str, taken: Iterable[str]) -> str:
    """A short, safe and unused file name like `wanted`, which may hold a user's text."""
    stem, _, ending = wanted.rpartition(".")
    stem = re.sub(r"[^\w-]+", "-", stem).strip("-")[:60] or "table"
    used = {name.casefold() for name in taken}
    names = (f"{stem}{f'-{n}' if n > 1 else ''}.{ending}" for n in range(1, len(used) + 2))
    return next(name for name in names if name.casefold() not in used)
