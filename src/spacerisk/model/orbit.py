"""The model's keys for an orbit and an attitude."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from spacerisk.constants import R_EARTH_M
from spacerisk.errors import InputError
from spacerisk.model.base import Section
from spacerisk.model.quantities import Altitude, Angle, OrbitLength, Ratio, quantity, resolve_path
from spacerisk.names import fold
from spacerisk.orbit.elements import Orbit
from spacerisk.orbit.sun import mean_sun_rad

if TYPE_CHECKING:
    from spacerisk.model.published_orbits import PublishedOrbit

LOWEST_PERIGEE_M = 100e3
HIGHEST_APOGEE_M = 1.5e9  # past this the Earth cannot hold an orbit against the Sun
_PUBLISHED = ("tle", "omm", "opm", "oem")
_FORMS = (("altitude",), ("perigee", "apogee"), ("semi_major_axis", "eccentricity"), *((key,) for key in _PUBLISHED))
_CHOICE = "Give one of: altitude; perigee and apogee; semi_major_axis and eccentricity; tle; omm; opm; oem."


def _check_perigee(altitude_m: float, key: str) -> None:
    if altitude_m >= LOWEST_PERIGEE_M - 1:
        return
    fix = "The lowest altitude must be 100 km or more."
    if key == "semi_major_axis":
        fix += " A semi-major axis is measured from the Earth's centre: add 6378 km, or use altitude."
    cause = f"the orbit dips to an altitude of {altitude_m / 1e3:.0f} km"
    if altitude_m < 0:
        cause += ", so its perigee is below the ground"
    if key == "perigee":
        fix += " For a planned re-entry, write disposal.controlled or disposal.perigee."
    raise InputError(cause, fix=fix, key=key)


class OrbitSection(Section):
    """An orbit: by altitude, by perigee and apogee, by elements, or by a TLE or a CCSDS message."""

    altitude: Altitude | None = Field(None, description="The altitude of a circular orbit, above 6378.137 km.")
    perigee: Altitude | None = Field(None, description="The lowest altitude.")
    apogee: Altitude | None = Field(None, description="The highest altitude.")
    semi_major_axis: OrbitLength | None = Field(None, description="The semi-major axis, from the Earth's centre.")
    eccentricity: Ratio | None = Field(None, description="The eccentricity, with `semi_major_axis`. By default 0.")
    inclination: Angle | None = Field(None, description="The inclination, from 0 to 180 deg.")
    raan: Angle | None = Field(
        None,
        description="Right ascension of the ascending node at the phase's start. By default, results average over it.",
    )
    ltan: Annotated[float, quantity("time", "h", "h")] | None = Field(
        None, description="Mean local time of the ascending node, held all through the phase: '22:30' or 22.5 h."
    )
    argument_of_perigee: Angle | None = Field(
        None, description="The argument of perigee at the phase's start. Flux is averaged over it."
    )
    tle: Path | list[str] | None = Field(None, description="A two-line element set: its lines, or a file.")
    omm: Path | list[str] | dict[str, Any] | None = Field(
        None, description="An Orbit Mean-Elements Message: its keywords, or a file in KVN, XML, JSON or CSV."
    )
    opm: Path | list[str] | dict[str, Any] | None = Field(
        None, description="An Orbit Parameter Message: its keywords, or a file in KVN or XML. Its state is made mean."
    )
    oem: Path | list[str] | None = Field(
        None, description="An Orbit Ephemeris Message in KVN or XML. The state nearest the phase's start is made mean."
    )
    object: str | None = Field(
        None, description="The name, catalogue number or international designator to pick from a file of many objects."
    )

    @field_validator("ltan", mode="before")
    @classmethod
    def _clock_time(cls, value: Any) -> Any:
        clock = re.fullmatch(r"(\d\d?):([0-5]\d)(?::([0-5]\d))?", str(value).strip())
        return f"{int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600} h" if clock else value

    @field_validator(*_PUBLISHED, mode="before")
    @classmethod
    def _lines_or_file(cls, value: Any, info: ValidationInfo) -> Any:
        if isinstance(value, dict) and info.field_name == "tle":
            named = {fold(str(key)): line for key, line in value.items()}
            if not {"line1", "line2"} <= set(named) <= {"name", "line1", "line2"}:
                raise InputError("these are not the lines of a TLE", fix="Give line1 and line2, a list, or a file.")
            return [named[key] for key in ("name", "line1", "line2") if key in named]
        if isinstance(value, str):
            # YAML folds the lines of a plain or a `>` text into one.
            lines = re.sub(r"\s(?=[12] [ \dA-Z][ \d]{3}\d[A-Z ] ?[ \d]{3})", "\n", value.strip()).split("\n")
            if len(lines) > 1 or value.lstrip()[:1] in "{<":
                return lines
        return resolve_path(value, info) if isinstance(value, str | Path) else value

    @model_validator(mode="after")
    def _whole(self) -> Self:
        forms = [form for form in _FORMS if any(getattr(self, key) is not None for key in form)]
        if len(forms) != 1:
            names = " and ".join(next(key for key in form if getattr(self, key) is not None) for form in forms)
            raise InputError(f"it has both {names}" if forms else "it has no size", fix=_CHOICE)
        form = forms[0]
        if form[0] in _PUBLISHED:
            for key in ("inclination", "raan", "ltan", "argument_of_perigee"):
                if getattr(self, key) is not None:
                    raise InputError(f"the {form[0]} gives this already", fix="Remove it.", key=key)
            if self._published.depends_on_date:
                return self  # which state counts, and so is checked, depends on the phase's date
        else:
            self._check_elements(form)
        orbit = self.resolved(None)
        _check_perigee(orbit.perigee_altitude_m, form[0])
        if orbit.apogee_altitude_m > HIGHEST_APOGEE_M:
            raise InputError("the orbit is not bound to the Earth", fix="Keep it under 1.5 million km.", key=form[-1])
        return self

    def _check_elements(self, form: tuple[str, ...]) -> None:
        for key in (*form, "inclination"):
            if getattr(self, key) is None and key != "eccentricity":
                raise InputError("missing", fix=f"Add '{key}'.", key=key)
        lowest_m = min(value for value in (self.altitude, self.perigee, math.inf) if value is not None)
        faults = {
            "inclination": (not 0 <= (self.inclination or 0) <= math.pi + 1e-9, "Give an angle from 0 to 180 deg."),
            "eccentricity": ((self.eccentricity or 0) >= 1, "Give a value below 1."),
            "apogee": ((self.apogee or 0) < (self.perigee or 0), "The apogee is the higher of the two."),
            form[0]: (lowest_m <= -R_EARTH_M, "Give an altitude of 100 km or more."),
            "ltan": ((self.ltan or 0) > 24, "Give a time of day."),
        }
        for key, (fault, fix) in faults.items():
            if fault:
                raise InputError("out of range", fix=fix, key=key)
        if max(self.altitude or 0, self.apogee or 0, self.semi_major_axis or 0) > HIGHEST_APOGEE_M:
            raise InputError("the orbit is not bound to the Earth", fix="Keep it under 1.5 million km.", key=form[0])
        if self.ltan is not None and self.raan is not None:
            raise InputError("raan and ltan both place the node", fix="Keep one.", key="ltan")
        if self.object is not None:
            raise InputError("there is no file to pick from", fix="Remove it, or give a tle or an omm.", key="object")
        if self.semi_major_axis is not None:
            lowest_m = self.semi_major_axis * (1 - (self.eccentricity or 0.0)) - R_EARTH_M
        _check_perigee(lowest_m, form[0])

    def resolved(self, start: datetime | None) -> Orbit:
        """The orbit, for a phase that starts then."""
        if self.inclination is None:
            orbit = self._published.at(start)
            if self._published.depends_on_date:
                with self._published.placing_errors():
                    _check_perigee(orbit.perigee_altitude_m, "opm" if self.opm else "oem")
            return orbit
        if self.semi_major_axis is not None:
            orbit = Orbit(self.semi_major_axis, self.eccentricity or 0.0, self.inclination)
        else:
            low, high = (self.altitude or value or 0.0 for value in (self.perigee, self.apogee))
            orbit = Orbit.from_altitudes(low, high, self.inclination)
        orbit = replace(orbit, raan_rad=self.raan, argument_of_perigee_rad=self.argument_of_perigee, epoch=start)
        if self.ltan is None or start is None:
            return orbit
        node = (float(mean_sun_rad(start)) + (self.ltan - 12) / 24 * math.tau) % math.tau
        return replace(orbit, raan_rad=node, sun_synchronous=True)

    @cached_property
    def _published(self) -> PublishedOrbit:
        from spacerisk.model.published_orbits import PublishedOrbit

        key = next(key for key in _PUBLISHED if getattr(self, key) is not None)
        return PublishedOrbit(key, getattr(self, key), self.object)


class AttitudeSection(Section):
    """A pointing law, and the body's rotation from that law's axes: yaw, then pitch, then roll."""

    mode: Literal["earth", "sun", "inertial", "tumbling"] = Field(
        "earth", description="earth: +x ahead and +z down. sun: -z at the Sun. inertial: the J2000 axes."
    )
    yaw: Angle = Field(0.0, description="About z.")
    pitch: Angle = Field(0.0, description="About the new y.")
    roll: Angle = Field(0.0, description="About the new x.")

    @model_validator(mode="before")
    @classmethod
    def _short_form(cls, data: Any) -> Any:
        """`{earth: {yaw: 5 deg}}` stands for `{mode: earth, yaw: 5 deg}`."""
        if isinstance(data, dict) and len(data) == 1:
            [(mode, turn)] = data.items()
            if mode in ("earth", "sun", "inertial", "tumbling") and isinstance(turn, dict | None):
                return {"mode": mode, **(turn or {})}
        return data
