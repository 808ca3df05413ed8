"""Published elements, and what they mean under each mean-element theory."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from typing import Literal, NamedTuple

from sgp4.api import WGS72, Satrec

from spacerisk.arrays import Floats
from spacerisk.constants import DAY_S, MU_EARTH_M3_S2
from spacerisk.errors import InputError
from spacerisk.orbit import ephemeris, vectors
from spacerisk.orbit.elements import Orbit
from spacerisk.orbit.mean_elements import mean_orbit_of_teme
from spacerisk.orbit.osculating import converted, state_on

LOW_ORBIT_M = 2000e3
Theory = Literal["SGP4", "SGP4 after Brouwer", "SGP4-XP", "other", "osculating"]

_SGP4_ORIGIN = datetime(1949, 12, 31, tzinfo=UTC)
_ALPHA5 = "ABCDEFGHJKLMNPQRSTUVWXYZ"
# Ephemeris types, as the US Space Force's Astrodynamics Standards number them. Type 0 is the public catalogue's.
_TYPES: dict[str, Theory] = {"2": "SGP4 after Brouwer", "4": "SGP4-XP", "6": "osculating"}


@dataclass(frozen=True)
class ElementSet:
    """One object's mean orbit and identity, from a TLE or a CCSDS orbit message.

    Attributes
    ----------
    orbit : Orbit
        The mean elements at their epoch.
    number, name, object_type : str
        Catalogue number, name and type; empty where the file gives none. An Alpha-5 number keeps its letter.
    launch_year : int or None
        From the international designator.
    sgp4 : tuple of float, optional
        The revolutions a day and the mean anomaly in degrees, where the elements are SGP4's and give both.
    designator : str
        The international designator, such as 1998-067A.
    notes : tuple of str
        What was converted, assumed or left unused in reading it.
    """

    orbit: Orbit
    number: str
    name: str = ""
    launch_year: int | None = None
    object_type: str = ""
    sgp4: tuple[float, float] | None = None
    designator: str = ""
    notes: tuple[str, ...] = ()

    def averaged(self) -> Orbit:
        """The orbit averaged in time over one revolution, in the J2000 frame, from SGP4's state at the epoch.

        SGP4's own elements leave out periodic terms that move the perigee of a long ellipse by tens of kilometres.
        Elements from which SGP4 gives no state are returned as they are.
        """
        orbit, satellite = self.orbit, Satrec()
        if self.sgp4 is None or orbit.epoch is None or None in (orbit.raan_rad, orbit.argument_of_perigee_rad):
            return orbit
        day = (orbit.epoch - _SGP4_ORIGIN) / timedelta(days=1)
        shape = orbit.eccentricity, orbit.argument_of_perigee_rad, orbit.inclination_rad
        motion, anomaly = self.sgp4[0] * math.tau / 1440, math.radians(self.sgp4[1])
        satellite.sgp4init(WGS72, "i", 0, day, 0, 0, 0, *shape, anomaly, motion, orbit.raan_rad)
        error, *state_km = satellite.sgp4_tsince(0.0)
        position_m, velocity_m_s = ([1e3 * each for each in vector] for vector in state_km)
        return orbit if error else mean_orbit_of_teme(position_m, velocity_m_s, orbit.epoch)


class Elements(NamedTuple):
    """Elements as published. The mean motion, in revolutions a day, or the semi-major axis gives the size."""

    epoch: datetime
    motion: float | None
    axis_m: float | None
    eccentricity: float
    inclination_deg: float
    node_deg: float | None
    perigee_argument_deg: float | None
    anomaly_deg: float | None


def catalogue_number(text: str) -> str:
    """In digits. Alpha-5 writes 100000 to 339999 with a first letter, and skips I and O."""
    text = text.strip().removesuffix(".0")
    if re.fullmatch(rf"[{_ALPHA5}][0-9]{{4}}", text.upper()):
        return f"{10 + _ALPHA5.index(text[0].upper())}{text[1:]}"
    return text.lstrip("0")


def theory_of(ephemeris_type: str, name: str = "") -> tuple[Theory, list[str]]:
    """The theory that an ephemeris type and an OMM's MEAN_ELEMENT_THEORY name, with a note on any doubt."""
    kind, plain = ephemeris_type.strip().removesuffix(".0") or "0", re.sub(r"[^A-Z0-9]", "", name.upper())
    if plain in ("SGP4XP", "XP"):
        return "SGP4-XP", []
    if plain in ("OSCULATING", "SP"):
        return "osculating", []
    if plain in ("PPT3", "KOZAI"):
        return "SGP4", [f"elements of the theory {plain} are read as SGP4's, whose mean motion is defined alike."]
    if plain and not re.fullmatch(r"(S[GD]P[48]?|TLE|NORAD)+", plain):
        known = re.match("DSST|USM|BROUWER|ECKSTEIN|LYDDANE", plain)
        return "other", [] if known else [
            f"the theory '{name[:40]}' is not known: its elements are taken as mean ones."
        ]
    if kind in _TYPES:
        return _TYPES[kind], []
    if not kind.isdigit():
        raise InputError(f"'{kind[:20]}' is not an ephemeris type", fix="Give a set of type 0, 2, 4 or 6.")
    return "SGP4", [] if kind in ("0", "1") else [f"ephemeris type {kind} is read as type 0, which is SGP4's."]


