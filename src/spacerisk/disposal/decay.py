"""Orbit decay under drag, averaged over the orbit, with the secular drift from J2.

Gauss's equations for a force along the velocity (King-Hele, 1987) are averaged over each time step on a lattice of
points, spread over the step's dates and round the orbit. NRLMSISE-00 is called at each point, so the daily bulge,
the seasons and the space weather of each day count even in a step of a year.
"""

import cmath
import math
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np
from numpy.typing import ArrayLike

from spacerisk.arguments import finite, positive, within
from spacerisk.arrays import Floats
from spacerisk.constants import DAY_S, MU_EARTH_M3_S2, OMEGA_EARTH_RAD_S, R_EARTH_M, YEAR_S
from spacerisk.disposal.solar import SolarActivity, days_since_1970
from spacerisk.earth.oblateness import inclination, secular_rates_rad_s, short_period_radius_m
from spacerisk.earth.thermosphere import density_kg_m3
from spacerisk.orbit.elements import Orbit

HORIZON_S = 200 * YEAR_S
DRAG_CEILING_M = 2000e3  # from a higher perigee, even a balloon stays for centuries
REENTRY_PERIGEE_M = 80e3
REENTRY_APOGEE_M = 120e3

# Rough scale heights. They only size the steps.
_HEIGHTS_M = np.array([90, 120, 150, 200, 300, 400, 600, 800, 1000]) * 1e3
_SCALE_HEIGHTS_M = np.array([6, 9, 18, 32, 45, 55, 65, 100, 180]) * 1e3
_DRAG_DEPTH_M = 1000e3  # air further above the perigee than this is left out


def scale_height_m(altitude_m: ArrayLike) -> Floats:
    """A rough scale height of the air."""
    return np.asarray(np.interp(np.asarray(altitude_m, dtype=float), _HEIGHTS_M, _SCALE_HEIGHTS_M))


def _lattice(points: int, generator: tuple[int, ...]) -> Floats:
    """Rank-1 lattice in time, anomaly, node and perigee; the generators minimise its P2 error bound."""
    return ((np.outer(generator, np.arange(points)) + 0.5) % points) / points


_FINE = _lattice(251, (1, 74, 141, 20))
_COARSE = _lattice(101, (1, 30, 7, 55))


@dataclass(frozen=True)
class OrbitState:
    """Mean altitudes and angles of a decaying orbit on one day.

    Parameters
    ----------
    day : float
        Days since 1970-01-01 UTC.
    perigee_m, apogee_m : float
        Altitudes above the equatorial radius, in m.
    inclination_rad : float
        Inclination, in radians.
    node_rad, perigee_argument_rad : float, optional
        In radians. An angle that is None is unknown, and is averaged over.
    """

    day: float
    perigee_m: float
    apogee_m: float
    inclination_rad: float
    node_rad: float | None = None
    perigee_argument_rad: float | None = None

    @classmethod
    def of(cls, orbit: Orbit, date: datetime) -> "OrbitState":
        """An orbit on that date, its angles carried on from its epoch."""
        perigee_m, apogee_m = orbit.perigee_altitude_m, orbit.apogee_altitude_m
        epoch = orbit.epoch or date
        angles = (orbit.inclination_rad, orbit.raan_rad, orbit.argument_of_perigee_rad)
        since_s = (date - epoch).total_seconds()
        state = _advanced(cls(days_since_1970(epoch), perigee_m, apogee_m, *angles), _Rates(0.0, 0j), since_s)
        if orbit.sun_synchronous and orbit.raan_rad is not None:
            return replace(state, node_rad=(orbit.raan_rad + math.tau * since_s / YEAR_S) % math.tau)
        return state

    @property
    def semi_major_axis_m(self) -> float:
        return R_EARTH_M + (self.perigee_m + self.apogee_m) / 2

    @property
    def eccentricity(self) -> float:
        return (self.apogee_m - self.perigee_m) / (2 * self.semi_major_axis_m)


@dataclass(frozen=True)
class Decay:
    """The history of an orbit under drag.

    Attributes
    ----------
    orbits : tuple of OrbitState
        The orbit at the start and after each step.
    lifetime_s : float or None
        Time to re-entry, in s. None if the orbit outlasts the horizon.
    spread_s : tuple of float
        Where the lifetime is chaotic, those of an ensemble in rising order, infinite past the horizon.
    """

    orbits: tuple[OrbitState, ...]
    lifetime_s: float | None
    spread_s: tuple[float, ...] = ()


