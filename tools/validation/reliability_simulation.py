"""A discrete-event simulation of a standby block, sharing no code with the analysis. Times are in years."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Unit:
    """`weibull` is the scale and shape of its wear."""

    on_rate: float
    off_rate: float
    weibull: tuple[float, float] | None = None
    dead_at_launch: float = 0.0


@dataclass(frozen=True)
class Hit:
    """Particles that kill these members: at `rate` until `change`, then at `later_rate`."""

    members: tuple[int, ...]
    rate: float
    later_rate: float
    change: float


def simulate_standby(
    units: Sequence[Unit], need: int, switch: float, hits: Sequence[Hit], years: float, trials: int, seed: int = 1
) -> np.ndarray:
    """Whether the block, then each member, has failed by `years` in each trial, shaped (1 + members, trials).

    All trials advance together, one event at a time: the next loss among the units that are on calls the next spare.
    """
    generator, rows = np.random.default_rng(seed), np.arange(trials)
    fate = np.full((len(units), trials), np.inf)  # death by what does not care whether the unit is on
    for place, unit in enumerate(units):
        if unit.weibull:
            fate[place] = unit.weibull[0] * generator.weibull(unit.weibull[1], trials)
        fate[place, generator.random(trials) < unit.dead_at_launch] = 0
    for hit in hits:
        early = generator.exponential(1 / hit.rate, trials)
        time = np.where(early < hit.change, early, hit.change + generator.exponential(1 / hit.later_rate, trials))
        fate[list(hit.members)] = np.minimum(fate[list(hit.members)], time)
    on_life = generator.exponential(size=fate.shape) / np.array([[unit.on_rate] for unit in units])
    off_life = generator.exponential(size=fate.shape) / np.array([[max(unit.off_rate, 1e-300)] for unit in units])
    death = np.minimum(fate, on_life)
    slots = death[:need].copy()  # when each working place next falls empty
    for spare in range(need, len(units)):
        slot = slots.argmin(0)
        called = slots[slot, rows]
        life = np.where(off_life[spare] < called, off_life[spare], called + on_life[spare])
        death[spare] = np.minimum(fate[spare], life)
        takes_over = (death[spare] > called) & (generator.random(trials) < switch)
        slots[slot, rows] = np.where(takes_over, death[spare], called)
    return np.vstack([slots.min(0), death]) <= years
