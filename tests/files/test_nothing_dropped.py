"""Whatever a table holds is read, or is named in a warning or an error."""

import io
import zipfile
from datetime import UTC, datetime, timedelta

import pytest
from openpyxl.styles import Font

from spacerisk.errors import InputError
from spacerisk.files.tables import read_table, table_from_text
from spacerisk.reliability.flight_log import read_flight_log
from tests.files.books import with_warnings, workbook

ROWS = [["name", "mass_kg"], ["tank", 1.5], ["bus", 4]]
BOTH = [("tank", 1.5), ("bus", 4)]


@pytest.fixture
def read(tmp_path):
    def masses(content):
        (tmp_path / "a").write_bytes(content if isinstance(content, bytes) else content.encode())
        table = read_table(tmp_path / "a", required=["name", "mass_kg"])
        table.warn_of_unread()
        return [(row.text("name"), row.number("mass_kg")) for row in table]

    return lambda content: with_warnings(masses, content)


def strike(*cells):
    def edit(book):
        for cell in cells:
            book["A"][cell].font = Font(strike=True)

    return edit


@pytest.mark.parametrize(
    ("edit", "rows", "says"),
    [
        (
            lambda book: setattr(book["A"].row_dimensions[2], "hidden", True),
            BOTH,
            "hidden or filtered out, and are read",
        ),
        (lambda book: setattr(book["A"].column_dimensions["B"], "hidden", True), BOTH, "all the same: 'mass_kg'"),
        (strike("A2", "B2"), BOTH[1:], "a:2: the row 'tank' is struck out"),
        (strike("B3"), BOTH, "struck out, and are read all the same: B3"),
        (lambda book: book["A"].cell(2, 4, 7), BOTH, "column D has no heading"),
        (lambda book: book.copy_worksheet(book["A"]), BOTH, "the sheet 'A Copy' is not read"),
        (lambda book: setattr(book.copy_worksheet(book["A"]), "sheet_state", "hidden"), BOTH, "'A Copy' is hidden"),
        (lambda book: book.create_sheet("Margins").append(["tank", 0.2]), BOTH, "'Margins' lacks the headings"),
    ],
)
def test_what_a_workbook_hides_or_adds_is_named(read, edit, rows, says):
    found, warnings = read(workbook({"A": ROWS}, edit))

    assert found == rows
    assert says in warnings


def test_a_clean_workbook_with_a_cover_gives_no_warning(read):
    assert read(workbook({"Cover": [["Issue 3"]], "A": [["Masses"], [], *ROWS]})) == (BOTH, "")


def test_a_row_merged_over_two_lines_counts_once(read):
    def edit(book):
        book["A"].merge_cells("A2:A3")
        book["A"].merge_cells("B2:B3")

    assert read(workbook({"A": [*ROWS[:2], [], ROWS[2]]}, edit)) == (BOTH, "")


@pytest.mark.parametrize(
    ("value", "style", "shown"),
    [
        (0.5, "0.0%", "50 %"),
        (0.5, '0.0" %"', "0.5 %"),
        (0.5, r"0.0\%", "0.5 %"),
        (0.5, "0.0_%", "0.5"),
        (12, '0" g";[Red]-0" g"', "12 g"),
        (12, '0" pcs"', "12"),
        (1200, '0.0," kg"', "1200"),
        (timedelta(hours=30), "[h]:mm", "30 h"),
    ],
)
def test_a_cell_is_what_its_format_shows(tmp_path, value, style, shown):
    content = workbook({"A": [["value"], [value]]}, lambda book: setattr(book["A"]["A2"], "number_format", style))
    (tmp_path / "a.xlsx").write_bytes(content)

    assert read_table(tmp_path / "a.xlsx", required=["value"]).rows[0].text("value") == shown


