"""A damaged list gives a result, or an error that names its file and says what to do."""

import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import spacerisk
from spacerisk.errors import InputError
from spacerisk.reliability.flight_log import read_flight_log
from spacerisk.study.cases import read_cases
from tests.files.books import workbook

SAMPLES = {
    "parts": """No,Name,Qty,Material,Shape,Size (mm),Radius (mm),Mass (g),Total (g),Parent
1,Bus,1,Al 6061,Box,100x200x300,,900,900,0
2,Rod,4,Steel,Tube,Ø10 x 50,,30,120,Bus
3,Ball,2,Invar,Sphere,,4,2,4,2
,Total,,,,,,,1024,""",
    "equipment": """Item,Qty,Failure rate,MTBF (h),Total FIT,Duty,Redundancy,Block
,,FIT,,,%,,
radio,2,1700,,3400,10,1 of 2 cold,comms
gyro,4,,2000000,,,3/4,
Total units,,1700,,,,,""",
    "log": "spacecraft,date,event,component,copy\nA,01.02.2020,launch,,\nA,2021-03-04,failure,gyro,1",
    "cases": "spacecraft.mass (kg),phases.0.start,name\n1500.5,14/03/2027,one\n120,2027-04-01,two",
}
READERS = {
    "parts": lambda path: spacerisk.load({"parts": path}).components,
    "equipment": lambda path: spacerisk.load({"reliability": {"equipment": path, "horizon": "1 yr"}}).components,
    "log": read_flight_log,
    "cases": lambda path: read_cases(path, spacerisk.load({})),
}
ODD_CELLS = (
    *(
        "",
        "0",
        "-1",
        "1e300",
        "1e-300",
        "1e999",
        "9" * 400,
        "nan",
        "²",
        "½",
        "٣",
        "#",
        "# 1",
        "#N/A",
        "=A1",
        '"',
        "1,5",
    ),
    *("x", "0x0", "Total", "Name", "Unit", "mm", "gr", "(", "%", "0 of 0", "n+9", "Bus", "Rod", "a.b", "a..b", "\n"),
)


def check(kind, path, content):
    path.write_bytes(content)
    try:
        READERS[kind](path)
    except InputError as error:
        assert all(problem.fix and path.name in str(problem) for problem in error.problems), str(error)


@pytest.mark.parametrize("kind", SAMPLES)
def test_the_samples_are_sound(tmp_path, kind):
    (tmp_path / "list.csv").write_text(SAMPLES[kind], encoding="utf-8")

    assert len(READERS[kind](tmp_path / "list.csv")) == (3 if kind == "parts" else 2)


@pytest.mark.parametrize("kind", SAMPLES)
@settings(max_examples=50)
@given(st.lists(st.tuples(st.integers(0, 59), st.integers(0, 89), st.sampled_from(ODD_CELLS)), min_size=1, max_size=4))
def test_odd_cells(tmp_path, kind, changes):
    rows = [line.split(",") for line in SAMPLES[kind].splitlines()]
    for line, column, cell in changes:
        row = rows[line % len(rows)]
        row[column % len(row)] = cell

    check(kind, tmp_path / "list.csv", "\n".join(map(",".join, rows)).encode())


@pytest.mark.parametrize("kind", SAMPLES)
@settings(max_examples=20)
@given(st.booleans(), st.floats(0, 1), st.integers(0, 30), st.binary(max_size=3))
def test_bytes_cut_from_the_text_or_from_a_sheet(tmp_path, kind, in_sheet, where, cut, inserted):
    def damaged(content):
        start = int(where * len(content))
        return content[:start] + inserted + content[start + cut :]

    content = damaged(SAMPLES[kind].encode())
    if in_sheet:
        rows = [line.split(",") for line in SAMPLES[kind].splitlines()]
        source = zipfile.ZipFile(io.BytesIO(workbook({"A": rows}, lambda book: book["A"].merge_cells("B2:B3"))))
        with zipfile.ZipFile(buffer := io.BytesIO(), "w") as copy:
            for name in source.namelist():
                copy.writestr(name, damaged(source.read(name)) if "sheet1" in name else source.read(name))
        content = buffer.getvalue()

    check(kind, tmp_path / "list.csv", content)
