"""The planned flight: position and velocity against time."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spacerisk.arguments import positive
from spacerisk.earth.geodesy import earth_fixed_m, east_north, up_vector
from spacerisk.errors import InputError
from spacerisk.files.tables import read_table
from spacerisk.launch.simulator_exports import Pad, read_export

COLUMNS = ("time_s", "latitude_deg", "longitude_deg", "altitude_km", "east_m_s", "north_m_s", "up_m_s")
_RANGES = {
    "time_s": (-1e9, 1e9, "Give seconds from lift-off."),
    "latitude_deg": (-90, 90, "Give degrees from -90 to 90; check that latitude and longitude are not swapped."),
    "longitude_deg": (-360, 360, "Give degrees east, from -180 to 180 or from 0 to 360."),
    "altitude_km": (-1, 1e5, "Give kilometres above the WGS 84 ellipsoid, not metres."),
} | dict.fromkeys(COLUMNS[4:], (-2e4, 2e4, "Give metres per second, relative to the ground."))
_SAME_PLACE_M = 100.0


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A launcher's planned flight, in Earth-fixed axes.

    Parameters
    ----------
    time_s : ndarray, shape (n,)
        Rising times from lift-off, in s.
    position_m : ndarray, shape (n, 3)
        Positions, in m.
    velocity_m_s : ndarray, shape (n, 3)
        Velocities relative to the ground, in m/s.
    warnings : tuple of str
        What had to be guessed, or was left out, in reading its file.
    """

    time_s: NDArray[np.float64]
    position_m: NDArray[np.float64]
    velocity_m_s: NDArray[np.float64]
    warnings: tuple[str, ...] = ()

    @classmethod
    def from_rows(cls, rows: ArrayLike) -> "Trajectory":
        """Build a trajectory from rows that hold the columns of `read_trajectory`, in that order."""
        time_s, latitude_deg, longitude_deg, altitude_km, *local_m_s = np.asarray(rows, dtype=float).T
        up = up_vector(latitude_deg, longitude_deg)
        velocity_m_s = np.einsum("at,ati->ti", local_m_s, [*east_north(up), up])
        return cls(time_s, earth_fixed_m(up, 1000 * altitude_km), velocity_m_s)

    def at(self, time_s: ArrayLike) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Position and velocity between the rows.

        The velocity comes from its own column, not from the positions, whose rounding a derivative would magnify.
        Akima's spline follows an orbit's curve and does not ring at an engine's cut-off.
        """
        from scipy.interpolate import Akima1DInterpolator, CubicHermiteSpline

        time_s = np.clip(time_s, self.time_s[0], self.time_s[-1])
        position = CubicHermiteSpline(self.time_s, self.position_m, self.velocity_m_s)
        velocity = Akima1DInterpolator(self.time_s, self.velocity_m_s)
        return position(time_s), velocity(time_s)

    def velocity_mismatch(self) -> tuple[float, float] | None:
        """The first time from which three rows' velocities disagree with their positions, and by how many m/s.

        This catches inertial velocities, and columns in the wrong unit.
        """
        span_s = np.diff(self.time_s)
        stated = (self.velocity_m_s[1:] + self.velocity_m_s[:-1]) / 2
        gap_m_s = np.linalg.norm(np.diff(self.position_m, axis=0) / span_s[:, None] - stated, axis=1)
        change_m_s = np.linalg.norm(np.diff(self.velocity_m_s, axis=0), axis=1)
        wrong = gap_m_s > 20 / span_s + 20 + 0.03 * np.linalg.norm(stated, axis=1) + change_m_s / 2
        run = min(3, len(wrong))
        lasting = np.flatnonzero(np.convolve(wrong, np.ones(run), "valid") == run)
        return (float(self.time_s[lasting[0]]), float(gap_m_s[lasting[0]])) if lasting.size else None


def read_trajectory(path: Path, duration_s: float, *, pad: Pad | None = None) -> Trajectory:
    """Read a launcher's trajectory from a CSV or xlsx table, or from an export of RocketPy or OpenRocket.

    Parameters
    ----------
    path : Path
        A table of time_s, latitude_deg, longitude_deg, altitude_km, east_m_s, north_m_s and up_m_s, or an export.
    duration_s : float
        Length of the flight, in s. The table must cover it, from 0 s.
    pad : Pad, optional
        The launch pad, for an export whose positions or heights are counted from it.

    Returns
    -------
    Trajectory
        The rows in Earth-fixed axes. Of two rows at one time, the later stands.

    Notes
    -----
    Valid range: WGS 84 coordinates, altitudes from −1 km to 100,000 km, and velocities relative to the ground of up to
    20 km/s along each axis.

    References
    ----------
    The table's layout is our own. The exports' are from the two programs' source code: see docs/launch.md.
    """
    positive("duration_s", duration_s)
    if export := read_export(path, COLUMNS, pad):
        values, lines, warnings = export.rows, export.lines, export.warnings
    else:
        rows = read_table(path, required=COLUMNS)
        rows.warn_of_unread()
        values = np.array([[row.number(column) for column in COLUMNS] for row in rows])
        lines = [row.line for row in rows]
        warnings = ("The table gives its own places and altitudes, so the pad's are not used.",) if pad else ()

    def error(row: int, column: str, cause: str, fix: str) -> InputError:
        return InputError(cause, fix=fix, file=path, line=lines[row], key=column)

    low, high = np.array([_RANGES[column][:2] for column in COLUMNS]).T
    for row, index in np.argwhere(~((low <= values) & (values <= high)))[:1].tolist():
        raise error(row, COLUMNS[index], f"{values[row, index]:g} is out of range", _RANGES[COLUMNS[index]][2])
    whole = Trajectory.from_rows(values)
    span_s = np.diff(whole.time_s)
    moved = np.linalg.norm(np.diff(whole.position_m, axis=0), axis=1) > _SAME_PLACE_M
    if (faults := np.flatnonzero((span_s < 0) | ((span_s == 0) & moved))).size:
        before, after = whole.time_s[faults[0] : faults[0] + 2]
        cause = f"time runs backwards, from {before:g} s to {after:g} s"
        if before == after:
            cause = f"the launcher is in two places at {after:g} s"
        raise error(faults[0] + 1, "time_s", cause, "Give the rows in order of rising time.")
    first_s, last_s = whole.time_s[[0, -1]]
    slack_s = 1e-9 * duration_s
    if first_s > slack_s or last_s < duration_s - slack_s:
        raise error(
            0 if first_s > slack_s else -1,
            "time_s",
            f"the trajectory runs from {first_s:g} s to {last_s:g} s, "
            f"and does not cover the flight, from 0 s to {duration_s:g} s",
            "Extend the trajectory, with time counted from lift-off, or shorten launch.duration.",
        )
    kept = np.append(span_s > 0, True)  # simulators write a row before and after each staging
    return Trajectory(whole.time_s[kept], whole.position_m[kept], whole.velocity_m_s[kept], warnings)
