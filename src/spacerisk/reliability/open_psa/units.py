"""The units of Open-PSA values. The format lists them and gives no rules, so the rules in `expressions` are ours."""

import math
from dataclasses import dataclass
from itertools import combinations

from spacerisk.constants import HOUR_S, YEAR_S
from spacerisk.names import suggest
from spacerisk.reliability.open_psa.document import Element

YEAR_H = YEAR_S / HOUR_S


@dataclass(frozen=True)
class Unit:
    """A value in the unit, times `scale`, is in hours to the `power`. `clock_h` is the hour or year it counts in.

    `factors` are the bare numbers that the value was multiplied by, among which may be a conversion made by hand.
    """

    power: float
    scale: float = 1.0
    clock_h: float = 1.0
    factors: tuple[float, ...] = ()

    def __mul__(self, other: "Unit") -> "Unit":
        return Unit(
            self.power + other.power,
            self.scale * other.scale,
            max(self.clock_h, other.clock_h),
            (*self.factors, *other.factors)[-8:],
        )

    def __pow__(self, exponent: float) -> "Unit":
        factors = tuple(each**exponent for each in self.factors if 1e-12 < each < 1e12)
        return Unit(self.power * exponent, self.scale**exponent, self.clock_h, factors)

    def has_factor(self, conversion: float) -> bool:
        """Whether the value was multiplied by this conversion already. A year of 8,760 h counts as one of 8,766 h."""
        held = (*self.factors, *map(math.prod, combinations(self.factors, 2)))  # 365 times 24
        return not 0.5 < conversion < 2 and any(math.isclose(each, conversion, rel_tol=1e-3) for each in held)


HOURS = Unit(1)
_UNITS = {
    "hours": HOURS,
    "hours-1": Unit(-1),
    "years": Unit(1, YEAR_H, YEAR_H),
    "years-1": Unit(-1, 1 / YEAR_H, YEAR_H),
    "fit": Unit(-1, 1e-9),
    **dict.fromkeys(("bool", "int", "float", "demands", "")),
}


def unit_of(element: Element) -> Unit | None:
    """The unit of time or of rate that an element states, if any."""
    if (name := element.attributes.get("unit", "").lower()) not in _UNITS:
        raise element.error(f"'{name[:40]}' is not a unit of the format", suggest(name, list(filter(None, _UNITS))))
    return _UNITS[name]
