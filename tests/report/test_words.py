import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacerisk.report.words import listed, number, percent, probability


@pytest.mark.parametrize(
    ("words", "value", "text"),
    [
        (number, 45059.2, "45,100"),
        (number, 0.012345, "0.0123"),
        (number, 8.2729e-5, "8.27e-5"),
        (number, 999.9, "1,000"),
        (number, 0.0, "0"),
        (probability, 0.70415, "0.704"),
        (probability, 0.9995109, "0.99951"),
        (probability, 1 - 2e-9, "1 − 2e-9"),
        (percent, 0.6123, "61 %"),
        (percent, 0.9995, "99.95 %"),
        (percent, 1.0, "100 %"),
        (listed, "abc", "a, b and c"),
        (listed, "abcdefg", "a, b, c, d and 3 more"),
    ],
)
def test_figures_keep_only_the_digits_that_they_deserve(words, value, text):
    assert words(value) == text


@given(st.floats(1e-12, 1 - 1e-12))
def test_what_is_uncertain_never_reads_as_certain(value):
    assert probability(value) not in ("0", "1", "1.0", "1.00")
    assert percent(value) not in ("0 %", "100 %", "100.0 %")
