"""Open-PSA files that state units and also convert by hand, as those for programs that pass over units do."""

from math import expm1

import pytest

import spacerisk

TREE = """<opsa-mef><define-fault-tree name="t"><define-gate name="top"><basic-event name="a"/></define-gate>
<define-parameter name="fit" unit="fit"><float value="1000"/></define-parameter>
<define-parameter name="per_h" unit="hours-1"><float value="1e-6"/></define-parameter>
<define-parameter name="per_yr" unit="years-1"><float value="0.00876"/></define-parameter>
<define-parameter name="mtbf" unit="years"><float value="114.155"/></define-parameter>
<define-parameter name="year" unit="years"><float value="1"/></define-parameter>
<define-parameter name="rate" unit="{unit}">{rate}</define-parameter>
<define-basic-event name="a"><exponential><parameter name="rate"/>{time}</exponential></define-basic-event>
</define-fault-tree></opsa-mef>"""
MISSION = "<system-mission-time/>"


def of(tag, *arguments):
    each = (
        a if "<" in str(a) else f'<parameter name="{a}"/>' if isinstance(a, str) else f'<float value="{a}"/>'
        for a in arguments
    )
    return f"<{tag}>{''.join(each)}</{tag}>"


@pytest.mark.parametrize(
    ("unit", "rate", "time", "is_by_hand"),
    [
        ("hours-1", of("mul", "fit", 1e-9), MISSION, True),
        ("", of("div", "fit", 1e9), MISSION, True),
        ("", of("mul", 0.5, of("add", of("mul", 1e-9, "fit"), "per_h")), MISSION, True),
        ("hours-1", of("div", 1, of("mul", "mtbf", 8760)), MISSION, True),
        ("hours-1", of("div", of("div", "per_yr", 365), 24), MISSION, True),
        ("", '<float value="1e-6"/>', of("mul", "year", 8760), True),
        ("years-1", of("mul", "per_h", 8760), '<parameter name="year"/>', True),
        ("fit", of("mul", "per_h", 1e9), MISSION, True),
        ("", of("mul", "fit", 4, 0.25), MISSION, False),
        ("hours-1", of("div", 1, "mtbf"), MISSION, False),
    ],
)
def test_a_unit_is_converted_once(tmp_path, unit, rate, time, is_by_hand):
    (tmp_path / "t.xml").write_text(TREE.format(unit=unit, rate=rate, time=time), encoding="utf-8")

    results = spacerisk.assess(spacerisk.load(tmp_path / "t.xml")).to_dict()

    # 1e-6 an hour for a year, whose 8,760 or 8,766 h differ by 0.07 %.
    assert results["reliability"]["failure_probability"] == pytest.approx(-expm1(-8760e-6), rel=1e-3)
    assert ("change of unit" in " ".join(results["warnings"])) == is_by_hand
