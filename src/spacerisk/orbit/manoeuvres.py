"""An OPM's manoeuvres: the state is flown through those that end before the date that is asked for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.constants import DAY_S, MU_EARTH_M3_S2, R_EARTH_M
from spacerisk.errors import InputError
from spacerisk.files.ccsds import Block
from spacerisk.orbit import ephemeris
from spacerisk.orbit.mean_elements import perturbation_m_s2
from spacerisk.orbit.osculating import converted
from spacerisk.orbit.reference_systems import axes_of, known_frame, utc
from spacerisk.orbit.theories import ElementSet

_DELTA_V = ("MAN_DV_1", "MAN_DV_2", "MAN_DV_3")
_RADIAL_FIRST = ("RTN", "RSW", "RIC", "QSW", "UVW")
_LONGEST_S = 10 * DAY_S  # the flight has no drag, so the place of a later burn on its orbit is not known (our choice)
_ADVICE = "Give the orbit after them as a phase of its own, or as `final_orbit`."


@dataclass(frozen=True, eq=False)
class Manoeuvre:
    """A burn, with its change of velocity along the axes of `frame`."""

    ignition: datetime
    duration_s: float
    frame: str
    delta_v_m_s: Floats

    @classmethod
    def of(cls, burn: Block, metadata: Block) -> "Manoeuvre":
        duration_s = burn.number("MAN_DURATION", "s") if "MAN_DURATION" in burn else 0.0
        if not 0 <= duration_s < 1e9:
            raise burn.error("MAN_DURATION", f"{duration_s:g} s is out of range", "Give seconds, or 0 for an impulse.")
        delta_v_m_s = [1e3 * burn.number(key, "km/s") for key in _DELTA_V]
        if not math.hypot(*delta_v_m_s) < 2e4:
            raise burn.error("MAN_DV_1", "the burn is over 20 km/s", "With no unit in brackets, give it in km/s.")
        frame = burn.text("MAN_REF_FRAME").upper().removesuffix("_ROTATING").removesuffix("_INERTIAL")
        # Axes that are held at ignition are not modelled; for an impulse they are the same.
        is_held = duration_s > 0 and burn.text("MAN_REF_FRAME").upper().endswith("_INERTIAL")
        frame = burn.text("MAN_REF_FRAME") if is_held else frame
        return cls(utc(metadata, burn.date("MAN_EPOCH_IGNITION")), duration_s, frame, np.array(delta_v_m_s))

    def __str__(self) -> str:
        return f"{np.linalg.norm(self.delta_v_m_s):.4g} m/s at {self.ignition:%Y-%m-%dT%H:%M:%S}"

    @property
    def end(self) -> datetime:
        return self.ignition + timedelta(seconds=self.duration_s)

    @property
    def has_known_frame(self) -> bool:
        return self.frame in (*_RADIAL_FIRST, "TNW", "VNC", "VNB") or known_frame(self.frame) is not None

    def in_j2000(self, state: Floats) -> Floats:
        """The change of velocity, for a spacecraft at this position and velocity."""
        if frame := known_frame(self.frame):
            return self.delta_v_m_s @ axes_of(frame, self.ignition)
        radial, along, normal = (v / np.linalg.norm(v) for v in (state[:3], state[3:], np.cross(state[:3], state[3:])))
        if self.frame in _RADIAL_FIRST:
            axes = radial, np.cross(normal, radial), normal
        elif self.frame == "TNW":
            axes = along, np.cross(normal, along), normal
        else:
            axes = along, normal, np.cross(along, normal)
        return self.delta_v_m_s @ np.array(axes)


@dataclass
class ManoeuvringOrbit:
    """The orbit of an OPM's epoch, its state there in J2000 (None if it gives only elements), and its burns."""

    before: ElementSet
    epoch: datetime
    state: Floats | None
    burns: Sequence[Manoeuvre]
    _found: dict[int, tuple[ElementSet, str]] = field(default_factory=dict, repr=False)

    @property
    def number(self) -> str:
        return self.before.number

    @property
    def name(self) -> str:
        return self.before.name

    @property
    def designator(self) -> str:
        return self.before.designator

    def at(self, date: datetime | None) -> ElementSet:
        """The mean elements after the burns that have ended by the date. With no date, those of the epoch."""
        burns = sorted(self.burns, key=lambda each: each.ignition)
        notes = []
        if past := [each for each in burns if each.ignition < self.epoch]:
            notes.append(f"its state is taken to hold the manoeuvres before its EPOCH ({_named(past)}).")
        planned, due = burns[len(past) :], list[Manoeuvre]()
        obstacle = ""
        for burn in planned:
            if date is None or burn.end > date:
                obstacle = f"they end after {date or self.epoch:%Y-%m-%d %H:%M}"
            obstacle = obstacle or self._obstacle(burn, due[-1].end if due else self.epoch)
            if obstacle:
                notes.append(f"these manoeuvres are not applied ({_named(planned[len(due) :])}): {obstacle}. {_ADVICE}")
                break
            due.append(burn)
        found = self.before
        if due:
            if len(due) not in self._found:
                self._found[len(due)] = self._after(due)
            found, said = self._found[len(due)]
            notes.insert(0, f"its manoeuvres are applied ({_named(due)}), after a flight without drag. {said}")
        return replace(found, notes=(*self.before.notes, *notes))

    def _obstacle(self, burn: Manoeuvre, free_from: datetime) -> str:
        if self.state is None:
            return "the OPM has no position and velocity"
        if not burn.has_known_frame:
            return f"MAN_REF_FRAME is '{burn.frame[:40]}', and not RTN, RSW, TNW, VNC or a frame of REF_FRAME"
        if burn.ignition < free_from:
            return "one starts before another ends"
        if (burn.end - self.epoch).total_seconds() > _LONGEST_S:
            return "they end over 10 days after EPOCH, when the place on the orbit is no longer known"
        return ""

    def _after(self, burns: Sequence[Manoeuvre]) -> tuple[ElementSet, str]:
        state, now = np.array(self.state), self.epoch
        for burn in burns:
            state = _flown(state, now, (burn.ignition - now).total_seconds())
            if burn.duration_s < 1e-3:
                state[3:] += burn.in_j2000(state)
            else:
                state = _flown(state, burn.ignition, burn.duration_s, burn)
            now = burn.end
        try:
            orbit, said = converted(state[:3], state[3:], now)
        except InputError as error:
            fix = "Check MAN_DV, which is in km/s. Leave out a burn that ends the mission, and state it under disposal."
            raise InputError(f"after its manoeuvres, {error.problems[0].cause}", fix=fix) from None
        return replace(self.before, orbit=orbit), said