def propagate_decay(
    orbit: OrbitState,
    drag_area_m2_kg: float,
    activity: SolarActivity,
    *,
    horizon_s: float = HORIZON_S,
    rough: bool = False,
) -> Decay:
    """Follow one orbit's decay under drag, to re-entry or to the horizon.

    da/dt = −B ρ v_rel² a² v / μ and the matching equation for the eccentricity vector are averaged over each time
    step, with ρ from NRLMSISE-00, air that turns with the Earth, and the drift from J2.

    Parameters
    ----------
    orbit : OrbitState
        The orbit at the start.
    drag_area_m2_kg : float
        Drag coefficient × cross-section / mass, B, in m²/kg.
    activity : SolarCycle, ConstantActivity or RecordedActivity
        Solar and geomagnetic activity.
    horizon_s : float
        Longest time to follow, in s; 200 years by default.
    rough : bool
        Whether to take longer steps and fewer samples of the air, for a quick first look.

    Returns
    -------
    Decay
        The orbit after each step, and the lifetime.

    Notes
    -----
    Valid range: apogees up to 2000 km (our choice), since the Moon, the Sun and radiation pressure are left out:
    `propagate_orbit` has them. Re-entry is a perigee of 80 km or an apogee of 120 km.

    References
    ----------
    .. [1] King-Hele (1987), Satellite Orbits in an Atmosphere (not opened).
    .. [2] Picone, Hedin, Drob and Aikin (2002), Journal of Geophysical Research 107 (not opened; the model is run
       through pymsis).
    """
    if not (drag_area_m2_kg > 0 and horizon_s >= 0 and orbit.perigee_m <= orbit.apogee_m):
        raise ValueError(f"need drag_area_m2_kg > 0, horizon_s >= 0 and perigee <= apogee; got {orbit}")
    inclination(orbit.inclination_rad)
    orbits, elapsed_s = [orbit], 0.0
    if orbit.perigee_m > DRAG_CEILING_M:
        return Decay((orbit, _advanced(orbit, _Rates(0.0, 0j), horizon_s)), None)
    rates = _Rates(0.0, 0j)
    if not _reentered(orbit):
        rates = _mean_rates(orbit, rates, DAY_S, drag_area_m2_kg, activity)
    while not _reentered(orbit):
        if elapsed_s >= horizon_s:
            return Decay(tuple(orbits), None)
        step_s, rates = _step(orbit, rates, elapsed_s, horizon_s - elapsed_s, drag_area_m2_kg, activity, rough)
        orbit = _advanced(orbit, rates, step_s)
        orbits.append(orbit)
        elapsed_s = horizon_s if step_s == horizon_s - elapsed_s else elapsed_s + step_s
    return Decay(tuple(orbits), elapsed_s)


decay = propagate_decay  # its released name


def orbital_lifetime_s(
    perigee_m: ArrayLike,
    apogee_m: ArrayLike,
    inclination_rad: ArrayLike,
    drag_area_m2_kg: ArrayLike,
    *,
    start: datetime,
    activity: SolarActivity,
    horizon_s: float = HORIZON_S,
) -> Floats:
    """Orbital lifetime under drag, averaged over the node and the argument of perigee.

    Each case integrates da/dt = −B ρ v_rel² a² v / μ by `propagate_decay`.

    Parameters
    ----------
    perigee_m, apogee_m : array_like
        Altitudes above the equatorial radius, in m.
    inclination_rad : array_like
        Inclination, in radians.
    drag_area_m2_kg : array_like
        Drag coefficient × cross-section / mass, B, in m²/kg.
    start : datetime
        When the decay starts.
    activity : SolarCycle, ConstantActivity or RecordedActivity
        Solar and geomagnetic activity.
    horizon_s : float
        Longest time to follow, in s; 200 years by default.

    Returns
    -------
    ndarray
        Lifetime in s; infinite where the orbit outlasts the horizon.

    Notes
    -----
    Valid range: apogees up to 2000 km (our choice), since the Moon, the Sun and radiation pressure are left out:
    `propagate_orbit` has them. Re-entry is a perigee of 80 km or an apogee of 120 km.

    References
    ----------
    .. [1] King-Hele (1987), Satellite Orbits in an Atmosphere (not opened).
    .. [2] Picone, Hedin, Drob and Aikin (2002), Journal of Geophysical Research 107 (not opened; the model is run
       through pymsis).
    """
    cases = np.broadcast_arrays(
        within("perigee_m", perigee_m, 0, np.inf),
        finite("apogee_m", apogee_m),
        within("inclination_rad", inclination_rad, 0, math.pi),
        positive("drag_area_m2_kg", drag_area_m2_kg),
    )
    lifetimes_s = np.empty(cases[0].shape)
    for index in np.ndindex(lifetimes_s.shape):
        perigee, apogee, inclination, drag_area = (float(column[index]) for column in cases)
        orbit = OrbitState(days_since_1970(start), perigee, apogee, inclination)
        found_s = propagate_decay(orbit, drag_area, activity, horizon_s=horizon_s).lifetime_s
        lifetimes_s[index] = math.inf if found_s is None else found_s
    return lifetimes_s[()]


