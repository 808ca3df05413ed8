import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacerisk.disposal.solar import RecordedActivity, SolarCycle, days_since_1970
from spacerisk.disposal.space_weather import read_space_weather
from spacerisk.errors import InputError
from spacerisk.files.ledger import Ledger, recording
from tests.environment.samples import damaged
from tools import solar_cycle
from tools.paths import ROOT


def row(date, ap, f107, mean):
    return f"{date:<78}{ap:>4}{'':10}{999.9:6.1f}{'':14}{f107:6.1f}{mean:6.1f}{111.1:6.1f}"


SAMPLE = "\n".join(
    [
        "DATATYPE CssiSpaceWeather",
        "BEGIN OBSERVED",
        row("2030 01 01", 7, 100, 120),
        row("2030 01 02", 30, 700, 121),
        row("2030 01 03", 9, 110, 122),
        "END OBSERVED",
        row("2030 02 01", "", 140, 130),
    ]
)


def day(text):
    return np.array([days_since_1970(np.datetime64(text))])


def read(tmp_path, content):
    (path := tmp_path / "weather.txt").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_space_weather(path)


def test_celestrak_check_row_of_11_may_2024(shared):
    activity = RecordedActivity(read_space_weather(shared / "data/earth/SW-Last5Years.txt"))
    on_the_day, day_after = activity.at(day("2024-05-11T18:00")), activity.at(day("2024-05-12T01:00"))

    assert (on_the_day.ap, on_the_day.f107_mean, day_after.f107) == (271, 177.1, 213.7)


def test_the_shipped_cycle_is_what_its_tool_derives(shared):
    shipped = (ROOT / "src/spacerisk/disposal/solar_cycle.csv").read_text(encoding="utf-8")

    assert solar_cycle.table(shared / "data/earth/SW-All.txt") == shipped.strip()


def test_the_mean_cycle_averages_to_the_record_and_is_lowest_near_december_2019():
    days = day("2015-01-01") + np.arange(4030)
    f107, _, ap = SolarCycle().at(days)

    # CelesTrak's means for 1957 to 2025 are 122.71 and 12.83.
    assert (f107.mean(), ap.mean()) == pytest.approx((122.71, 12.83), rel=0.03)
    assert abs(days[f107.argmin()] - day("2019-12-15")) < 183


def test_a_radio_burst_gives_way_to_the_mean_and_gaps_to_the_cycle(tmp_path):
    activity = RecordedActivity(read(tmp_path, SAMPLE))

    assert activity.at(day("2030-01-03")).f107 == 121
    assert activity.at(day("2030-02-01")).ap == SolarCycle().at(day("2030-02-01")).ap
    assert activity.at(day("2035-01-01")) == SolarCycle().at(day("2035-01-01"))


@pytest.mark.parametrize(
    "content",
    [
        SAMPLE.replace("\n", "\r\n").encode("utf-16"),
        "DATE;AP_AVG;F10.7_OBS;F10.7_ADJ;F10.7_OBS_CENTER81\n2030-01-01;7;100,0;1;120\n2030-01-02;30;700;1;121\n"
        "2030-01-03;9;110;1;122\n2030-02-01;;140;1;130",
    ],
    ids=["utf-16", "csv"],
)
def test_other_forms_read_the_same(tmp_path, content):
    record = read(tmp_path, content)

    np.testing.assert_equal([record.f107, record.ap], [[100, 121, 110, 140], [7, 30, 9, np.nan]])


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ("2030 01 02", "2030 01 02 ", 4),
        ("2030 01 03", "2030 01 01", 5),
        ("2030 02", "2031 02", 7),
        ("120.0", " 12.0", 3),
    ],
)
def test_a_damaged_row_is_named(tmp_path, old, new, line):
    with pytest.raises(InputError, match=f"weather.txt:{line}:"):
        read(tmp_path, SAMPLE.replace(old, new))


@given(st.integers(0, len(SAMPLE)), st.integers(0, 150), st.binary(max_size=6))
def test_any_damage_gives_sound_indices_or_an_input_error(tmp_path, at, cut, junk):
    with contextlib.suppress(InputError):
        record = read(tmp_path, SAMPLE.encode()[:at] + junk + SAMPLE.encode()[at + cut :])
        assert np.isfinite(RecordedActivity(record).at(record.day)).all()


FIT = "\n".join(
    [
        "\nBEGIN MONTHLY_FIT",
        row("2030 01 03", 9, 110, 122),
        row("2030 02 01", 5, 90, 90),
        row("2030 03 01", 6, 150, 151),
        "END MONTHLY_FIT",
    ]
)


def warnings_of(tmp_path, content):
    with recording(Ledger()) as ledger:
        read(tmp_path, content)
    return "\n".join(ledger.warnings)


def test_a_monthly_fit_only_continues_the_record(tmp_path):
    assert list(read(tmp_path, SAMPLE + FIT).f107) == [100, 121, 110, 140, 150]
    assert "1 rows of MONTHLY_FIT, from line 10, are not used" in warnings_of(tmp_path, SAMPLE + FIT)


def test_cssis_file_with_a_monthly_fit_keeps_its_observed_and_daily_rows(shared, tmp_path):
    content = (shared / "data/earth/SpaceWeather-monthly-fit.txt").read_bytes()
    record = read(tmp_path, content)

    np.testing.assert_equal(record.day, np.arange(day("2019-12-25")[0], day("2020-04-07")[0]))
    assert (record.f107[0], record.f107_mean[0], record.ap[0]) == (76.5, 73.3, 3)
    assert warnings_of(tmp_path, content) == ""


TABLE = (
    "DATE,AP_AVG,F10.7_OBS,F10.7_DATA_TYPE,F10.7_OBS_CENTER81\n2030-02-01,,140,PRM,130\n2030-01-02,,99,PRM,99\n"
    "2030-01-03,9,110,PRD,122\n2030-01-02,30,105,INT,121\n2030-01-01,7,100,OBS,120\n"
)


def test_a_table_in_any_order_puts_observed_days_before_forecasts(tmp_path):
    assert list(read(tmp_path, TABLE).f107) == [100, 105, 110, 140]


@pytest.mark.parametrize(
    ("content", "says"),
    [(SAMPLE.replace("2030 01 02", "x030 01 02"), "from line 4"), (SAMPLE.split("END")[0], "may be cut short")],
)
def test_rows_that_are_lost_are_named(tmp_path, content, says):
    assert says in warnings_of(tmp_path, content)


@settings(max_examples=150)
@given(st.sampled_from([SAMPLE + FIT, TABLE]).flatmap(damaged))
def test_damaged_sections_and_tables_give_days_in_order_or_an_input_error(tmp_path, text):
    with contextlib.suppress(InputError):
        assert (np.diff(read(tmp_path, text).day) > 0).all()
