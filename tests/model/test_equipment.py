"""Equipment lists as reliability engineers keep them."""

from datetime import UTC, datetime
from math import exp

import pytest

import spacerisk
from spacerisk.errors import InputError
from tests.files.books import workbook

MODEL = "format: 1\nreliability: {equipment: list.csv, horizon: 5 yr}\n"
HOURS = 5 * 8766
PER_FIT = 1e-9 / 3600


@pytest.fixture
def load(write_model):
    def loaded(content, more=""):
        model = spacerisk.load(write_model(MODEL + more, list_csv=content))
        rates = {name: each.failure_rate and each.failure_rate / PER_FIT for name, each in model.components.items()}
        return model, rates, "\n".join(model.source.ledger.warnings)

    return loaded


def works(fit):
    return exp(-fit * 1e-9 * HOURS)


@pytest.mark.parametrize(
    ("case", "survival"),
    [
        ("merged", 1 - (1 - works(3000)) ** 2),
        ("letter-case", 1 - (1 - works(3000)) ** 2),
        ("percent", works(20000 * (0.005 + 0.995 * 0.1))),
        ("three-of-four", works(1400) ** 4 + 4 * works(1400) ** 3 * (1 - works(1400))),
        *((case, works(3000)) for case in ("sheets", "per-million", "mtbf", "numbered-row")),
    ],
)
def test_the_saved_files_give_the_closed_form(shared, case, survival):
    results = spacerisk.assess(spacerisk.load(shared / f"cases/saved-files/{case}.yaml"))

    assert results.reliability.survival == pytest.approx(survival, rel=1e-9)


@pytest.mark.parametrize(
    ("case", "code", "says"),
    [
        ("numbered-row", 0, "# 1 gyro"),
        ("log-duplicate", 0, "log-duplicate.csv:6: this failure is listed twice"),
        ("dotted-dates", 0, ""),
        ("units-row", 0, ""),
        ("long-row", 2, "long-row.csv:2"),
        ("grams", 2, "'gr'"),
        ("tiny-cut-off", 2, "min_diameter"),
    ],
)
def test_the_saved_files_are_read_or_refused_with_their_cause(shared, cli, case, code, says):
    finished = cli("check", shared / f"cases/saved-files/{case}.yaml")

    assert finished.code == code
    assert says in " ".join((finished.err + finished.out).split())


@pytest.mark.parametrize(
    "text",
    [
        "Item,FIT\nradio,2000\ngyro,500\n",
        "Unit,FPMH\nradio,2\ngyro,0.5\n",
        "Equipment\nItem,Description,λ (per 10⁶ h)\n1,radio,2\n2,gyro,0.5\n",
        "Unit name,Failures per million hours\nradio,2\ngyro,0.5\n",
        "Part,Failure rate x10^-6/h\nradio,2\ngyro,0.5\n",
        "name,Failure rate [1/h]\nradio,2×10⁻⁶\ngyro,5E-7\n",
        'name,"Failure rate\n(FIT)"\nradio,2000\ngyro,500\n',
        "name,MTBF hours\nradio,500000\ngyro,2e6\n",
        "name,MTTF (10^6 h)\nradio,0.5\ngyro,2\n",
        "name,MTBF (h),FIT\nradio,500000,\ngyro,2000000,500\n",
        "name,failure rate,duty cycle\n,FIT,%\nradio,2000,100\ngyro,500,100\n",
        "name,failure rate,unit\nradio,2,FPMH\ngyro,500,FIT\n",
        "name,qty,Total FIT\nradio,1,2000\ngyro,4,2000\n",
        "name,FIT\nradio,2000\n\nItem,MTBF (h)\ngyro,2000000\n",
        "Subsystem,name,FIT\nComms,,\n,radio,2000\nComms total,,2000\n,gyro,500\n,Total attitude,500\n,,2500\n",
    ],
)
def test_the_headings_and_units_of_the_trade(load, text):
    assert load(text)[1] == pytest.approx({"radio": 2000, "gyro": 500})


