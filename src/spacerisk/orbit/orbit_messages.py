"""CCSDS orbit messages of one epoch (502.0-B-3): the OMM's mean elements and the OPM's osculating state."""

import math
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.constants import MU_EARTH_M3_S2
from spacerisk.errors import InputError
from spacerisk.files.ccsds import HEADER_KEYS, STATE_KEYS, Block, Message
from spacerisk.orbit import vectors
from spacerisk.orbit.manoeuvres import Manoeuvre, ManoeuvringOrbit
from spacerisk.orbit.osculating import converted
from spacerisk.orbit.reference_systems import check_centre, frame_axes, frame_of, inertial_state, known_frame, utc
from spacerisk.orbit.theories import Elements, ElementSet, catalogue_number, element_set, kepler_axis_m, theory_of

METADATA_KEYS = (
    *HEADER_KEYS,
    *("OBJECT_NAME", "OBJECT_ID", "CENTER_NAME", "REF_FRAME", "REF_FRAME_EPOCH", "TIME_SYSTEM", "NORAD_CAT_ID"),
)
OMM_NEEDS = ("EPOCH", "ECCENTRICITY", "INCLINATION")
_ANGLES = ("RA_OF_ASC_NODE", "ARG_OF_PERICENTER", "MEAN_ANOMALY")
_KEPLERIAN = (*OMM_NEEDS, *_ANGLES, "SEMI_MAJOR_AXIS", "GM")
OMM_KEYS = (
    *(*METADATA_KEYS, *_KEPLERIAN, "MEAN_MOTION", "MEAN_ELEMENT_THEORY", "EPHEMERIS_TYPE", "OBJECT_TYPE"),
    # The rest cannot change the orbit at its epoch: labels, a fit's drag terms, and what Space-Track adds.
    *("CCSDS_OMM_VERS", "COMMENT", "CLASSIFICATION_TYPE", "ELEMENT_SET_NO", "REV_AT_EPOCH"),
    *("BSTAR", "BTERM", "AGOM", "MEAN_MOTION_DOT", "MEAN_MOTION_DDOT"),
    *("SEMIMAJOR_AXIS", "PERIOD", "APOAPSIS", "PERIAPSIS", "RCS_SIZE", "COUNTRY_CODE", "LAUNCH_DATE", "SITE"),
    *("FILE", "GP_ID", "TLE_LINE0", "TLE_LINE1", "TLE_LINE2"),
)
_OMM_KNOWN = frozenset((*OMM_KEYS, *(f"USER_DEFINED_{key}" for key in OMM_KEYS)))
_OPM_KNOWN = frozenset((*METADATA_KEYS, *_KEPLERIAN, *STATE_KEYS, "TRUE_ANOMALY", "CCSDS_OPM_VERS", "COMMENT"))
_SPACECRAFT = ("MASS", "DRAG_AREA", "DRAG_COEFF", "SOLAR_RAD_AREA", "SOLAR_RAD_COEFF")
_COVARIANCE = re.compile(r"COV_REF_FRAME|C[XYZ](_DOT)?_[XYZ](_DOT)?")  # no result depends on an orbit's errors


def of_omm(block: Block) -> ElementSet:
    """The mean elements of an Orbit Mean-Elements Message."""
    with about(block):
        block.require([*OMM_NEEDS, "SEMI_MAJOR_AXIS" if "SEMI_MAJOR_AXIS" in block else "MEAN_MOTION"])
        check_centre(block)
        theory, notes = theory_of(block.text("EPHEMERIS_TYPE"), block.text("MEAN_ELEMENT_THEORY"))
        if theory == "SGP4" and "MEAN_MOTION" not in block and "MEAN_ELEMENT_THEORY" not in block:
            theory = "other"  # SGP4's sets give a mean motion
        elements, frame, axes = _elements(block), block.text("REF_FRAME"), None
        if theory.startswith("SGP4"):
            if frame not in ("", "TEME") and known_frame(frame) != "TEME":
                notes.append(f"REF_FRAME is {frame[:40]}, but SGP4's elements are in TEME, and are read so.")
        elif not frame:
            axes = np.eye(3)
        elif frame_of(block) != "TEME":
            block.require(["RA_OF_ASC_NODE"] if frame_of(block) == "ECLIPTIC" else [])
            axes = frame_axes(block, elements.epoch)
        found = element_set(elements, theory, notes, axes)
        apart_m = abs(kepler_axis_m(elements.motion) - elements.axis_m) if elements.motion and elements.axis_m else 0.0
        if apart_m > 8e3:  # Kozai's mean motion alone explains up to 7 km
            used = "MEAN_MOTION" if theory == "SGP4" else "SEMI_MAJOR_AXIS"
            note = f"MEAN_MOTION and SEMI_MAJOR_AXIS are {apart_m / 1e3:.0f} km apart, and {used} is used."
            found = replace(found, notes=(*found.notes, note))
        return identified(found, block, *unused(block, _OMM_KNOWN))


