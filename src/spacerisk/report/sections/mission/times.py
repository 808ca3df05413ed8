"""Times in the unit that suits them."""

from spacerisk.constants import DAY_S, HOUR_S, YEAR_S
from spacerisk.report.words import number


def time_unit(longest_s: float) -> tuple[str, float]:
    """The unit for times up to `longest_s`, and its length in seconds."""
    for unit, size_s, from_s in (("yr", YEAR_S, YEAR_S), ("d", DAY_S, 4 * DAY_S), ("h", HOUR_S, 4 * HOUR_S)):
        if longest_s >= from_s:
            return unit, size_s
    return ("min", 60.0) if longest_s >= 60 or not longest_s else ("s", 1.0)


def time_text(time_s: float) -> str:
    unit, size_s = time_unit(time_s)
    return f"{number(time_s / size_s)} {unit}"


def span_text(shortest_s: float, longest_s: float) -> str:
    unit, size_s = time_unit(longest_s)
    if shortest_s == longest_s:
        return time_text(longest_s)
    start = number(shortest_s / size_s) if time_unit(shortest_s)[0] == unit else time_text(shortest_s)
    return f"{start} to {time_text(longest_s)}"
