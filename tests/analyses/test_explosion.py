"""The probability of an explosion from the reliability logic, against closed forms."""

import math

import docx
import pytest
from docx.oxml.ns import qn

import spacerisk

HOURS = 2 * 8766
RULE = "IF tank OR (charger AND cutoff) THEN burst"


def model(*, tank=None, rules=(RULE,), declared=None, **reliability):
    return spacerisk.Model(
        format=1,
        spacecraft={"mass": "4 kg", "cross_section": "0.08 m2"},
        phases=[{"start": "2030-06-01", "duration": "2 yr", "orbit": {"altitude": "500 km", "inclination": "52 deg"}}],
        environment={"debris": "none", "meteoroids": "none"},
        components={
            "tank": {"failure_rate": "10 FIT"} if tank is None else tank,
            "charger": {"failure_rate": "900 FIT"},
            "cutoff": {"failure_probability": 0.01},
        },
        rules=list(rules),
        reliability={"explosion": "burst"} | reliability,
        disposal={"perigee": "300 km"},
        requirements={"standards": ["nasa-8719", "iso-24113"], "declared": declared or {}},
        advice=False,
    )


def assess(**keys):
    return spacerisk.assess(model(**keys), threads=1)


def verdicts(results, *clauses):
    found = {row.clause: row.verdict for row in results.compliance.clauses}
    return {found[clause] for clause in clauses}


def expected(tank_fit):
    return 1 - math.exp(-tank_fit * 1e-9 * HOURS) * (1 - 0.01 * -math.expm1(-900e-9 * HOURS))


@pytest.mark.parametrize(("fit", "verdict"), [(10, "met"), (60, "missed")])
def test_the_whole_mission_is_judged_however_short_the_horizon(fit, verdict):
    results = assess(tank={"failure_rate": f"{fit} FIT"}, horizon="1 d")

    assert results["disposal.explosion.probability"] == pytest.approx(expected(fit), rel=1e-9)
    assert verdicts(results, "4.4-1", "6.2.2.1") == {verdict}


def test_a_cause_with_no_rate_bars_the_pass():
    assert verdicts(assess(tank={}), "4.4-1", "6.2.2.1") == {"not assessed"}


def test_not_exploding_is_not_a_successful_disposal():
    alone = assess()
    beside = assess(rules=[RULE, "IF charger THEN stranded"])

    assert (alone.disposal.success, alone.reliability.decision) == (None, None)
    assert verdicts(alone, "4.6-4") == {"not assessed"}
    assert beside["disposal.success.without_impacts"] == pytest.approx(math.exp(-900e-9 * HOURS))


def test_a_gate_whose_basic_event_has_no_probability_gives_no_figure(tmp_path):
    (tree := tmp_path / "tree.xml").write_text(
        '<opsa-mef><define-fault-tree name="t"><define-gate name="burst"><or><basic-event name="a"/>'
        '<basic-event name="b"/></or></define-gate><define-basic-event name="a"><float value="1e-5"/>'
        '</define-basic-event><define-basic-event name="b"/></define-fault-tree></opsa-mef>',
        encoding="utf-8",
    )
    results = assess(rules=(), open_psa=str(tree))

    assert results.disposal.explosion is None
    assert verdicts(results, "4.4-1") == {"not assessed"}


@pytest.mark.parametrize(
    ("keys", "words"),
    [({"explosion": "bursts"}, "burst"), ({"declared": {"explosion_probability": 0.1}}, "already gives")],
)
def test_an_unknown_event_or_a_second_figure_is_refused(keys, words):
    with pytest.raises(spacerisk.InputError, match=words):
        spacerisk.check(model(**keys))


@pytest.mark.parametrize("kind", ["odar", "fcc", "esa"])
def test_a_filing_prints_the_figure_with_its_logic_and_asks_for_no_other(tmp_path, kind):
    filing = assess().filing(kind, tmp_path / "filing.docx")

    text = "".join(each.text or "" for each in docx.Document(filing.path).element.body.iter(qn("w:t")))
    assert f"From on-board causes{expected(10) * 1e4:.2f}e−4" in text
    assert "THEN burst" in text
    assert not [blank for blank in filing.blanks if "explosion" in blank.key]