def element_set(elements: Elements, theory: Theory, notes: list[str], axes: Floats | None = None) -> ElementSet:
    """The mean orbit, with no identity yet. `axes` turns J2000 into the elements' frame; None stands for TEME."""
    motion, axis_m = elements.motion, elements.axis_m
    if motion is not None and not (0.01 < motion < 20 and 0 <= elements.eccentricity < 1):
        raise InputError("the mean motion or the eccentricity is out of range", fix="Check the element set.")
    if motion is not None and (theory == "SGP4" or axis_m is None):
        axis_m = _sgp4_axis_m(motion, elements) if theory == "SGP4" else kepler_axis_m(motion)
    orbit = _orbit(axis_m or 0.0, elements)
    if theory == "osculating":
        return _of_osculating(orbit, elements.anomaly_deg, notes, axes)
    if theory == "SGP4 after Brouwer" and motion is not None:
        apart_km = abs(_sgp4_axis_m(motion, elements) - orbit.semi_major_axis_m) / 1e3
        notes.append(
            "ephemeris type 2 is read as the Space Force defines it, with Brouwer's mean motion. Some programs write "
            f"2 for Kozai's, which gives an orbit {apart_km:.1f} km away: for those, change the type to 0."
        )
        for _ in range(3):  # SGP4 takes Kozai's
            motion *= (_sgp4_axis_m(motion, elements) / orbit.semi_major_axis_m) ** 1.5
    if theory in ("SGP4", "SGP4 after Brouwer"):
        sgp4 = None if motion is None or elements.anomaly_deg is None else (motion, elements.anomaly_deg)
        return ElementSet(orbit, "", sgp4=sgp4, notes=tuple(notes))
    if is_high := orbit.apogee_altitude_m > LOW_ORBIT_M:
        notes.append(
            "its mean elements are not SGP4's, and are taken as they are. If their theory leaves out the Sun's and "
            "the Moon's periodic terms, the perigee of a long ellipse can be off by tens of kilometres."
        )
    return ElementSet(_in_j2000(orbit, axes) if is_high or axes is not None else orbit, "", notes=tuple(notes))


def kepler_axis_m(revolutions_a_day: float) -> float:
    return float((MU_EARTH_M3_S2 * (DAY_S / math.tau / revolutions_a_day) ** 2) ** (1 / 3))


def _sgp4_axis_m(revolutions_a_day: float, elements: Elements) -> float:
    """SGP4's mean semi-major axis. Kepler's law on the published mean motion, Kozai's, would miss it by up to 7 km."""
    satellite, motion, tilt = Satrec(), revolutions_a_day * math.tau / 1440, math.radians(elements.inclination_deg)
    satellite.sgp4init(WGS72, "i", 0, 25000.0, 0, 0, 0, elements.eccentricity, 0, tilt, 0, motion, 0)
    return float(satellite.a * satellite.radiusearthkm * 1e3)


def _orbit(axis_m: float, elements: Elements) -> Orbit:
    angles_deg = elements.node_deg, elements.perigee_argument_deg
    node, perigee_argument = (None if angle is None else math.radians(angle) for angle in angles_deg)
    closed = 3.2e6 < axis_m < 1e10 and 0 <= elements.eccentricity < 1 and 0 <= elements.inclination_deg <= 180
    if not (closed and all(abs(angle or 0) < 1e5 for angle in (*angles_deg, elements.anomaly_deg))):
        raise InputError("the elements are not a closed orbit", fix="Check them: the units are km and degrees.")
    tilt = math.radians(elements.inclination_deg)
    return Orbit(axis_m, elements.eccentricity, tilt, node, perigee_argument, elements.epoch)


def _in_j2000(orbit: Orbit, axes: Floats | None) -> Orbit:
    """With no node, the plane cannot be turned. Equatorial frames are within half a degree of each other."""
    if orbit.raan_rad is None or orbit.epoch is None:
        return orbit
    axes = ephemeris.teme_from_j2000(orbit.epoch.timestamp() / DAY_S) if axes is None else axes
    # Any eccentricity serves to carry the line of apsides.
    angles = orbit.inclination_rad, orbit.raan_rad, orbit.argument_of_perigee_rad or 0.0
    state = vectors.rotated(vectors.from_elements(orbit.semi_major_axis_m, 0.5, *angles), axes.T)
    tilt, node, argument = map(float, vectors.angles_rad(state))
    known = None if orbit.argument_of_perigee_rad is None else argument
    return replace(orbit, inclination_rad=tilt, raan_rad=node, argument_of_perigee_rad=known)


def _of_osculating(orbit: Orbit, anomaly_deg: float | None, notes: list[str], axes: Floats | None) -> ElementSet:
    if anomaly_deg is None or orbit.raan_rad is None or orbit.argument_of_perigee_rad is None or orbit.epoch is None:
        fix = "Add RA_OF_ASC_NODE, ARG_OF_PERICENTER and the anomaly."
        raise InputError("osculating elements give no mean orbit without all their angles", fix=fix)
    mean, said = converted(*state_on(_in_j2000(orbit, axes), math.radians(anomaly_deg)), orbit.epoch)
    return ElementSet(mean, "", notes=(f"the elements are osculating. {said}", *notes))
