"""What the comments of a MASTER spectrum state: its kind, size classes, target, orbit, dates and total."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.environment.period import decimal_year
from spacerisk.environment.readers.common import stated_orbit
from spacerisk.orbit.elements import Orbit

_NUMBER = r"(\d*\.?\d+(?:[ED][+-]?\d{1,2})?)"
_DATE = r"(\d{4})/ ?(\d\d?)/ ?(\d\d?(?:\.\d+)?)"
_MOST_CLASSES = 100_000


@dataclass(frozen=True)
class Header:
    """The comment lines of a MASTER spectrum. Whatever they do not state is None."""

    text: str

    def _numbers(self, pattern: str) -> list[list[float]]:
        found = re.finditer(pattern, self.text, re.IGNORECASE)
        return [[float(word.upper().replace("D", "E")) for word in each.groups()] for each in found]

    def says(self, pattern: str) -> bool:
        return re.search(pattern, self.text, re.IGNORECASE) is not None

    @property
    def differential(self) -> bool | None:
        """Whether the line "Spectrum:" says that a row is the flux of one class, and not a running sum."""
        found = re.search(r"Spectrum\s*:.*?(differential|cumulative)", self.text, re.IGNORECASE)
        return found[1].lower() == "differential" if found else None

    @property
    def total(self) -> float | None:
        return next((total for (total,) in self._numbers(rf"Total flux in this spectrum is\s+{_NUMBER}")), None)

    @property
    def class_edges_m(self) -> Floats | None:
        for count, low_m, high_m in self._numbers(rf"(\d+)\s+classes from\s+{_NUMBER}\s*m\s+to\s+{_NUMBER}\s*m\b"):
            if 0 < count <= _MOST_CLASSES and 0 < low_m < high_m < 1e4:
                spaced = np.geomspace if self.says(r"logarithmic class|Scale:\s*log") else np.linspace
                return spaced(low_m, high_m, int(count) + 1)
        return None

    @property
    def orbits(self) -> list[Orbit]:
        stated = self._numbers(rf"orbiting target.*?\s{_NUMBER}\s*km,\s*{_NUMBER}\s*,\s*{_NUMBER}\s*deg")
        return [orbit for elements in dict.fromkeys(map(tuple, stated)) if (orbit := stated_orbit(*elements))]

    @property
    def years(self) -> tuple[float, float] | None:
        for dates in self._numbers(rf"simulation between\s+{_DATE}\s+and\s+{_DATE}"):
            with suppress(ValueError, OverflowError):
                start, end = (
                    decimal_year(datetime(int(year), int(month), 1, tzinfo=UTC) + timedelta(days=day - 1))
                    for year, month, day in (dates[:3], dates[3:])
                )
                return (start, end) if 1957 <= start <= end < 3000 else None
        return None

    @property
    def sources(self) -> list[str]:
        """The lines under "Sources selected"."""
        found = re.search(r"Sources selected:(.*?)(?:#\s*---|\Z)", self.text, re.IGNORECASE | re.DOTALL)
        return [name for line in found[1].split("\n")[:30] if (name := line.strip("# \t"))] if found else []
