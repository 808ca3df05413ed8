import math
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacerisk.errors import InputError
from spacerisk.files import parse_date, parse_number


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0,5", 0.5),
        ("0,500", 0.5),
        ("1.500", 1.5),
        ("1 500", 1500),
        ("1\u00a0500,25", 1500.25),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1,234,567", 1234567),
        ("1'500", 1500),
        ("−2,5E-03", -0.0025),
        ("1.5D+02", 150),
        ("１２", 12),
    ],
)
def test_numbers_as_people_write_them(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize("text", ["", "nan", "inf", "1e999", "1_000", "10²", "1,2,3", "12 kg"])
def test_what_is_no_number_is_refused(text):
    with pytest.raises(InputError, match="not a number"):
        parse_number(text)


def test_a_lone_comma_before_three_digits_needs_the_files_decimal_mark():
    assert parse_number("1,500", decimal_mark=",") == 1.5
    with pytest.raises(InputError, match=r"ambiguous(.|\n)*1500 or 1\.5"):
        parse_number("1,500")


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_float_comes_back_from_its_text(value):
    assert parse_number(repr(value)) == value


@pytest.mark.parametrize(
    "text",
    [
        "2027-03-14",
        "2027/3/14",
        "14.03.2027",
        "3/14/2027",
        "14 Mar 2027",
        "March 14th, 2027",
        "14-MAR-2027",
        "20270314",
    ],
)
def test_dates_as_people_write_them(text):
    assert parse_date(text) == datetime(2027, 3, 14, tzinfo=UTC)


@pytest.mark.parametrize(
    "text", ["2027-03-14T15:30:00Z", "2027-03-14 17:30+02:00", "3/14/2027 3:30 PM", "2027-03-14 15:30 UTC"]
)
def test_times_become_utc(text):
    assert parse_date(text) == datetime(2027, 3, 14, 15, 30, tzinfo=UTC)


def test_a_date_that_reads_both_ways_is_refused():
    assert parse_date("03/04/2027", day_first=True).month == 4
    with pytest.raises(InputError, match="ambiguous"):
        parse_date("03/04/2027")


@given(st.text("0123456789-/.,: +eTZmarpd", max_size=22))
def test_damaged_text_gives_a_value_or_an_input_error(text):
    for parse, sound in ((parse_number, math.isfinite), (parse_date, lambda date: date.tzinfo is UTC)):
        try:
            value = parse(text)
        except InputError:
            continue
        assert sound(value)
