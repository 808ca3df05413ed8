"""Summaries, tables and progress in the terminal."""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from spacerisk.analyses.run import Advance
from spacerisk.report.contents import Section, sections
from spacerisk.report.words import as_cell
from spacerisk.study.assessment import Assessment

if TYPE_CHECKING:
    from rich.progress import Progress

_STYLES = {"": "bold", "good": "bold blue", "bad": "bold red", "unsure": "bold yellow"}


def plain(text: object, style: str = "") -> Text:
    """Users' text, with neither markup nor control codes obeyed."""
    return Text(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", str(text)), style)


def print_summary(console: Console, title: str, contents: Iterable[Section]) -> None:
    console.print(plain(title, "bold underline"))
    for section in contents:
        if not (section.summary.figures or section.summary.drivers):
            continue
        console.print(plain(f"\n{section.title}", "bold"))
        grid = Table.grid(padding=(0, 2))
        for figure in section.summary.figures:
            grid.add_row(plain(figure.label), plain(figure.value, _STYLES[figure.tone]), plain(figure.note, "dim"))
        if section.summary.figures:
            console.print(Padding.indent(grid, 2))
        for driver in section.summary.drivers[: section.summary.leading]:
            console.print(Padding.indent(plain(driver), 2))
        for warning in section.summary.warnings:
            console.print(Padding.indent(plain(warning, "yellow"), 2))


def summary_text(results: Assessment) -> str:
    text = io.StringIO()
    print_summary(Console(file=text, width=110), results.provenance.model, sections(results, with_blocks=False))
    return text.getvalue() + "".join(f"\nwarning: {warning}" for warning in results.warnings)


def print_table(console: Console, title: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    table = Table(title=plain(title, "bold"), title_justify="left", box=box.SIMPLE_HEAD)
    cells = [[as_cell(value).text for value in row] for row in rows]
    for index, column in enumerate(columns):
        # A number or a date folded onto two lines would be misread.
        longest = max((len(word) for row in (columns, *cells) for word in row[index].split()), default=0)
        table.add_column(plain(column), overflow="fold", min_width=min(longest, 12))
    for row in cells:
        table.add_row(*map(plain, row))
    console.print(table, crop=False)


class ProgressBars:
    """A bar on standard error for each step that lasts, where that is a terminal."""

    def __init__(self) -> None:
        self._console = Console(stderr=True)

    @cached_property
    def _bars(self) -> "Progress":
        from rich import progress  # slow to import, and of no use to a script

        columns = (progress.TextColumn("{task.description}", markup=False), progress.BarColumn())
        return progress.Progress(*columns, progress.TimeElapsedColumn(), console=self._console, transient=True)

    @contextmanager
    def __call__(self, label: str, total: float) -> Iterator[Advance]:
        if not self._console.is_terminal:
            yield lambda _: None
            return
        task = self._bars.add_task(label, total=total)
        self._bars.start()
        try:
            yield lambda done: self._bars.advance(task, done)
        finally:
            self._bars.remove_task(task)
            if not self._bars.tasks:
                self._bars.live.stop()
