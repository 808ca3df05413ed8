"""Workbooks for tests, and the warnings of a reading."""

import io

import openpyxl

from spacerisk.files.ledger import Ledger, recording


def workbook(sheets, edit=lambda book: None):
    """The bytes of a workbook with these rows on each sheet."""
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    edit(book)
    book.save(content)
    return content.getvalue()


def with_warnings(read, *arguments, **keys):
    with recording(Ledger()) as ledger:
        return read(*arguments, **keys), "\n".join(ledger.warnings)
