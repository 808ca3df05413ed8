"""Equipment lists whose layout could count a unit twice, or not at all. Each has 3000 FIT in series."""

from datetime import UTC, datetime
from math import exp

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

import spacerisk
from spacerisk.errors import InputError
from spacerisk.files.tables import table_from_text
from tests.files.books import with_warnings, workbook

MODEL = "format: 1\nreliability: {equipment: list.csv, horizon: 5 yr}\n"
HEAD = ["Item", "FIT"]
SUBSYSTEMS = {"EPS": [HEAD, ["a", 1000]], "AOCS": [HEAD, ["b", 2000]]}
PER_MILLION = CellRichText("Failure rate (per 10", TextBlock(InlineFont(vertAlign="superscript"), "6"), " h)")


def works(fit):
    return exp(-fit * 1e-9 * 5 * 8766)


def merged(rows, *ranges):
    return workbook({"a": rows}, lambda book: [book["a"].merge_cells(each) for each in ranges])


@pytest.fixture
def assessed(write_model):
    def run(content):
        results = spacerisk.assess(spacerisk.load(write_model(MODEL, list_csv=content))).to_dict()
        return results["reliability"]["survival"], "\n".join(results["warnings"])

    return run


@pytest.mark.parametrize(
    ("content", "says"),
    [
        ("Item,FIT rate\na,1000\nb,2000\n", ""),
        ("Item,Failure rate @ 40 °C (FIT)\na,1000\nb,2000\n", ""),
        ("Item,Failure rate (/h) x 1e-6\na,1\nb,2\n", ""),
        ("Item,Failure rate (x10^-6) (/h)\na,1\nb,2\n", ""),
        ("Item,MTBF (thousands) [h]\na,1000\nb,500\n", ""),
        ("Item,MTBF (h) (millions)\na,1\nb,0.5\n", ""),
        ("Item,Qty,FIT\na,2x,1000\nb,1 off,1000\n", ""),
        (workbook({"a": [["Item", PER_MILLION], ["a", 1], ["b", 2]]}), ""),
        (merged([["Unit", None, "FIT"], ["a", None, 1000], ["b", None, 2000]], "A1:B1", "C1:D1", "C2:D2"), ""),
        ("Subsystem,Unit,FIT\nEPS,A,1000\nEPS,B,2000\n", "'Subsystem'"),
        ("Subsystem,Item,FIT\nEPS,Harness,1000\nAOCS,Harness,2000\n", "'Harness (AOCS)'"),
        ("Item,Qty,FIT\na,0,1000\nb,1,3000\n", "'a' has a quantity of 0"),
        ("Item,FIT\na,1000\nb,2000\nSystem,3000\n", "'System' was taken for a total"),
        (merged([HEAD, ["Power"], ["a", 3000]], "A2:B2"), "'Power' spans the table"),
        (merged([[*HEAD, "Notes"], ["a", 3000, "one"], [None, None, "two"]], "A2:A3", "B2:B3"), "counts once"),
        (merged([["Unit", "Part", "FIT"], ["OBC", "cpu", 1000], [None, "ram", 2000]], "A2:A3"), "'Unit'"),
        (workbook({"Sat": [HEAD, ["EPS", 1000], ["AOCS subsystem", 2000]], **SUBSYSTEMS}), "total of the sheet"),
        (workbook({"Reliability summary": [HEAD, ["Bus", 3000]], **SUBSYSTEMS}), "taken for a summary"),
        (workbook({"EPS": [HEAD, ["Harness", 1000]], "Harness": [HEAD, ["b", 2000]]}), "as one list"),
    ],
    ids=lambda each: each[:30] if isinstance(each, str) else "workbook",
)
def test_each_unit_counts_once(assessed, content, says):
    survival, said = assessed(content)

    assert survival == pytest.approx(works(3000), rel=1e-9)
    assert says in said if says else not said
    assert "has no failure rate" not in said


def test_two_units_in_hot_redundancy_need_one(assessed):
    assert assessed("Item,Qty,FIT,Redundancy\na,2,1000,hot\n") == (pytest.approx(1 - (1 - works(1000)) ** 2), "")
    with pytest.raises(InputError, match="does not say how many units it needs"):
        assessed("Item,Qty,FIT,Redundancy\na,4,1000,hot\n")


@pytest.mark.parametrize(
    ("content", "says"),
    [
        ("Item,FIT,Redundancy\na,1000,1:2\n", "write '2+1'"),
        ("Item,FIT,Redundancy\na,1000,hot\n", "redundant but has no count"),
        ("Item,FIT,Duty cycle (%)\na,1000,0.5\nb,1000,1\n", "so 1 is 1 %"),
        ("Item,Qty,FIT\nEPS,,3000\na,2,1000\nb,1,1000\n", "list.csv:2: this row is the sum"),
        ("Item,Qty,FIT\na,2,1000\nb,1,1000\nEPS,,3000\n", "list.csv:4: this row is the sum"),
        (merged([[*HEAD, "Redundancy"], ["tx", 1000, "1oo2"], ["rx", 2000]], "C2:C3"), "spares of its own"),
    ],
    ids=lambda each: each[:30] if isinstance(each, str) else "workbook",
)
def test_what_can_be_read_two_ways_gets_a_warning(assessed, content, says):
    assert says in assessed(content)[1]


def test_the_summary_of_a_mass_budget_adds_no_parts(write_model):
    head = ["Item", "Material", "Size (mm)", "Mass each (kg)"]
    sheets = {name: [head, [part, "Al 6061-T6", "100x100x100", 1]] for name, part in (("EPS", "a"), ("AOCS", "b"))}
    content = workbook({"Mass budget": [["Item", "Mass each (kg)"], ["EPS", 1], ["AOCS", 1]], **sheets})

    assert list(spacerisk.load(write_model("format: 1\nparts: list.csv\n", list_csv=content)).components) == ["a", "b"]


@pytest.mark.parametrize(("text", "year"), [("02.07.23", 2023), ("2-Jul-23", 2023), ("02 jul 98", 1998)])
def test_a_year_of_two_digits_is_read_with_a_warning(text, year):
    [row] = table_from_text(f"event,date\nlaunch,{text}\n", required=("event", "date"))

    date, said = with_warnings(row.date, "date")

    assert date == datetime(year, 7, 2, tzinfo=UTC)
    assert "last two digits" in said


@pytest.mark.parametrize(
    ("rows", "state", "is_met"),
    [
        ([["Box", "FIT"], ["b", 90_000]], "visible", False),
        ([["Item", "Failure rate of the flight model (FIT)"], ["b", 90_000]], "visible", False),
        ([["Box", "FIT"], ["b", 90_000]], "hidden", True),
        ([["Item", "Failure mode"], ["a", "open circuit"]], "visible", True),
        ([["Project", "X"], ["Least MTBF (h)", 50_000]], "visible", True),
    ],
)
def test_a_sheet_of_rates_that_is_not_read_cannot_let_a_limit_pass(write_model, rows, state, is_met):
    content = workbook({"EPS": SUBSYSTEMS["EPS"], "b": rows}, lambda book: setattr(book["b"], "sheet_state", state))
    model = write_model(MODEL + "requirements: {limits: {reliability.survival: {min: 0.9}}}\n", list_csv=content)

    results = spacerisk.assess(spacerisk.load(model))

    assert "the sheet 'b' lacks the headings" in " ".join(results.warnings)
    assert [row.verdict for row in results.compliance.clauses] == ["met" if is_met else "not assessed"]
