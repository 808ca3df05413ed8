"""A table of the HTML report, as a table of a filing."""

from spacerisk.filings.draft import Draft
from spacerisk.report.blocks import Table
from spacerisk.report.words import as_cell


def add_report_table(draft: Draft, table: Table) -> None:
    draft.table(table.title, table.columns, ([as_cell(value).text for value in row] for row in table.rows))
    draft.text(table.caption)
