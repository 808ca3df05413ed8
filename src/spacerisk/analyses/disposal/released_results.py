"""The results for released objects. Field names are the JSON keys."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True)
class ReleasedFate:
    """What becomes of one kind of released object. Times run from its release, and are of one object.

    `lifetime_yr` and `leo_yr`, the time below 2000 km, are null past 200 years. `geo_exit_yr` is the time to leave
    the GEO zone for good: null if it never enters, or has not left in 125 years.
    """

    quantity: int
    release_date: date
    perigee_km: float
    apogee_km: float
    inclination_deg: float
    area_to_mass_m2_kg: float
    lifetime_yr: float | None
    leo_yr: float | None
    geo_exit_yr: float | None
    crosses_leo: bool
    crosses_geo: bool


@dataclass(frozen=True)
class Released:
    """The objects released in normal operations.

    `count`, the longest `lifetime_yr` and the sum `object_years` are of those of 1 mm and more; the last two, of
    those that cross low orbit. `geo_exit_yr` is the longest among those of 5 mm and more that cross the GEO zone.
    """

    count: int
    crosses_leo: bool
    crosses_geo: bool
    lifetime_yr: float | None
    object_years: float | None
    geo_exit_yr: float | None
    objects: dict[str, ReleasedFate]
