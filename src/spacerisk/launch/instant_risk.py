"""The risk of losing the launcher in each step of the flight, and each mode's part in it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.launch.flight import Flight, Steps
from spacerisk.launch.launcher import Launcher, Redundancy
from spacerisk.sobol import sobol_replicates

_REPLICATES = 8
_POINTS = 512
_VALUES_AT_ONCE = 200_000


class RecoveryError(ValueError):
    """The launcher's logic is not coherent: a further failure would undo a loss."""


@dataclass(frozen=True, eq=False)
class FlightRisk:
    """The risk of loss in each step of a flight, as means over the test evidence. R is the whole launcher's
    reliability.

    Attributes
    ----------
    steps : Steps
        The steps, with their `start_s` and `end_s`. An event starts and ends at one time.
    loss_by_mode : dict of str to ndarray
        Each mode's part of ∫f dt, with f = −R′. `loss` is their sum.
    conditional : ndarray
        ∫h dt, with h = −R′/R.
    instant : ndarray
        The instant risk: h for the modes that telemetry would reveal, and f for the others.
    hazard : ndarray
        The mean rise of the cumulative hazard, ΔH.
    replicates : ndarray or None
        Independent estimates of `loss`, [replicate, step], where it is sampled.
    """

    steps: Steps
    loss_by_mode: dict[str, Floats]
    conditional: Floats
    instant: Floats
    hazard: Floats
    replicates: Floats | None

    @property
    def loss(self) -> Floats:
        return np.sum(list(self.loss_by_mode.values()), axis=0)

    def stderr(self, weights: Floats) -> float | None:
        """The standard error of `weights @ loss`."""
        if self.replicates is None:
            return None
        return float((self.replicates @ weights).std(ddof=1) / np.sqrt(len(self.replicates)))


def flight_risk(launcher: Launcher, flight: Flight, steps: Steps, seed: int = 0) -> FlightRisk:
    """The instant risk of losing a launcher in each step of its flight [1]_.

        h(t) = −R′(t) / R(t)   for a detected mode
        f(t) = −R′(t)          for an undetected mode, and for all modes in a blind interval

    Parameters
    ----------
    launcher : Launcher
        The modes, counted as given: pass `launcher.absorbed()` to apply absorption.
    flight : Flight
        The blind intervals and coasts.
    steps : Steps
        The time steps, from `flight.steps(launcher.modes.values(), instants)`.
    seed : int
        Seeds the sampling, which only redundant copies of a mode need.

    Returns
    -------
    FlightRisk
        Arrays over the steps.

    Notes
    -----
    Valid range: independent modes, and logic in which no failure undoes a loss. A latent failure in a coast counts at
    the next ignition. A step's loss is shared among the modes by what each adds to −ln R in it (our choice).

    References
    ----------
    .. [1] Baudet, J.-P. and Panicucci, M., Instantaneous reliability and ground risk evaluation of a rocket launcher
       with blind and ballistic phases (slides on the MARTA tool).
    """
    revealed = {name: np.append(0.0, flight.revealed_share(mode, steps)) for name, mode in launcher.modes.items()}
    series = launcher.series
    added = {name: np.maximum(-np.diff(mode.log_mean_survival(revealed[name])), 0.0) for name, mode in series.items()}
    hazard = sum((mode.hazard * np.diff(revealed[name]) for name, mode in series.items()), np.zeros(len(steps)))
    replicates = None
    if redundancy := launcher.redundancy:
        failure, attribution = _redundant_failure(launcher, redundancy, revealed, seed)
        if len(failure) > 1:
            in_series = np.append(0.0, np.cumsum(sum(added.values(), np.zeros(len(steps)))))
            replicates = np.diff(-np.expm1(np.log1p(-failure) - in_series))
        of_redundancy = np.maximum(-np.diff(np.log1p(-failure.mean(axis=0))), 0.0)
        added |= {name: share * of_redundancy for name, share in attribution.items()}
        hazard += of_redundancy

    total = sum(added.values(), np.zeros(len(steps)))
    survival = np.exp(total - np.cumsum(total))
    # An event's risk is a probability; a slice's is the integral of a rate.
    conditional = np.where(steps.is_event, -np.expm1(-total), total)
    loss = survival * -np.expm1(-total)
    shares = {name: np.divide(part, total, out=np.zeros(len(steps)), where=total > 0) for name, part in added.items()}
    detected_share = sum(shares[name] for name in shares if launcher.modes[name].detected) * ~steps.within(
        *flight.blind
    )
    by_mode = {name: shares[name] * loss for name in launcher.modes}
    return FlightRisk(
        steps, by_mode, conditional, detected_share * conditional + (1 - detected_share) * loss, hazard, replicates
    )


