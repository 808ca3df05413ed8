"""Damaged input gives a result or a clear error, for the readers that have no such test beside their others."""

import io
import json
import zipfile
from contextlib import contextmanager

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment

import spacerisk
from spacerisk.environment.readers.stream_table import COLUMNS, read_streams
from spacerisk.errors import InputError
from spacerisk.files.tables import read_table
from spacerisk.launch.damage import read_damage
from spacerisk.reliability.knowledge import read_knowledge
from spacerisk.study.compare import read_results
from tests.environment.samples import damaged
from tests.files.books import workbook
from tests.projects.samples import objects_text, oscar_text, sara_object, sara_text

RESULTS = {"format": 1, "provenance": {"version": "0.1.0"}, "warnings": [], "reliability": {"survival": 0.9}}
SARA = {"sara.xml": sara_text(), "objects.xml": objects_text(sara_object("tank"))}
READERS = {
    "streams.csv": (f"{','.join(COLUMNS)},solar_longitude_deg\nPER,100,0.2,2.2,48,58,59,140\n", read_streams),
    "damage.csv": ("time_s,casualties\n0,0\n40,0.002\n40,0.0001\n600,0\n", lambda path: read_damage(path, 600.0)),
    "own.rules": ("# power\nIF a AND (b OR NOT c) THEN x CF 0.8\nIF AT LEAST 2 OF (a, b, c) THEN y\n", read_knowledge),
    "results.json": (json.dumps(RESULTS), read_results),
    "oscar.inp": (oscar_text(), spacerisk.load),
    **{name: (text, lambda path: spacerisk.load(path.parent)) for name, text in SARA.items()},
}
SEEDED = settings(max_examples=50, derandomize=True, deadline=None)


@contextmanager
def result_or_clear_error():
    try:
        yield
    except InputError as error:
        problems = error.problems
    else:
        return
    assert all(problem.file and problem.cause and problem.fix for problem in problems)


@pytest.mark.parametrize("name", READERS)
def test_a_damaged_text_file(tmp_path, name):
    text, read = READERS[name]
    for each, whole in (SARA if name in SARA else {name: text}).items():
        (tmp_path / each).write_text(whole, encoding="utf-8")
    assert read(tmp_path / name)

    @SEEDED
    @given(damaged(text))
    def check(changed):
        (tmp_path / name).write_text(changed, encoding="utf-8")
        with result_or_clear_error():
            assert read(tmp_path / name)

    check()


@pytest.mark.parametrize("part", ["worksheets/sheet1.xml", "sheet1.xml.rels", "comment1.xml"])
def test_a_workbook_with_damaged_comments_or_fonts(tmp_path, part):
    rows = [["name", "mass"], ["x", CellRichText(TextBlock(InlineFont(strike=True), "15"), "20")]]
    book = workbook({"a": rows}, lambda book: setattr(book["a"]["B2"], "comment", Comment("check", "me")))
    with zipfile.ZipFile(io.BytesIO(book)) as whole:
        parts = {name: whole.read(name).decode() for name in whole.namelist()}
    [name] = [each for each in parts if each.endswith(part)]

    @SEEDED
    @given(st.data())
    def check(data):
        with zipfile.ZipFile(tmp_path / "t.xlsx", "w") as saved:
            for each, text in (parts | {name: data.draw(damaged(parts[name]))}).items():
                saved.writestr(each, text)
        with result_or_clear_error():
            assert read_table(tmp_path / "t.xlsx", required=("name", "mass")).rows

    check()
