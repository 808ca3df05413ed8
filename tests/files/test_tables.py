from datetime import UTC, datetime

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacerisk.errors import InputError
from spacerisk.files.ledger import Ledger, recording
from spacerisk.files.tables import read_table

COLUMNS = ["name", "mass_kg", "date"]
CLEAN = "name,mass_kg,date\ntank,1.5,2027-03-04\nbus,0.25,2027-03-24\n"
EXPECTED = [("tank", 1.5, datetime(2027, 3, 4, tzinfo=UTC)), ("bus", 0.25, datetime(2027, 3, 24, tzinfo=UTC))]


def read(path):
    return [(row.text("name"), row.number("mass_kg"), row.date("date")) for row in read_table(path, required=COLUMNS)]


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "Parts list;;\n\nName;Mass_KG;DATE\ntank;1,500;04/03/2027\n;;\nbus;0,25;24/03/2027\n",
        "sep=\t\ndate\tname\tMass (kg)\tnote\n3/4/2027\t tank \t1.5\tx\n3/24/2027\tbus\t.25\t\n",
        '"name", "mass_kg", "date",\n"tank", "1,5", "4 Mar 2027",\n# a remark\nbus, 2.5e-1, 46470,\n',
        "name,mass_kg,date\n-,[kg],\ntank,1.5 kg,2027-03-04\nbus,0.25kg,2027-03-24\n",
        'name,mass_kg,date,note\ntank,1.5,2027-03-04,"one\ntwo, three, four, five"\nbus,0.25,2027-03-24,\n',
        CLEAN.replace("bus", "name,mass_kg,date\nbus") + "Exported from the parts database\n",
    ],
)
def test_tables_as_people_save_them(tmp_path, text):
    (tmp_path / "a.csv").write_text(text)
    assert read(tmp_path / "a.csv") == EXPECTED


def workbook(path, rows):
    book = openpyxl.Workbook()
    book.active.append(["Cover page"])
    sheet = book.create_sheet("parts")
    for row in (["Parts"], [], COLUMNS, *rows):
        sheet.append(row)
    book.save(path)
    return path


def test_a_workbook_is_searched_for_the_sheet_with_the_header(tmp_path):
    rows = [[name, mass, date.replace(tzinfo=None)] for name, mass, date in EXPECTED]
    assert read(workbook(tmp_path / "a.xlsx", rows)) == EXPECTED


def test_a_formula_that_was_never_computed_is_not_an_empty_cell(tmp_path):
    with pytest.raises(InputError, match=r"a\.xlsx \[parts\]:4: mass_kg: the formula '=1\+1' has no saved value"):
        read(workbook(tmp_path / "a.xlsx", [["tank", "=1+1", "2027-03-04"]]))


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("name;mass_kg;date\ntank;1,500;2027-03-04\n", r":2: mass_kg: '1,500' is ambiguous"),
        ("name,mass_kg,date\ntank,1,03/04/2027\n", r":2: date: .* is ambiguous"),
        ("name,mass_kg,date\ntank,1,5,2027-03-04\n", r":2: the row has 4 cells"),
        ("name,mass_g,date\ntank,1,2027-03-04\n", r"no column mass_kg\n  Rename 'mass_g'"),
        ("name,mass_kg,date,Mass kg\ntank,1,2027-03-04,2\n", "two columns"),
        ("name,mass_kg,date\ntank,,2027-03-04\n", "empty"),
        ("name,mass_kg,date\n", "no rows"),
        ("\n", "empty"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, text, says):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(InputError, match=says):
        read(tmp_path / "a.csv")


@given(st.booleans(), st.floats(0, 1), st.integers(0, 9), st.binary(max_size=4))
def test_a_damaged_table_gives_rows_or_an_input_error(tmp_path, as_workbook, where, cut, inserted):
    path = tmp_path / "a.csv"
    content = workbook(path, [["tank", 1, "2027-03-04"]]).read_bytes() if as_workbook else CLEAN.encode()
    start = int(where * len(content))
    path.write_bytes(content[:start] + inserted + content[start + cut :])
    try:
        assert read(path)
    except InputError as error:
        assert "a.csv" in str(error)


@pytest.mark.parametrize(
    ("text", "line", "says"),
    [
        ('name,mass_kg,date,note\ntank,1.5,2027-03-04,"as built\nbus,0.25,2027-03-24,\n', 2, "takes in the rows"),
        ('name,mass_kg,date,note\ntank,1.5,2027-03-04,"a\nbus,0.25,2027-03-24,"b"\n', 2, "takes in the rows"),
        (CLEAN.replace("1.5", "1.5 g"), 2, "not a number"),
        (CLEAN.replace("tank", ",g,\ntank"), 2, "'g' under 'mass_kg'"),
        ("name;mass_kg;date\na;0,25;2027-03-04\nb;0.5;2027-03-04\nc;1.500;2027-03-04\n", 4, "ambiguous"),
    ],
)
def test_what_would_be_misread_is_refused_at_its_line(tmp_path, text, line, says):
    (tmp_path / "parts.csv").write_text(text)
    with pytest.raises(InputError, match=says) as raised:
        read(tmp_path / "parts.csv")
    assert raised.value.problems[0].line == line


def test_a_point_that_may_group_thousands_warns_in_a_table_with_semicolons(tmp_path):
    (tmp_path / "parts.csv").write_text("name;mass_kg;date\ntank;1.500;2027-03-04\n")
    with recording(Ledger()) as ledger:
        assert read(tmp_path / "parts.csv") == EXPECTED[:1]
    assert "1.500" in next(iter(ledger.warnings))
