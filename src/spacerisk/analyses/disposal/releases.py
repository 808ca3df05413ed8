"""When and where an object may be released: as the model states, or anywhere that the spacecraft flies."""

import math
from dataclasses import replace

import numpy as np

from spacerisk.analyses.disposal import inputs
from spacerisk.analyses.run import Run
from spacerisk.analyses.tracks import Track, tracks
from spacerisk.constants import DAY_S, YEAR_S
from spacerisk.disposal.decay import OrbitState
from spacerisk.disposal.lifetime import is_low
from spacerisk.disposal.solar import days_since_1970
from spacerisk.model.released import ReleasedObject

_CYCLE_DAYS, _DATES_IN_A_CYCLE = 11 * YEAR_S / DAY_S, 8
_SLACK_DAYS = 31.0  # a release date is often known to the month only


def release_orbits(run: Run, name: str, given: ReleasedObject) -> list[OrbitState]:
    """The orbits, with their dates, among which the worst is to be judged. A date and an orbit leave just one."""
    flown = [track for track in tracks(run) if track.states]
    dated = flown[0].phase.start is not None
    if given.date is not None:
        day = days_since_1970(given.date)
        if dated and day < flown[0].states[0].day - _SLACK_DAYS:
            text = "This is before the spacecraft's first phase in orbit: check the date."
            run.warn(text, key=("disposal", "released", name, "date"), bears_on="disposal.released")
        if given.orbit:
            return [OrbitState.of(given.orbit.resolved(given.date), given.date)]
        if dated:
            track = next((each for each in reversed(flown) if each.states[0].day <= day), flown[0])
            return [_on(track, day)]
        return _distinct([_moved(each, day) for track in flown for each in (track.states[0], track.states[-1])])
    found = []
    for track in flown:
        first, last = track.states[0].day, track.states[-1].day
        start = _stated(given, first) or track.states[0]
        # The solar cycle decides a lifetime in low orbit. Higher up, the phase's ends are enough.
        follows_sun = is_low(start) and inputs.settings(run.model).solar_activity.f107 is None
        days = [*_dates(first, last if dated else math.inf), last] if follows_sun else [first, last]
        found += [_stated(given, day) or _on(track, day) for day in days]
    return _distinct(found)


def _dates(first: float, last: float) -> list[float]:
    step = _CYCLE_DAYS / _DATES_IN_A_CYCLE
    return np.arange(first, min(last, first + _CYCLE_DAYS - step / 2), step).tolist()


def _stated(given: ReleasedObject, day: float) -> OrbitState | None:
    date = inputs.date_of(day)
    return OrbitState.of(given.orbit.resolved(date), date) if given.orbit else None


def _on(track: Track, day: float) -> OrbitState:
    """The spacecraft's orbit on that day, or at the nearer end of its track."""
    days, *columns = np.array([(s.day, s.perigee_m, s.apogee_m, s.inclination_rad) for s in track.states]).T
    perigee_m, apogee_m, inclination_rad = (float(np.interp(day, days, column)) for column in columns)
    nearest = _moved(track.states[int(np.abs(days - day).argmin())], day)
    return replace(nearest, perigee_m=perigee_m, apogee_m=apogee_m, inclination_rad=inclination_rad)


def _moved(state: OrbitState, day: float) -> OrbitState:
    """The same orbit on another day, on which its angles are not known."""
    return state if abs(state.day - day) < 1e-6 else replace(state, day=day, node_rad=None, perigee_argument_rad=None)


def _distinct(states: list[OrbitState]) -> list[OrbitState]:
    return list(dict.fromkeys(states))
