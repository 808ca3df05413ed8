"""The model's distributions as maps from a uniform number to a value."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from spacerisk.model.study import Distribution
from spacerisk.model.units import in_one_unit, with_unit


def values_at(law: Distribution, shares: NDArray[np.float64]) -> list[Any]:
    """The law's quantiles at `shares`, as a model would state them."""
    if law.choice is not None:
        return [law.choice[int(share * len(law.choice))] for share in shares]
    frozen, unit = _continuous(law)
    return [with_unit(number, unit) for number in frozen.ppf(shares)]


def _continuous(law: Distribution) -> tuple[Any, str]:
    if law.normal:
        given = {name: value for name, value in law.normal if value is not None}
        numbers, unit = in_one_unit(list(given.values()))
        normal = {"min": -np.inf, "max": np.inf} | dict(zip(given, numbers, strict=True))
        low, high = ((normal[bound] - normal["mean"]) / normal["sd"] for bound in ("min", "max"))
        return stats.truncnorm(low, high, normal["mean"], normal["sd"]), unit
    if law.lognormal:
        (median,), unit = in_one_unit([law.lognormal.median])
        return stats.lognorm(np.log(law.lognormal.error_factor) / stats.norm.ppf(0.95), scale=median), unit
    (low, *mode, high), unit = in_one_unit(law.uniform or law.loguniform or law.triangular or ())
    if mode:
        return stats.triang((mode[0] - low) / (high - low), low, high - low), unit
    return stats.loguniform(low, high) if law.loguniform else stats.uniform(low, high - low), unit
