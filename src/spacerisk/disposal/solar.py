"""Solar and geomagnetic activity against time, as NRLMSISE-00 takes it."""

from dataclasses import dataclass
from datetime import datetime
from functools import cache
from importlib.resources import files
from typing import Literal, NamedTuple, Protocol

import numpy as np

from spacerisk.arguments import non_negative, positive
from spacerisk.arrays import Floats
from spacerisk.constants import DAY_S

Level = Literal["low", "mean", "high"]
LEVELS: tuple[Level, ...] = ("low", "mean", "high")

# Cycle 25 began in December 2019, and the five cycles before it took 55 years and 2 months.
CYCLE_START_DAY = 18245.0
CYCLE_DAYS = 4029.8


class Indices(NamedTuple):
    """F10.7 of the day before and its centred 81-day mean, in solar flux units at the Earth; daily Ap."""

    f107: Floats
    f107_mean: Floats
    ap: Floats


class SolarActivity(Protocol):
    def at(self, day: Floats) -> Indices:
        """The indices at each time, in days since 1970-01-01 UTC."""


def days_since_1970(date: datetime | np.datetime64) -> float:
    """The time scale of this package. A date with no zone is UTC."""
    if isinstance(date, datetime):
        if date.tzinfo is not None:
            return date.timestamp() / DAY_S
        date = np.datetime64(date)
    return float((date - np.datetime64("1970-01-01")) / np.timedelta64(1, "D"))


@dataclass(frozen=True)
class ConstantActivity:
    """Solar and geomagnetic activity that never changes.

    Parameters
    ----------
    f107 : float
        F10.7, in solar flux units.
    ap : float
        Daily Ap.
    """

    f107: float
    ap: float

    def __post_init__(self) -> None:
        positive("f107", self.f107)
        non_negative("ap", self.ap)

    def at(self, day: Floats) -> Indices:
        f107 = np.full(day.shape, float(self.f107))
        return Indices(f107, f107, np.full(day.shape, float(self.ap)))


@cache
def _cycle_table() -> Floats:
    text = files(__package__).joinpath("solar_cycle.csv").read_text(encoding="utf-8")
    table = np.loadtxt(text.splitlines(), delimiter=",", unpack=True)
    # Wrapped once here, since `np.interp` with a period sorts its table at every call.
    wrapped = np.hstack([table[:, -1:], table, table[:, :1]])
    wrapped[0, [0, -1]] += (-1.0, 1.0)
    return wrapped


@dataclass(frozen=True)
class SolarCycle:
    """The solar cycle, from cycles 20 to 24, repeated every 11.03 years from December 2019.

    Parameters
    ----------
    level : {"mean", "low", "high"}
        The mean, the lowest or the highest of those cycles at each phase.
    """

    level: Level = "mean"

    def at(self, day: Floats) -> Indices:
        table, column = _cycle_table(), LEVELS.index(self.level)
        phase = (day - CYCLE_START_DAY) / CYCLE_DAYS % 1.0
        f107 = np.interp(phase, table[0], table[1 + column])
        return Indices(f107, f107, np.interp(phase, table[0], table[4 + column]))


@dataclass(frozen=True)
class SpaceWeather:
    """A record of observed and forecast days. `ap` is NaN in rows that give none."""

    day: Floats
    f107: Floats
    f107_mean: Floats
    ap: Floats


@dataclass(frozen=True)
class RecordedActivity:
    """Solar and geomagnetic activity from a record of observed and forecast days.

    Parameters
    ----------
    record : SpaceWeather
        From `read_space_weather`.
    beyond : SolarCycle
        Used before the record, after it, and wherever it has no Ap.
    """

    record: SpaceWeather
    beyond: SolarCycle = SolarCycle()

    def at(self, day: Floats) -> Indices:
        record, cycle = self.record, self.beyond.at(day)
        today = np.floor(day)
        covered = (today >= record.day[0]) & (today <= record.day[-1])
        f107 = np.interp(today - 1, record.day, record.f107)
        mean = np.interp(today, record.day, record.f107_mean)
        ap = np.interp(today, record.day, record.ap)
        return Indices(
            np.where(covered, f107, cycle.f107),
            np.where(covered, mean, cycle.f107_mean),
            np.where(covered & np.isfinite(ap), ap, cycle.ap),
        )