def drag_makeup_m_s(orbit: OrbitState, drag_area_m2_kg: float, activity: SolarActivity, span_s: float) -> float:
    """Delta-v that holds an orbit's energy against drag for that time, by burns at the perigee."""
    if orbit.perigee_m > DRAG_CEILING_M:
        return 0.0
    steps, held, lost_m = min(math.ceil(span_s / YEAR_S), 12), _Rates(0.0, 0j), 0.0
    for step in range(steps):
        start = _advanced(orbit, held, step * span_s / steps)
        lost_m -= _mean_rates(start, held, span_s / steps, drag_area_m2_kg, activity).axis_m_s * span_s / steps
    axis_m, e = orbit.semi_major_axis_m, orbit.eccentricity
    return lost_m / 2 * math.sqrt(MU_EARTH_M3_S2 / axis_m**3 * (1 - e) / (1 + e))


@dataclass(frozen=True)
class _Rates:
    """Rates of a and of a × the eccentricity vector, whose real axis points to the perigee: regular on a circle."""

    axis_m_s: float
    ae_vector_m_s: complex


def _reentered(orbit: OrbitState) -> bool:
    return orbit.perigee_m <= REENTRY_PERIGEE_M or orbit.apogee_m <= REENTRY_APOGEE_M


def _change_per_s(orbit: OrbitState, axis_m_s: float, ae_vector_m_s: complex) -> float:
    """How fast the drag changes: scale heights that the perigee sinks in a second, or the like for the apogee."""
    scale_m = float(scale_height_m(orbit.perigee_m))
    ae_m = (orbit.apogee_m - orbit.perigee_m) / 2
    return max(abs(axis_m_s - ae_vector_m_s.real) / scale_m, abs(axis_m_s) / max(scale_m, 0.5 * ae_m), 1e-30)


def _step(
    orbit: OrbitState,
    rates: _Rates,
    elapsed_s: float,
    left_s: float,
    drag_area_m2_kg: float,
    activity: SolarActivity,
    rough: bool,
) -> tuple[float, _Rates]:
    """A step's length, and the mean rates along the very path that those rates give."""
    change = _change_per_s(orbit, rates.axis_m_s, rates.ae_vector_m_s)
    # The last plunge is a sliver of the lifetime, so it can be taken in long strides.
    stride, tolerance = (0.2, 0.006) if change * elapsed_s < 25 else (0.5, 0.3)
    if rough:
        stride, tolerance = 2 * stride, max(tolerance, 0.05)
    step_s = min(stride / change, YEAR_S, left_s)
    for _ in range(20):
        new = _mean_rates(orbit, rates, step_s, drag_area_m2_kg, activity, rough)
        change = _change_per_s(orbit, new.axis_m_s, new.ae_vector_m_s)
        misfit = step_s * _change_per_s(orbit, new.axis_m_s - rates.axis_m_s, new.ae_vector_m_s - rates.ae_vector_m_s)
        rates = new
        if change * step_s > 2.5 * stride:
            step_s = stride / change
        elif misfit < tolerance:
            break
    return step_s, rates


def _drift_rad_s(orbit: OrbitState) -> tuple[float, float]:
    node, perigee = secular_rates_rad_s(orbit.semi_major_axis_m, orbit.eccentricity, orbit.inclination_rad)
    return float(node), float(perigee)


def _advanced(orbit: OrbitState, rates: _Rates, step_s: float) -> OrbitState:
    altitude_m = (orbit.perigee_m + orbit.apogee_m) / 2 + rates.axis_m_s * step_s
    ae_vector = (orbit.apogee_m - orbit.perigee_m) / 2 + rates.ae_vector_m_s * step_s
    perigee_m, apogee_m = altitude_m - abs(ae_vector), altitude_m + abs(ae_vector)
    halfway = OrbitState(0.0, (orbit.perigee_m + perigee_m) / 2, (orbit.apogee_m + apogee_m) / 2, orbit.inclination_rad)
    node_rate, perigee_rate = _drift_rad_s(halfway)
    node, argument = orbit.node_rad, orbit.perigee_argument_rad
    return OrbitState(
        orbit.day + step_s / DAY_S,
        perigee_m,
        apogee_m,
        orbit.inclination_rad,
        None if node is None else (node + node_rate * step_s) % math.tau,
        None if argument is None else (argument + perigee_rate * step_s + cmath.phase(ae_vector)) % math.tau,
    )


