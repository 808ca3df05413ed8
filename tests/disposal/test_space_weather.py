import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacerisk.disposal.solar import RecordedActivity, SolarCycle, days_since_1970
from spacerisk.disposal.space_weather import read_space_weather
from spacerisk.errors import InputError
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
