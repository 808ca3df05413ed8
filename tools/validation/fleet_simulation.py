"""Brute-force peers of the fleet analysis: a discrete-event simulation, and close passes counted along real orbits."""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from spacerisk.constants import MU_EARTH_M3_S2, R_EARTH_M


@dataclass(frozen=True)
class Scenario:
    """Times are in years. `draw_life` gives the age at which one satellite would fail."""

    slots: int
    need: int
    service_life: float
    span: float
    lead_time: float
    raising: float
    draw_life: Callable[[np.random.Generator], float]


def simulate_once(fleet: Scenario, rng: np.random.Generator) -> tuple[int, float]:
    """The satellites launched, and the share of the span in which enough work. Service starts at the time zero."""
    events = [(-fleet.raising, "launch")] * fleet.slots
    launched, working, served, now = 0, 0, 0.0, 0.0
    while events and events[0][0] < fleet.span - 1e-9:
        time, kind = heapq.heappop(events)
        if time > now:
            served, now = served + (time - now) * (working >= fleet.need), time
        if kind != "launch":
            working += 1 if kind == "enter" else -1
        elif (entry := time + fleet.raising) < fleet.span - 1e-9:
            launched, failure, retirement = launched + 1, time + fleet.draw_life(rng), entry + fleet.service_life
            if failure > entry:
                heapq.heappush(events, (entry, "enter"))
                heapq.heappush(events, (min(failure, retirement), "leave"))
            heapq.heappush(events, (min(failure + fleet.lead_time, retirement - fleet.raising), "launch"))
    return launched, (served + (fleet.span - now) * (working >= fleet.need)) / fleet.span


def simulate(fleet: Scenario, trials: int, seed: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """The means of `simulate_once`, and their standard errors."""
    rng = np.random.default_rng(seed)
    found = np.array([simulate_once(fleet, rng) for _ in range(trials)])
    return found.mean(axis=0), found.std(axis=0, ddof=1) / math.sqrt(trials)


def counted_pair_rate(
    radius_m: float, altitude_m: float, thickness_m: float, inclination_rad: float, *, count: int, steps: int
) -> tuple[float, float]:
    """Passes within `radius_m` per pair and second among circular orbits, with the standard error.

    Each step draws the satellites afresh, so that no pair is counted twice, and flies them for four seconds.
    """
    rng, step_s, passes = np.random.default_rng(0), 4.0, 0
    for _ in range(steps):
        r = R_EARTH_M + altitude_m + thickness_m * rng.uniform(-0.5, 0.5, (count, 1))
        node, phase = rng.uniform(0, math.tau, (2, count, 1))
        first = np.hstack([np.cos(node), np.sin(node), 0 * node])
        second = np.hstack([-np.sin(node), np.cos(node), 0 * node]) * math.cos(inclination_rad)
        second[:, 2] = math.sin(inclination_rad)
        place = r * (np.cos(phase) * first + np.sin(phase) * second)
        velocity = np.sqrt(MU_EARTH_M3_S2 / r) * (np.cos(phase) * second - np.sin(phase) * first)
        one, other = KDTree(place).query_pairs(8e3 * step_s + radius_m, output_type="ndarray").T
        gap, closing = place[one] - place[other], velocity[one] - velocity[other]
        when_s = -(gap * closing).sum(axis=1) / (closing**2).sum(axis=1)
        miss_m = np.linalg.norm(gap + closing * when_s[:, None], axis=1)
        passes += int(((np.abs(when_s) < step_s / 2) & (miss_m < radius_m)).sum())
    exposure = steps * step_s * count * (count - 1) / 2
    return passes / exposure, math.sqrt(passes) / exposure