@pytest.mark.parametrize(
    ("cells", "block"),
    [
        *((f",{text}", (4, 3, "active")) for text in ("3 of 4", "3/4", "3oo4", "3-out-of-4", "4:3", "4 for 3", "3+1")),
        ("4,3 of 4 (cold)", (4, 3, "standby")),
        ("4,N+1 hot redundancy", (4, 3, "active")),
        ("1 of 2,cold standby", (2, 1, "standby")),
        ("4,none", (4, 4, "active")),
    ],
)
def test_redundancy_in_words(load, cells, block):
    found = load(f"name,FIT,qty,redundancy\nwheel,100,{cells}\n")[0].blocks["wheel-set"]

    assert (found.count, found.need, found.spares) == block


@pytest.mark.parametrize(
    ("content", "says"),
    [
        ("name,FIT,qty,redundancy\nwheel,100,2,3 of 4\n", ":2: redundancy: '3 of 4' does not agree"),
        ("name,FIT,redundancy\nwheel,100,4 of 3\n", "only 3"),
        ("name,FIT,redundancy\nwheel,100,yes\n", "not a kind of redundancy"),
        ("name,FIT,redundancy\nwheel,100,04-Mar\n", "is a date"),
        (workbook({"A": [["name", "FIT", "redundancy"], ["a", 1, datetime(2026, 3, 4, tzinfo=UTC).date()]]}), "a date"),
        ("name,MTBF (h)\nwheel,0\n", "out of range"),
        ("name,rate (x10^6 /h)\nwheel,2\n", "no real rate"),
        ("name,FIT,Lambda (FIT),rate (FIT),rate (FIT)\nwheel,1,2,3,4\n", "two columns"),
        (
            workbook({name: [["name", "FIT"], ["wheel", 1]] for name in ("Rev A", "Rev B")}),
            r"\[Rev B\]:2.*listed twice",
        ),
    ],
    ids=range(9),
)
def test_what_is_doubtful_is_refused_at_its_row(load, content, says):
    with pytest.raises(InputError, match=says):
        load(content)


@pytest.mark.parametrize(
    ("content", "rates", "says"),
    [
        ("name,FIT\nradio,\n", {"radio": None}, "list.csv:2: 'radio' has no failure rate"),
        ("name,FIT,MTBF (h)\nradio,2000,50000\n", {"radio": 2000}, "does not agree with 'FIT'"),
        ("name,FIT\na,5\nTotal dose monitor,7\n", {"a": 5, "Total dose monitor": 7}, "read as equipment"),
        ("name,FIT\nradio,5\nRadio,7\n", {"radio": 5, "Radio": 7}, "differ only in letter case"),
        (
            workbook({"Summary": [["name", "FIT"], ["Power", 3]], "Power": [["name", "FIT"], ["a", 1], ["b", 2]]}),
            {"a": 1, "b": 2},
            "'Summary' is not read",
        ),
        (
            workbook({name: [["name", "FIT"], [name.lower(), 1], ["heater", 2]] for name in "AB"}),
            {"a": 1, "heater": 2, "b": 1, "heater (B)": 2},
            "'heater' is also at list.csv [A]:3",
        ),
    ],
    ids=range(6),
)
def test_what_is_taken_one_way_is_warned_of(load, content, rates, says):
    _, found, warnings = load(content)

    assert found == pytest.approx(rates)
    assert says in warnings


def test_the_model_adds_to_a_row_in_another_letter_case(load):
    model, rates, warnings = load("name,FIT\nGyro,500\n", "components: {gyro: {duty_cycle: 50 %}}")

    assert rates == pytest.approx({"gyro": 500})
    assert model.components["gyro"].duty_cycle == 0.5
    assert "the model's 'gyro'" in warnings


def test_an_empty_rate_cannot_meet_a_limit(assess_text):
    text = MODEL + "requirements: {limits: {reliability.survival: {min: 0.5}}}"

    assert assess_text(text, list_csv="name,FIT\nradio,5\ngyro,0\n").compliance.met
    assert assess_text(text, list_csv="name,FIT\nradio,5\ngyro,\n").compliance.met is None
