"""Losses near orbital speed, where a footprint is not Gaussian.

There a few m/s move the impact point by thousands of kilometres, or decide whether a fragment stays in orbit. So single
fragments are sampled at random and followed to the ground.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from spacerisk.arrays import Floats
from spacerisk.ground.casualty import casualty_area_m2, impact_energy_j
from spacerisk.ground.footprint import Footprints
from spacerisk.launch.debris import Debris
from spacerisk.launch.fall import Surroundings, fall_to_ground
from spacerisk.launch.impact_trace import Fragment
from spacerisk.launch.trajectory import Trajectory
from spacerisk.sobol import sobol_replicates

REPLICATES = 8
_SAMPLES = 2048  # in each replicate
_TOLERANCE_M = 100.0
_SMEAR_M = 100e3  # along the track, a small part of the spread; it joins the samples into a band


@dataclass(frozen=True, eq=False)
class SampledFalls:
    """The sampled fragments that land with a harmful energy. They stand in for the `replaced` Gaussian footprints."""

    replaced: NDArray[np.bool_]  # [moment, class]
    moment: NDArray[np.intp]
    kind: NDArray[np.intp]
    replicate: NDArray[np.intp]
    probability: Floats
    area_m2: Floats  # of the whole class
    footprints: Footprints


def near_orbit(debris: Debris, fragments: Sequence[Fragment]) -> NDArray[np.bool_]:
    """Mask over [moment, class] of the classes that have a velocity spread and no Gaussian footprint."""
    return (debris.capped | ~debris.landed) & np.array([each.velocity_spread_m_s > 0 for each in fragments])


def sample_near_orbit(
    debris: Debris,
    fragments: Sequence[Fragment],
    trajectory: Trajectory,
    surroundings: Surroundings,
    seed: int = 0,
    threads: int = 1,
) -> SampledFalls | None:
    """Sample falls near orbital speed, in proportion to probability × casualty area. None if none is needed."""
    mass_kg, section_m2, drag, spread_m_s, blur_m = np.transpose(
        [(f.mass_kg, f.area_m2, f.drag_area_per_mass_m2_kg, f.velocity_spread_m_s, f.blur_m) for f in fragments]
    )
    replaced = near_orbit(debris, fragments)
    # A class that always lands with under 15 J needs no samples.
    harmless = debris.landed.any(axis=0) & ~debris.area_m2.any(axis=0)
    class_area_m2 = debris.count * casualty_area_m2(section_m2)
    weight = debris.probability * replaced * class_area_m2 * ~harmless
    kinds, moments = np.nonzero(weight.T)
    if not kinds.size:
        return None
    rng = np.random.default_rng(seed)
    uniform = sobol_replicates(REPLICATES, _SAMPLES, 4, rng).reshape(-1, 4)
    edges = np.append(0.0, np.cumsum(weight[moments, kinds]))
    cell = np.searchsorted(edges, uniform[:, 0] * edges[-1]) - 1
    moment, kind = moments[cell], kinds[cell]
    within = (uniform[:, 0] * edges[-1] - edges[cell]) / np.diff(edges)[cell]
    position_m, velocity_m_s = trajectory.at(debris.time_s[moment, 0] + within * np.ptp(debris.time_s, axis=1)[moment])

    # The along-track change of velocity matters most, and so takes the sequence's best dimension after time.
    up = position_m / np.linalg.norm(position_m, axis=1, keepdims=True)
    across = np.cross(up, velocity_m_s + 1e-6 * np.array([1.0, 2.0, 3.0]))
    across /= np.linalg.norm(across, axis=1, keepdims=True)
    delta_v_m_s = np.einsum(
        "ta,ati->ti", ndtri(uniform[:, 1:]) * spread_m_s[kind, None], [np.cross(across, up), up, across]
    )
    impacts = fall_to_ground(
        position_m, velocity_m_s + delta_v_m_s, drag[kind], surroundings, tolerance_m=_TOLERANCE_M, threads=threads
    )

    hit = impacts.landed & (casualty_area_m2(section_m2[kind], impact_energy_j(mass_kg[kind], impacts.speed_m_s)) > 0)
    kind, smear_m = kind[hit], _SMEAR_M * np.cross(across, impacts.place)[hit]
    covariance_m2 = blur_m[kind, None, None] ** 2 * np.eye(3) + smear_m[:, :, None] * smear_m[:, None, :]
    return SampledFalls(
        replaced=replaced,
        moment=moment[hit],
        kind=kind,
        replicate=np.flatnonzero(hit) // _SAMPLES,
        probability=edges[-1] / len(uniform) / class_area_m2[kind],
        area_m2=class_area_m2[kind],
        footprints=Footprints(impacts.place[hit], covariance_m2),
    )
