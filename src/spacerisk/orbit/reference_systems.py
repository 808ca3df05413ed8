"""The centres, reference frames and time systems that CCSDS messages name, turned into J2000 and UTC."""

import math
import re
from datetime import datetime, timedelta

import erfa
import numpy as np

from spacerisk.arrays import Floats
from spacerisk.constants import DAY_S, OMEGA_EARTH_RAD_S
from spacerisk.files.ccsds import STATE_KEYS, Block
from spacerisk.orbit import ephemeris

_JD_1970 = 2440587.5
# The axes of GCRF and EME2000 differ by 0.02 arcseconds, and polar motion moves those of ITRF by 0.5: neither counts.
_FRAMES = {
    "J2000": r"(EME|MEME|M)?J?2(000|K)(EQ)?|[GI]CR[FS]\d*|ECI",
    "TEME": r"TEME(OFDATE|OFEPOCH)?",
    "TOD": r"TO[DE](EARTH)?|TRUEOF(DATE|EPOCH)",
    "MOD": r"MO[DE](EARTH)?|MEANOF(DATE|EPOCH)",
    "CIRS": r"CIR[FS]",
    "ECLIPTIC": r"ECLIPJ2000|M?J2000EC(LIPTIC)?",
    "ITRF": r"ITR[FS]\d*|ECEF|ECF|EFG|GTOD|TDR|GRC|PEF|TIR[FS]|WGS84|IG[SB]\d+|FIXED(EARTH)?",
}
# Seconds ahead of TAI. TDB keeps within 2 ms of TT.
_AHEAD_OF_TAI_S = {"TAI": 0.0, "GPS": -19.0, "GAL": -19.0, "BDT": -33.0} | dict.fromkeys(("TT", "TDT", "TDB"), 32.184)
# Coordinate times have gained on TT at these rates since 1977.
_GAINS = {"TCG": 6.969290134e-10, "TCB": 1.550519768e-8}
_START_OF_1977_S = 220_924_800


def check_centre(block: Block, key: str = "CENTER_NAME") -> None:
    """Refuse an orbit about another body. A message that names none is about the Earth."""
    if block.text(key).upper() not in ("", "EARTH", "399"):
        raise block.error(key, f"the orbit is about {block.text(key)[:40]}", "Give an orbit about the Earth.")


def known_frame(name: str) -> str | None:
    """The frame that a REF_FRAME value stands for, under one name for each."""
    plain = re.sub(r"[\s_-]", "", name.upper())
    return next((frame for frame, names in _FRAMES.items() if re.fullmatch(names, plain)), None)


def frame_of(block: Block) -> str:
    block.require(["REF_FRAME"])
    if (frame := known_frame(block.text("REF_FRAME"))) is None:
        fix = "Export it in EME2000, GCRF, ICRF, TEME, TOD, MOD or ITRF."
        raise block.error("REF_FRAME", f"'{block.text('REF_FRAME')[:40]}' is not a frame that is read", fix)
    return frame


def utc(metadata: Block, written: datetime) -> datetime:
    """A date written in the block's TIME_SYSTEM, in UTC. UT1 is within 0.9 s of UTC, and is taken for it."""
    system = metadata.text("TIME_SYSTEM").upper() or "UTC"
    if not 1950 <= written.year <= 2300:
        raise metadata.error("EPOCH", f"the year {written.year} is out of range", "Give a date from 1950 to 2300.")
    if system in ("UTC", "UT1", "UT", "GMT"):
        return written
    if system in _GAINS:
        ahead_s = _AHEAD_OF_TAI_S["TT"] + _GAINS[system] * (written.timestamp() - _START_OF_1977_S)
    elif system in _AHEAD_OF_TAI_S:
        ahead_s = _AHEAD_OF_TAI_S[system]
    else:
        fix = "Export it in UTC, UT1, TAI, GPS, TT, TDB, TCG or TCB."
        raise metadata.error("TIME_SYSTEM", f"dates in '{system[:40]}' cannot be placed on the calendar", fix)
    leap_seconds, _ = erfa.ufunc.dat(written.year, written.month, written.day, 0.0)
    return written - timedelta(seconds=ahead_s + float(leap_seconds))


def axes_of(frame: str, date: datetime) -> Floats:
    """Direction cosine matrix from J2000 to a frame of `known_frame` at that date (IAU 1976 and 1980)."""
    day = date.timestamp() / DAY_S
    if frame == "J2000":
        return np.eye(3)
    if frame == "ECLIPTIC":
        return np.asarray(erfa.rx(erfa.obl80(erfa.DJ00, 0.0), np.eye(3)))
    if frame == "MOD":
        return ephemeris.of_date_from_j2000(day)
    if frame in ("TOD", "CIRS"):
        return np.asarray((erfa.pnm80 if frame == "TOD" else erfa.c2i00b)(_JD_1970, day))
    teme = ephemeris.teme_from_j2000(day)
    return teme if frame == "TEME" else np.asarray(erfa.rz(erfa.gmst82(_JD_1970, day), teme))


def frame_axes(metadata: Block, epoch: datetime) -> Floats:
    """`axes_of` the block's frame. A frame of date is held at REF_FRAME_EPOCH, if there is one."""
    frame = frame_of(metadata)
    held = frame not in ("J2000", "ITRF") and "REF_FRAME_EPOCH" in metadata
    return axes_of(frame, utc(metadata, metadata.date("REF_FRAME_EPOCH")) if held else epoch)


def written_state(state: Block) -> list[float]:
    """Position and velocity as written, in m and m/s."""
    return [1e3 * state.number(key, "km/s" if key.endswith("DOT") else "km") for key in STATE_KEYS]


def inertial_state(metadata: Block, state: Block, epoch: datetime) -> tuple[Floats, Floats]:
    """Position and velocity in J2000, in m and m/s."""
    values = written_state(state)
    if not (6.3e6 < math.hypot(*values[:3]) < 2e9 and math.hypot(*values[3:]) < 2e5):
        fix = "Check it: with no unit in brackets, a position is in km and a velocity in km/s."
        raise state.error("X", "the state is not that of an orbit about the Earth", fix)
    position, velocity = np.array(values[:3]), np.array(values[3:])
    if frame_of(metadata) == "ITRF":
        velocity += np.cross([0.0, 0.0, OMEGA_EARTH_RAD_S], position)
    axes = frame_axes(metadata, epoch)
    return position @ axes, velocity @ axes