def of_opm(message: Message) -> ElementSet | ManoeuvringOrbit:
    """The mean elements of an Orbit Parameter Message, from its state or else from its Keplerian elements."""
    block = message.main
    with about(block):
        check_centre(block)
        epoch, notes = utc(block, block.date("EPOCH")), []
        state = None
        if any(key in block for key in STATE_KEYS) or "SEMI_MAJOR_AXIS" not in block:
            state = inertial_state(block, block, epoch)
            orbit, said = converted(*state, epoch)
            found = ElementSet(orbit, "", notes=(f"an OPM is osculating. {said}",))
            notes = _compared(block, epoch, *state)
        else:
            found = element_set(_elements(block), "osculating", [], frame_axes(block, epoch))
            found = replace(found, notes=(found.notes[0].replace("the elements", "an OPM's elements"),))
        found = identified(found, block, *notes, *unused(block, _OPM_KNOWN))
        if burns := [Manoeuvre.of(each, block) for each in message.segments]:
            return ManoeuvringOrbit(found, epoch, np.concatenate(state) if state else None, burns)
        return found


@contextmanager
def about(block: Block) -> Iterator[None]:
    """Give an error the object's name, and the block's line if it has none of its own."""
    try:
        yield
    except InputError as error:
        label = f"{block.text('OBJECT_NAME')[:60]}: " if "OBJECT_NAME" in block else ""
        placed = (replace(each, cause=label + each.cause, line=each.line or block.line) for each in error.problems)
        raise InputError.of(placed) from None


def identified(found: ElementSet, block: Block, *notes: str) -> ElementSet:
    """With the identity that the block gives, and these notes added."""
    launch = re.match(r"[0-9]{4}(?=-)", block.text("OBJECT_ID"))
    return replace(
        found,
        number=catalogue_number(block.text("NORAD_CAT_ID")),
        name=block.text("OBJECT_NAME"),
        launch_year=int(launch[0]) if launch else None,
        object_type=block.text("OBJECT_TYPE") or block.text("USER_DEFINED_OBJECT_TYPE"),
        designator=block.text("OBJECT_ID"),
        notes=(*found.notes, *notes),
    )


def unused(block: Block, known: Collection[str]) -> list[str]:
    """A note on each kind of keyword that could bear on a result, and is not used."""
    notes, others = [], [key for key in block.others(known) if not _COVARIANCE.fullmatch(key)]
    if body := [f"{key} = {' '.join(block.text(key).split())[:30]}" for key in _SPACECRAFT if key in others]:
        notes.append(f"not used, since the model describes the spacecraft: {', '.join(body)}.")
    if strange := [key[:40] for key in others if key not in _SPACECRAFT]:
        more = f" and {len(strange) - 8} more" if len(strange) > 8 else ""
        notes.append(f"these keywords are not used: {', '.join(strange[:8])}{more}.")
    if "GM" in block and abs(block.number("GM", "km**3/s**2") * 1e9 / MU_EARTH_M3_S2 - 1) > 1e-4:
        notes.append(f"GM = {block.text('GM')[:30]} is not the Earth's, which is used in its place.")
    if block.text("REF_FRAME").upper() == "ECI":
        notes.append("REF_FRAME = ECI is read as EME2000. If it is a frame of date, the plane is off by up to 0.2 deg.")
    if "REF_FRAME_EPOCH" in block and known_frame(block.text("REF_FRAME")) == "ITRF":
        notes.append("REF_FRAME_EPOCH is not used: the frame is taken to turn with the Earth, and not to be frozen.")
    return notes


def _elements(block: Block) -> Elements:
    motion = block.number("MEAN_MOTION", "rev/day") if "MEAN_MOTION" in block else None
    axis_m = 1e3 * block.number("SEMI_MAJOR_AXIS", "km") if "SEMI_MAJOR_AXIS" in block else None
    eccentricity = block.number("ECCENTRICITY")
    node, argument, anomaly = (block.number(key, "deg") if key in block else None for key in _ANGLES)
    if "TRUE_ANOMALY" in block and 0 <= eccentricity < 1:
        true = math.radians(block.number("TRUE_ANOMALY", "deg") % 360)
        eccentric = math.atan2(math.sqrt(1 - eccentricity**2) * math.sin(true), eccentricity + math.cos(true))
        anomaly = math.degrees(eccentric - eccentricity * math.sin(eccentric))
    epoch = utc(block, block.date("EPOCH"))
    return Elements(epoch, motion, axis_m, eccentricity, block.number("INCLINATION", "deg"), node, argument, anomaly)


def _compared(block: Block, epoch: datetime, position_m: Floats, velocity_m_s: Floats) -> list[str]:
    """A note if the OPM's Keplerian elements are not those of its state, as when only one was edited."""
    state = vectors.rotated(vectors.from_motion(position_m, velocity_m_s), frame_axes(block, epoch))
    low_m, high_m = map(float, vectors.apsides_m(state))
    own = {  # the value, its unit, and the difference that rounding cannot explain
        "SEMI_MAJOR_AXIS": ((low_m + high_m) / 2e3, "km", 1.0),
        "ECCENTRICITY": ((high_m - low_m) / (high_m + low_m), "", 2e-4),
        "INCLINATION": (math.degrees(vectors.angles_rad(state)[0]), "deg", 0.06),
    }
    apart = [
        f"{key} {block.number(key, unit):.7g} against {value:.7g}"
        for key, (value, unit, slack) in own.items()
        if key in block and abs(block.number(key, unit) - value) > slack
    ]
    return [f"its Keplerian elements disagree with its state, which is used: {'; '.join(apart)}."] if apart else []