def _mean_rates(
    orbit: OrbitState,
    guess: _Rates,
    step_s: float,
    drag_area_m2_kg: float,
    activity: SolarActivity,
    rough: bool = False,
) -> _Rates:
    """Rates averaged over a step, along the path that `guess` predicts."""
    start_ae_m = (orbit.apogee_m - orbit.perigee_m) / 2
    is_plain = (rough or step_s < 20 * DAY_S) and start_ae_m < 50e3
    in_time, in_anomaly, in_node, in_argument = _COARSE if is_plain else _FINE
    # A guess is followed for at most one scale height, so that a poor one cannot lead underground.
    predicted_s = min(step_s, 1 / _change_per_s(orbit, guess.axis_m_s, guess.ae_vector_m_s))
    axis_m = orbit.semi_major_axis_m + guess.axis_m_s * predicted_s * in_time
    ae_vector = start_ae_m + guess.ae_vector_m_s * predicted_s * in_time
    eccentricity, turn = np.abs(ae_vector) / axis_m, np.angle(ae_vector)

    # On a long ellipse, all the points go to the arc near the perigee.
    arc_rad = math.acos(max(-1.0, 1 - _DRAG_DEPTH_M / max(start_ae_m, 1.0)))
    anomaly = arc_rad * (2 * in_anomaly - 1)
    cos_anomaly = np.cos(anomaly)
    r_over_a = 1 - eccentricity * cos_anomaly
    # exp(i × true anomaly)
    true_anomaly_phasor = (cos_anomaly - eccentricity + 1j * np.sqrt(1 - eccentricity**2) * np.sin(anomaly)) / r_over_a
    radius_m = axis_m * r_over_a

    time_s = step_s * in_time
    node_rate, perigee_rate = _drift_rad_s(_advanced(orbit, guess, predicted_s / 3))
    node = math.tau * in_node if orbit.node_rad is None else orbit.node_rad + node_rate * time_s
    known = orbit.perigee_argument_rad
    argument = math.tau * in_argument if known is None else known + perigee_rate * time_s + turn
    from_node = true_anomaly_phasor * np.exp(1j * argument)
    cos_i, sin_i = math.cos(orbit.inclination_rad), math.sin(orbit.inclination_rad)
    day = orbit.day + time_s / DAY_S
    sin_latitude = np.clip(sin_i * from_node.imag, -1.0, 1.0)
    lift_m = short_period_radius_m(axis_m, eccentricity, orbit.inclination_rad, true_anomaly_phasor.real, sin_latitude)
    density = density_kg_m3(
        day,
        radius_m + lift_m,
        node + np.arctan2(cos_i * from_node.imag, from_node.real),
        sin_latitude,
        *activity.at(day),
    )

    speed_m_s = np.sqrt(MU_EARTH_M3_S2 * (2 / radius_m - 1 / axis_m))
    # The air turns with the Earth: its speed along the track is ω h cos i / v, with h the angular momentum.
    tailwind_m_s = OMEGA_EARTH_RAD_S * cos_i * np.sqrt(MU_EARTH_M3_S2 * axis_m * (1 - eccentricity**2)) / speed_m_s
    drag_per_s = drag_area_m2_kg * density * (speed_m_s - tailwind_m_s) ** 2 / speed_m_s
    drag_per_s *= r_over_a * arc_rad / math.pi  # from equal steps of anomaly to equal steps of time
    axis_rate = -drag_per_s * (axis_m * speed_m_s) ** 2 / MU_EARTH_M3_S2
    ae_rate = (eccentricity * axis_rate - drag_per_s * axis_m * (eccentricity + true_anomaly_phasor)) * np.exp(
        1j * turn
    )
    mean_ae_rate = complex(ae_rate.mean())
    if known is None:  # with no direction to turn in, a·e can only shrink, and only to zero
        mean_ae_rate = complex(min(0.0, max(mean_ae_rate.real, -start_ae_m / step_s)))
    return _Rates(float(axis_rate.mean()), mean_ae_rate)
