"""The `envisat` example against Table 2 of Kervarc et al. (2018)."""

import pytest

from tools.validation.mission import NETS, SOYUZ, TABLE_2, envisat


@pytest.mark.parametrize("row", [row for row in TABLE_2 if not row.difference])
def test_vega_and_arm_match_kervarc_table_2(row):
    ours = envisat(row)
    assert 100 * ours.success == pytest.approx(row.success, abs=0.05)  # printed to a tenth
    assert 100 * ours.success_by_deadline == pytest.approx(row.in_time, abs=0.05)
    assert (ours.duration.min_s, ours.duration.max_s) == (60 * row.shortest, 60 * row.longest)


@pytest.mark.parametrize("row", [row for row in TABLE_2 if row.difference])
def test_the_other_options_match_the_products_in_kervarc_section_4_2(row):
    launch = {0: 0.4, 40: 0.3, 80: 0.2}[row.slot] if row.option.startswith("vega") else 1
    capture = {NETS: 1 - 0.4**2, SOYUZ: (1 - 0.5**3) * 0.9 * 0.95}[row.difference]
    ours = envisat(row)
    assert ours.success == pytest.approx(launch * capture * (0.8 if row.option.endswith("kit") else 0.9))
    assert ours.duration.min_s == 60 * row.shortest