def _flown(state: Floats, start: datetime, span_s: float, burn: Manoeuvre | None = None) -> Floats:
    """The state so long after, under J2, the Sun, the Moon and any burn, whose acceleration is even."""
    from scipy.integrate import solve_ivp

    def rates(time_s: float, now: Floats, bodies: Floats) -> Floats:
        radius_m = float(np.linalg.norm(now[:3]))
        if radius_m < 0.99 * R_EARTH_M:
            raise InputError("its manoeuvres take it into the ground", fix="Check MAN_DV, which is in km/s.")
        force = perturbation_m_s2(now[None, :3], bodies, np.array([time_s]))[0] - MU_EARTH_M3_S2 * now[:3] / radius_m**3
        return np.concatenate([now[3:], force + (burn.in_j2000(now) / span_s if burn else 0.0)])

    legs = math.ceil(span_s / (DAY_S / 4))  # the Moon moves on a straight line within a leg
    for leg in range(legs):
        bodies = ephemeris.bodies((start.timestamp() + leg * span_s / legs) / DAY_S)
        state = solve_ivp(rates, (0, span_s / legs), state, "DOP853", args=(bodies,), rtol=1e-9, atol=1e-4).y[:, -1]
    return state


def _named(burns: Sequence[Manoeuvre]) -> str:
    return ", ".join(map(str, burns[:3])) + (f" and {len(burns) - 3} more" if len(burns) > 3 else "")
