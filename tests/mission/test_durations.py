"""The operators' arithmetic against enumeration of pairs of outcomes."""

from collections import defaultdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacerisk.mission import durations
from spacerisk.mission.behaviours import Behaviours
from spacerisk.mission.functions import Schedule, Window
from spacerisk.mission.propagation import Propagation
from spacerisk.mission.values import Numbers

# When the pair ends, from the durations f and g of two successes and the delay d; None if the relation fails.
ENDS = {
    "meets": lambda f, g, d: f + g,
    "before": lambda f, g, d: f + d + g,
    "equals": lambda f, g, d: g if f == g else None,
    "starts": lambda f, g, d: g if f <= g else None,
    "finishes": lambda f, g, d: g if d + f == g else None,
    "during": lambda f, g, d: g if d + f <= g else None,
    "overlaps": lambda f, g, d: d + g if d <= f <= d + g else None,
    "all": lambda f, g, d: max(f, g),
}
steps = st.integers(0, 8) | st.sampled_from([100_000, 3_000_000])
tables = st.dictionaries(steps, st.floats(0.01, 0.2), min_size=1, max_size=5)


def evaluated(behaviour, request=0):
    _, found, chances = Propagation(np.array([request]), Numbers([], 1, None)).of(behaviour).entries()
    assert np.all(np.diff(found) > 0)
    return {step: chance for step, chance in zip(found.tolist(), chances, strict=True) if chance}


@given(st.sampled_from([*ENDS, "any"]), tables, tables, st.integers(0, 4))
def test_operators_match_enumeration(operator, f, g, delay):
    delay *= operator in ("before", "finishes", "during", "overlaps")
    expected = defaultdict(float)
    for a, p in [*f.items(), (None, 1 - sum(f.values()))]:
        for b, q in [*g.items(), (None, 1 - sum(g.values()))]:
            if operator == "any":
                end = min((step for step in (a, b) if step is not None), default=None)
            else:
                end = None if None in (a, b) else ENDS[operator](a, b, delay)
            if end is not None and p * q > 1e-14:
                expected[end] += p * q
    made = Behaviours()
    behaviour = made.relate(operator, made.elementary(tuple(f.items())), made.elementary(tuple(g.items())), delay)
    assert evaluated(behaviour) == pytest.approx(dict(expected), abs=1e-14)


@given(tables, st.integers(1, 6), st.integers(1, 9))
def test_retry_is_geometric(f, attempts, timeout):
    counted = {step: chance for step, chance in f.items() if step <= timeout}
    expected = defaultdict(float)
    for attempt in range(attempts):
        for step, chance in counted.items():
            expected[attempt * timeout + step] += (1 - sum(counted.values())) ** attempt * chance
    made = Behaviours()
    behaviour = made.retry(made.elementary(tuple(f.items())), attempts, timeout)
    assert evaluated(behaviour) == pytest.approx(dict(expected), abs=1e-14)


def test_rounding_does_not_lengthen_a_certain_function():
    made = Behaviours()
    certain = made.elementary(((1, 0.7), (2, 0.2), (3, 0.1)))  # adds up to just under 1 in floats
    assert max(evaluated(made.relate("any", certain, made.elementary(((9, 1.0),))))) == 3


@pytest.mark.parametrize(
    ("every", "wait", "expected"),
    [
        (None, False, [None, None, 1, 1, None, 5, None, None, None, None]),
        (None, True, [3, 2, 1, 1, 6, 5, None, None, None, None]),
        (6, False, [None, None, 1, 1, None, 5, None, None, 1, 1]),
        (6, True, [3, 2, 1, 1, 6, 5, 3, 2, 1, 1]),
    ],
)
def test_windows_include_their_start_and_not_their_end(every, wait, expected):
    schedule = Schedule((Window(2, 4, ((1, 1.0),)), Window(5, 6, ((5, 1.0),))), every, wait)
    found = durations.elementary(schedule, np.arange(10))
    assert [time if ok else None for ok, time in zip(found.success(), found.moment(), strict=True)] == expected
