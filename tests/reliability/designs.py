"""Short ways to write a design, with rates per year."""

import numpy as np

from spacerisk.constants import YEAR_S
from spacerisk.reliability.design import Block, Impacts, Part
from spacerisk.reliability.lifetimes import Weibull


def part(on, off=0.0, weibull=None, chance=0.0, **more):
    wear = weibull and Weibull(weibull[0] * YEAR_S, weibull[1])
    return Part(on / YEAR_S, off / YEAR_S, failure_probability=chance, wear=wear, **more)


def of(members, need, **more):
    return Block(tuple(members), need, len(members), **more)


def copies(members, count, need, **more):
    return Block(tuple(members), need, count, is_unit=True, **more)


def impacts(kills, breakup=0.0, starts=(0,)):
    """`kills` maps each set to its rate, or to its rate in each phase. Break-up is trackable and the rest is not."""
    rates = np.zeros((len(kills) + 1, len(starts), 2))
    for row, rate in enumerate(kills.values()):
        rates[row, :, 0] = rate
    rates[-1, :, 1] = breakup
    return Impacts(np.array(starts) * YEAR_S, tuple(map(tuple, kills)), rates[:-1] / YEAR_S, rates[-1] / YEAR_S)
