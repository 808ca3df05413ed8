"""CCSDS Orbit Ephemeris Messages (502.0-B-3): the mean orbit of the state nearest to a date."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cached_property
from typing import NamedTuple

from spacerisk.errors import InputError
from spacerisk.files.ccsds import FETCH_AGAIN, HEADER_KEYS, Block, Message
from spacerisk.orbit.elements import Orbit
from spacerisk.orbit.orbit_messages import METADATA_KEYS, about, identified, unused
from spacerisk.orbit.osculating import converted
from spacerisk.orbit.reference_systems import check_centre, frame_of, inertial_state, utc, written_state
from spacerisk.orbit.theories import ElementSet, catalogue_number

_KNOWN = (
    *METADATA_KEYS,
    *("START_TIME", "STOP_TIME", "USEABLE_START_TIME", "USEABLE_STOP_TIME", "INTERPOLATION", "INTERPOLATION_DEGREE"),
)
_SURVEYED = 20  # states converted to see whether the orbit changes along the file
_SAME_ORBIT_M, _SAME_PLANE_DEG = 5e3, 0.1


class _State(NamedTuple):
    epoch: datetime
    metadata: Block
    values: Block

    def mean(self) -> tuple[Orbit, str]:
        with about(replace(self.metadata, line=self.values.line)):
            return converted(*inertial_state(self.metadata, self.values, self.epoch), self.epoch)


@dataclass
class Ephemeris:
    """One object's usable states, from every segment."""

    number: str
    name: str
    designator: str
    segments: list[list[_State]] = field(default_factory=list, repr=False)
    notes: list[str] = field(default_factory=list)
    _found: dict[datetime | None, ElementSet] = field(default_factory=dict, repr=False)

    def at(self, date: datetime | None) -> ElementSet:
        """The mean elements of the state nearest to the date, or of the first state.

        Where two segments meet, the later one is taken: it holds the orbit after a manoeuvre.
        """
        if date not in self._found:
            self._found[date] = self._nearest(date)
        return self._found[date]

    def _nearest(self, date: datetime | None) -> ElementSet:
        states = [state for segment in reversed(self.segments) for state in segment]
        when = date or min(state.epoch for state in states)
        state = min(states, key=lambda each: abs(each.epoch - when))
        orbit, said = state.mean()
        which = f"nearest to {when:%Y-%m-%d %H:%M}" if date else "first"
        note = f"an OEM is osculating, and of its {len(states)} states the one {which} is used. {said}"
        return identified(ElementSet(orbit, ""), state.metadata, note, *self._changes, *self.notes)

    @cached_property
    def _changes(self) -> list[str]:
        """A note if the other states are on another orbit, after a manoeuvre or by decay."""
        states = [state for segment in self.segments for state in segment]
        ends = [end for segment in self.segments for end in (segment[0], segment[-1])]
        picked, orbits = [*_spread(states), *_spread(ends)], []
        for state in picked:
            with suppress(InputError):
                orbits.append(state.mean()[0])
        notes = ["some of its states are not in orbit."] if len(orbits) < len(picked) else []
        low_m, high_m = [each.perigee_altitude_m for each in orbits], [each.apogee_altitude_m for each in orbits]
        tilt_deg = [math.degrees(each.inclination_rad) for each in orbits]
        slack = zip((low_m, high_m, tilt_deg), (_SAME_ORBIT_M, _SAME_ORBIT_M, _SAME_PLANE_DEG), strict=True)
        if orbits and any(max(values) - min(values) > most for values, most in slack):
            notes.append(
                f"the mean orbit changes along the OEM: its perigee from {min(low_m) / 1e3:.0f} to "
                f"{max(low_m) / 1e3:.0f} km, its apogee from {min(high_m) / 1e3:.0f} to {max(high_m) / 1e3:.0f} km and "
                f"its inclination from {min(tilt_deg):.2f} to {max(tilt_deg):.2f} deg. To follow it, give the file "
                "again in each later phase, or as `final_orbit`."
            )
        return notes


def ephemerides(messages: Sequence[Message]) -> list[Ephemeris]:
    """One for each object that the OEMs describe."""
    found: dict[str, Ephemeris] = {}
    for message in messages:
        if not message.segments or message.main.states:
            fix = "Put META_START, the frame and the time system, and META_STOP before the states."
            raise InputError("the OEM has no metadata", fix=fix, line=message.main.line)
        for metadata in message.segments:
            name, designator = metadata.text("OBJECT_NAME"), metadata.text("OBJECT_ID")
            new = Ephemeris(catalogue_number(metadata.text("NORAD_CAT_ID")), name, designator)
            ephemeris = found.setdefault(name or designator, new)
            with about(metadata):
                ephemeris.segments.append(_usable_states(metadata, ephemeris.notes))
                ephemeris.notes += [*unused(message.main, HEADER_KEYS), *unused(metadata, _KNOWN)]
    return list(found.values())


def _usable_states(metadata: Block, notes: list[str]) -> list[_State]:
    check_centre(metadata)
    frame_of(metadata)
    dates = [state.date("EPOCH") for state in metadata.states]
    for state in metadata.states:
        written_state(state)  # a damaged state is named, even if it is not the one used
    first, last = (
        metadata.date(key) if key in metadata else None for key in ("USEABLE_START_TIME", "USEABLE_STOP_TIME")
    )
    pairs = list(zip(dates, metadata.states, strict=True))
    # A short usable span can lie between two states.
    usable = [pair for pair in pairs if (first or pair[0]) <= pair[0] <= (last or pair[0])] or pairs
    if not usable:
        raise InputError("this segment of the OEM has no states", fix=FETCH_AGAIN)
    if "STOP_TIME" in metadata:
        step = (max(dates) - min(dates)) / max(len(dates) - 1, 1)
        if metadata.date("STOP_TIME") - max(dates) > max(step, timedelta(seconds=1)):
            stop = metadata.text("STOP_TIME")
            notes.append(
                f"its states end at {max(dates):%Y-%m-%d %H:%M}, before STOP_TIME {stop}: it may be cut short."
            )
    return [_State(utc(metadata, date), metadata, state) for date, state in usable]


def _spread(states: Sequence[_State]) -> Iterator[_State]:
    """A few of the states, evenly spaced, with the first and the last."""
    return (states[index] for index in {round(k * (len(states) - 1) / (_SURVEYED - 1)) for k in range(_SURVEYED)})