@pytest.mark.parametrize(("saved", "mass"), [(b"0", None), (b"3", 3)])
def test_a_formula_saved_as_zero_by_a_program_that_cannot_compute_is_refused(read, saved, mass):
    source, content = zipfile.ZipFile(io.BytesIO(workbook({"A": [ROWS[0], ["tank", "=1+2"]]}))), io.BytesIO()
    with zipfile.ZipFile(content, "w") as copy:
        for name in source.namelist():
            filled = b"<v>%s</v>" % saved
            copy.writestr(name, source.read(name).replace(b"<v></v>", filled).replace(b"<v />", filled))

    if mass:
        assert read(content.getvalue())[0] == [("tank", mass)]
    else:
        with pytest.raises(InputError, match="no saved value"):
            read(content.getvalue())


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("name,mass_kg\ntank,1.5\n\nmass_kg,name\n4,bus\n", ""),
        ("```csv\nname,mass_kg\ntank,1.5\nbus,4\n```\n", ""),
        ("name,mass\n,kg\ntank,1.5\nbus,4\n", ""),
        ("name,mass_kg\ntank,1.5,\nbus,4,\n", ""),
        ("name,mass_kg\ntank,1.5\n# see the note, page two\nbus,4\n", ""),
        ("name,mass_kg\ntank,1.5\n# old bus,3\nbus,4\n", "a:3: '# old bus' starts with #, and is taken for a remark"),
        ("name,mass_kg\ntank,1.5\nbus,4\n\nname,power_w\nradio,3\n", "a:5: the table from here to line 6"),
        ("boom,2\nname,mass_kg\ntank,1.5\nbus,4\n", "above the header is not read: line 1"),
        ("name,mass_kg,margin,empty\ntank,1.5,0.2,\nbus,4,,\n", "not read: 'margin'."),
    ],
)
def test_further_lines_and_columns_of_text(read, text, says):
    found, warnings = read(text)

    assert found == BOTH
    assert says in warnings and bool(says) == bool(warnings)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("name,mass_kg,count\ntank,1,500,\nbus,4,\n", ":2: the row has 4 cells"),
        ("name,mass_kg,count\ntank,1,5,\nbus,4,\n", ":2: the row has 4 cells"),
        ("name,mass_kg,count\ntank,1,500,\nbus,4,000,\n", ":2: the row has 4 cells"),
        ("name,mass_kg\n#REF!,4\n", ":2: name: the cell holds the spreadsheet's error #REF!"),
        ("name,mass_kg\ntank,#DIV/0!\n", "error #DIV/0!"),
        ("name,mass_kg\ntank,#N/A\n", "error #N/A"),
    ],
)
def test_shifted_cells_and_error_cells_are_refused(read, text, says):
    with pytest.raises(InputError, match=says):
        read(text)


@pytest.mark.parametrize("text", ['name,mass_kg\na,"1,500"\nb,0.25\n', "name;mass_kg\na;1.500\nb;0,25\n"])
def test_thousands_are_read_where_other_numbers_show_the_decimal_mark(read, text):
    found, warnings = read(text)

    assert found == [("a", 1500), ("b", 0.25)]
    assert "thousands" in warnings


def test_a_row_of_units_may_hold_every_unit():
    table = table_from_text("time_s\tup_m_s\ns\tm/s\n6\t132\n", required=["time_s", "up_m_s"])

    assert [(row.line, row.number("up_m_s")) for row in table] == [(3, 132)]


def test_a_first_row_of_words_is_no_row_of_units(tmp_path):
    (tmp_path / "a.csv").write_text("reliability.top,environment.debris\nA,none\nB,ordem96\n")

    assert [row.text("reliability.top") for row in read_table(tmp_path / "a.csv")] == ["A", "B"]


@pytest.mark.parametrize(("other", "month"), [("2027-01-01", 7), ("12/31/2026", 7), ("12.31.2026", 2)])
def test_dotted_dates_put_the_day_first_unless_another_shows_otherwise(other, month):
    table = table_from_text(f"date,event\n02.07.2023,a\n{other},b\n", required=["date", "event"])

    assert table.rows[0].date("date") == datetime(2023, month, 9 - month, tzinfo=UTC)


LOG = [["Satellite", "Date", "Event", "Unit"], ["A", "2020-01-01", "launch"], ["A", "2021-01-01", "failure", "gyro"]]


@pytest.mark.parametrize(
    ("sheets", "events", "says"),
    [
        ({"A": LOG[:2], "B": [LOG[0], LOG[2]]}, ["launch", "failure"], "read as one list: A, B"),
        ({"A": [*LOG, ["a", "1 Jan 2021", "Failed", "Gyro"]]}, ["launch", "failure", "failure"], "twice"),
        ({"A": [*LOG, LOG[1]]}, ["launch", "failure"], "counts once"),
        ({"A": [[*LOG[0], "copy"], LOG[1], [*LOG[2], "b"], [*LOG[2], "B"]]}, ["launch", "failure"], "counts once"),
        ({"A": [[*LOG[0], "Qty"], LOG[1], [*LOG[2], 2]]}, ["launch", "failure"], "not read: 'Qty'"),
        ({"A": [*LOG[:2], ["A", "2021-01-01", "retired", "gyro"]]}, ["launch", "retirement"], "'gyro' is not read"),
    ],
)
def test_a_flight_log_as_it_is_kept(tmp_path, sheets, events, says):
    (tmp_path / "log.xlsx").write_bytes(workbook(sheets))

    entries, warnings = with_warnings(read_flight_log, tmp_path / "log.xlsx")

    assert [entry.event for entry in entries] == events
    assert says in warnings