def mean_reliability(launcher: Launcher, seed: int = 0) -> float:
    """The launcher's mean reliability over the whole flight."""
    mean = np.exp(sum(mode.log_mean_survival(1.0) for mode in launcher.series.values()))
    if redundancy := launcher.redundancy:
        whole = dict.fromkeys(redundancy.modes, np.ones(1))
        mean *= (
            1
            - redundancy.failure(
                _mode_failure_probabilities(launcher, whole, _sample_hazards(launcher, redundancy, seed))
            ).mean()
        )
    return float(mean)


def _sample_hazards(launcher: Launcher, redundancy: Redundancy, seed: int) -> dict[str, Floats]:
    """Quasi-random hazards of the copied modes, [replicate, point]. The others enter linearly, and need none."""
    if not (names := sorted(redundancy.copied)):
        return {}
    uniform = sobol_replicates(_REPLICATES, _POINTS, len(names), np.random.default_rng(seed))
    return {name: launcher.modes[name].hazard_quantile(uniform[..., index]) for index, name in enumerate(names)}


def _mode_failure_probabilities(
    launcher: Launcher, revealed: Mapping[str, Floats], draws: Mapping[str, Floats]
) -> dict[str, Floats]:
    """Each mode's chance of having failed, as arrays that broadcast to [replicate, point, step]."""
    return {
        name: -np.expm1(
            -draws[name][..., None] * share if name in draws else launcher.modes[name].log_mean_survival([[share]])
        )
        for name, share in revealed.items()
    }


def _redundant_failure(
    launcher: Launcher, redundancy: Redundancy, revealed: Mapping[str, Floats], seed: int
) -> tuple[Floats, dict[str, Floats]]:
    """The redundant part's failure probability, [replicate, step edge], and each mode's share of each step's rise."""
    draws = _sample_hazards(launcher, redundancy, seed)
    few = {name: hazards[:1, :16] for name, hazards in draws.items()}  # enough to apportion the loss
    count = len(revealed[redundancy.modes[0]]) - 1
    failure = np.zeros((_REPLICATES if draws else 1, count + 1))
    attribution = np.zeros((len(redundancy.modes), count))
    width = _VALUES_AT_ONCE // (_REPLICATES * _POINTS if draws else 1)
    for first in range(0, count, width):
        bounds = slice(first, first + width + 1)
        shares = {name: revealed[name][bounds] for name in redundancy.modes}
        if not any(map(np.ptp, shares.values())):
            failure[:, bounds] = failure[:, first, None]
            continue
        failure[:, bounds] = redundancy.failure(_mode_failure_probabilities(launcher, shares, draws)).mean(axis=1)
        # Each mode is advanced alone with the others at mid-step, so that simultaneous failures share the loss.
        chances = _mode_failure_probabilities(launcher, shares, few)
        middle = {name: (chance[..., 1:] + chance[..., :-1]) / 2 for name, chance in chances.items()}
        for row, (name, chance) in enumerate(chances.items()):
            if np.ptp(shares[name]):
                after, before = (
                    redundancy.failure(middle | {name: end}) for end in (chance[..., 1:], chance[..., :-1])
                )
                attribution[row, first : first + width] = np.maximum(after - before, 0.0).mean(axis=(0, 1))
    mean = failure.mean(axis=0)
    if (np.diff(mean) < -1e-9 * mean[1:]).any():
        raise RecoveryError("a further failure makes the launcher less likely to be lost")
    attribution += 1e-300
    return np.minimum(failure, 1 - 1e-16), dict(
        zip(redundancy.modes, attribution / attribution.sum(axis=0), strict=True)
    )
