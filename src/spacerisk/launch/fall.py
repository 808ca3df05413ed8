"""Where a fragment lands: gravity, drag in standard air, wind and the Earth's rotation."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spacerisk.arguments import finite, positive
from spacerisk.constants import J2
from spacerisk.earth.geodesy import ecef_to_geodetic
from spacerisk.earth.standard_atmosphere import LOG_DENSITY
from spacerisk.errors import InputError
from spacerisk.launch.staying import surely_stays
from spacerisk.threads import on_threads

_BATCH = 512
_HIGHEST_GROUND_M = 50e3


@dataclass(frozen=True)
class Surroundings:
    """The wind, ground level and gravity in which fragments fall.

    Parameters
    ----------
    wind : tuple of (float, float, float)
        Rows of altitude in m and the air's velocity east and north in m/s. It is linear between rows, and held beyond
        them.
    ground_m : float
        Height of the ground above the WGS 84 ellipsoid, in m.
    j2 : float
        The Earth's oblateness coefficient; 0 gives the gravity of a sphere.
    """

    wind: tuple[tuple[float, float, float], ...] = ()
    ground_m: float = 0.0
    j2: float = J2


@dataclass(frozen=True, eq=False)
class Impacts:
    """The end of each fall.

    Attributes
    ----------
    landed : ndarray of bool
        False where the fragment stays in orbit or escapes. The other attributes mean nothing there.
    place : ndarray, shape (..., 3)
        The impact point, as the unit normal of the ellipsoid in Earth-fixed axes.
    speed_m_s : ndarray
        Speed relative to the ground at impact, in m/s.
    time_s : ndarray
        Duration of the fall, in s.
    """

    landed: NDArray[np.bool_]
    place: NDArray[np.float64]
    speed_m_s: NDArray[np.float64]
    time_s: NDArray[np.float64]


def fall_to_ground(
    position_m: ArrayLike,
    velocity_m_s: ArrayLike,
    drag_area_per_mass_m2_kg: ArrayLike,
    surroundings: Surroundings = Surroundings(),
    *,
    tolerance_m: float = 1.0,
    threads: int = 1,
) -> Impacts:
    """Follow point masses to the ground under gravity with J2, drag, wind and the Earth's rotation.

    In Earth-fixed axes, with w the wind and ρ the density of the US Standard Atmosphere 1976,

        dv/dt = g(r) − 2 Ω × v − Ω × (Ω × r) − ½ ρ (C_d A / m) |v − w| (v − w)

    The equations are stiff, and are integrated by extrapolating the linearly implicit Euler method [1]_, or in thin
    air the explicit midpoint rule.

    Parameters
    ----------
    position_m, velocity_m_s : array_like, shape (..., 3)
        Earth-fixed position in m, and velocity relative to the ground in m/s.
    drag_area_per_mass_m2_kg : array_like, shape (...)
        C_d A / m in m²/kg; 0 gives a fall in a vacuum. It broadcasts with the states.
    surroundings : Surroundings
        The wind and the ground level.
    tolerance_m : float
        Bound on the estimated error of each step, in m.
    threads : int
        How many threads share the falls.

    Returns
    -------
    Impacts
        Where, when and how fast each mass lands.

    Notes
    -----
    Valid range: fragments that neither melt nor lift, with a constant drag coefficient. A mass still aloft after 1.5
    revolutions, or past 200,000 km, is taken to stay in orbit (our choice).

    References
    ----------
    .. [1] Hairer, E. and Wanner, G. (1996), Solving Ordinary Differential Equations II, section IV.9 (not opened).
    """
    from spacerisk.launch.fall_kernel import IN_ORBIT, LANDED, ORDER, REVOLUTIONS, UNFINISHED, fall_all  # numba

    positive("tolerance_m", tolerance_m)
    for name, value in vars(surroundings).items():
        finite(name, value)
    position_m, velocity_m_s, drag = np.broadcast_arrays(
        position_m, velocity_m_s, np.asarray(drag_area_per_mass_m2_kg)[..., None]
    )
    shape = drag.shape[:-1]
    states = np.concatenate([position_m, velocity_m_s], axis=-1, dtype=float).reshape(-1, 6).copy()  # C order
    drag_m2_kg = np.array(drag[..., 0], dtype=float).ravel()
    if drag.shape[-1] != 3 or not (np.isfinite(states).all() and (np.isfinite(drag_m2_kg) & (drag_m2_kg >= 0)).all()):
        raise ValueError("need finite states of three axes, and a finite drag of zero or more")
    wind = np.array(sorted(surroundings.wind), dtype=float).reshape(-1, 3)
    outcome, time_s = np.full(len(states), IN_ORBIT, np.int64), np.zeros(len(states))
    setting = (float(surroundings.j2), LOG_DENSITY, wind, float(surroundings.ground_m), float(tolerance_m))
    is_earth = abs(surroundings.j2) <= J2 and surroundings.ground_m < _HIGHEST_GROUND_M
    followed = np.flatnonzero(~(is_earth & surely_stays(states, drag_m2_kg, REVOLUTIONS)))

    def advance(start: int) -> None:
        rows = followed[start : start + _BATCH]
        ends = states[rows], outcome[rows], time_s[rows]
        fall_all(ends[0], np.zeros((ORDER, 6)), drag_m2_kg[rows], *setting, *ends[1:])
        states[rows], outcome[rows], time_s[rows] = ends

    on_threads(advance, range(0, len(followed), _BATCH), threads)
    if (outcome == UNFINISHED).any():
        raise InputError(
            f"a fragment of {drag_m2_kg[outcome.argmax()]:g} m²/kg drifts for too long to follow to the ground",
            fix="Leave out dust and film, which harm nobody, or check the wind.",
        )
    return Impacts(
        (outcome == LANDED).reshape(shape),
        ecef_to_geodetic(states[:, :3])[0].reshape(*shape, 3),
        np.linalg.norm(states[:, 3:], axis=1).reshape(shape),
        time_s.reshape(shape),
    )


fall = fall_to_ground  # its released name
