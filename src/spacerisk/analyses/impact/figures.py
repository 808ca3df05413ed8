"""Turns a tally of impacts into the figures of the result."""

from __future__ import annotations

import math

import numpy as np

from spacerisk.analyses.impact import result as out
from spacerisk.analyses.impact.arrivals import against, residual
from spacerisk.analyses.impact.degradation import degradation_of, percentiles
from spacerisk.analyses.impact.inputs import Inputs
from spacerisk.analyses.impact.kills import joint_kills, kill_rates
from spacerisk.analyses.impact.populations import by_population
from spacerisk.arrays import Floats
from spacerisk.ballistics import line
from spacerisk.constants import YEAR_S
from spacerisk.impact.accuracy import standard_error
from spacerisk.impact.beams import SOURCES
from spacerisk.impact.bins import AZIMUTHS, ELEVATIONS
from spacerisk.impact.encounter import Encounter
from spacerisk.impact.formulas import impact_probability, no_failure_probability
from spacerisk.impact.scoring import BREAKUP, FAILURES, HITS, JOINT, LETHAL, LOSS, REACHED, UNTESTED_FLAGS
from spacerisk.impact.tally import Estimate
from spacerisk.impact.target import FACES

_CAUSES = {"speed": line.SPEED, "angle": line.ANGLE, "size": line.SIZE, "particle_density": line.PARTICLE_DENSITY}
_MOST_ENTRIES = 6
_CRAFT = -1


def result_of(
    inputs: Inputs, encounter: Encounter, estimate: Estimate, sampling: out.Sampling | None
) -> out.ImpactResult:
    figures, tally, bins = _Figures(inputs, encounter, estimate), estimate.tally, encounter.beams.bins
    failures = figures.failures()
    judged = (encounter.shielding.walled & ~encounter.shielding.arrays.structure).any()
    survival = float(no_failure_probability(failures.expected))
    duration_yr = sum(flux.phase.duration_s for flux in inputs.fluxes) / YEAR_S
    return out.ImpactResult(
        method=inputs.settings.method,
        limit=inputs.settings.limit,
        duration_yr=duration_yr,
        impacts=figures.impacts(),
        breakup=figures.breakup(),
        failures=failures,
        no_failure_probability=survival if judged else None,
        no_failure_probability_stderr=survival * failures.expected_stderr if judged else None,
        components={name: figures.component(index) for index, name in enumerate(inputs.names)},
        joint_kills=joint_kills(inputs.names, tally.kills, duration_yr),
        joint_kills_expected=float(figures.counts[JOINT].sum()),
        joint_kills_expected_stderr=float(standard_error(estimate.replicates[:, JOINT].sum(axis=(1, 2)))),
        bins=out.Bins(
            bins.time_s / YEAR_S,
            bins.diameter_m,
            bins.mass_kg,
            bins.speed_m_s / 1000,
            np.linspace(-180, 180, AZIMUTHS + 1),
            np.linspace(-90, 90, ELEVATIONS + 1),
        ),
        sampling=sampling,
        kill_rates=kill_rates(inputs.names, encounter, tally, inputs.pieces_per_copy),
        risk_map=out.RiskMap(*tally.sums.facets[:, : encounter.target.triangles]) if inputs.scene else None,
        uncounted=figures.uncounted(),
    )


class _Figures:
    def __init__(self, inputs: Inputs, encounter: Encounter, estimate: Estimate) -> None:
        self.inputs, self.encounter, self.tally, self.replicates = (
            inputs,
            encounter,
            estimate.tally,
            estimate.replicates,
        )
        self.phases = [flux.phase.name for flux in inputs.fluxes]
        figures = self.tally.sums.figures
        self.counts = figures.sum(axis=3).reshape(*figures.shape[:2], len(self.phases), len(SOURCES))
        self.errors = standard_error(self.replicates.sum(axis=3))
        self.outline, self.estimate = encounter.target.outline, estimate

    def impacts(self) -> out.Impacts:
        fitted = self.encounter.counts[self.outline]
        counts = (self.counts[HITS, self.outline] * fitted[:, None, None]).sum(axis=0)
        replicates = (self.replicates[:, HITS, self.outline] * fitted[:, None]).sum(axis=1)
        (debris, meteoroids), errors = counts.sum(axis=0).tolist(), standard_error(replicates).tolist()
        total_error = float(standard_error(replicates.sum(axis=1)))
        by = self._breakdown(HITS, _CRAFT, counts)
        return out.Impacts(debris, errors[0], meteoroids, errors[1], debris + meteoroids, total_error, by)

    def breakup(self) -> out.Breakup:
        threshold_j_g = self.inputs.settings.breakup_threshold / 1000
        if self.inputs.mass_kg is None:
            return out.Breakup(None, None, None, None, None, threshold_j_g, None)
        counts, classes = self.counts[BREAKUP].sum(axis=0), self.tally.sums.figures[BREAKUP].sum(axis=0)
        expected, error = float(counts.sum()), float(standard_error(self.replicates[:, BREAKUP].sum(axis=(1, 2))))
        untrackable = float(classes[::2, ::2].sum() + classes[1::2].sum())
        by = self._breakdown(BREAKUP, _CRAFT, counts)
        probability = float(impact_probability(expected))
        return out.Breakup(expected, error, probability, math.exp(-expected) * error, untrackable, threshold_j_g, by)

    def failures(self) -> out.Failures:
        counts, untested = self.counts[LETHAL].sum(axis=0), self.tally.sums.untested[_CRAFT]
        flags, judged = np.arange(UNTESTED_FLAGS), untested.sum()
        return out.Failures(
            expected=float(counts.sum()),
            expected_stderr=float(standard_error(self.replicates[:, LETHAL].sum(axis=(1, 2)))),
            untested_share=_untested_share(untested),
            untested_share_by={
                cause: float(untested[flags & flag > 0].sum() / judged) for cause, flag in _CAUSES.items() if judged
            },
            by=self._breakdown(LETHAL, _CRAFT, counts),
        )

    def component(self, index: int) -> out.ComponentRisk:
        protection, walled = self.inputs.protections[index], self.encounter.shielding.walled[index]
        pieces = float(self.inputs.pieces_per_copy[index])
        counts, errors = pieces * self.counts[:, index], pieces * self.errors[:, index]
        hits, failures = counts[HITS], counts[FAILURES]
        wear = LOSS if protection.degradation else FAILURES
        survival, efficiency = float(no_failure_probability(failures.sum())), math.exp(-counts[wear].sum())
        detailed, untested = self.encounter.layout.row[HITS, index] >= 0, self.tally.sums.untested[index]
        degradation = degradation_of(self.inputs, self.encounter, self.estimate, index) if walled else None
        end_s = self.encounter.beams.bins.time_s[-1]

        def known(figure: float) -> float | None:
            return float(figure) if walled else None

        impacts_by = self._breakdown(HITS, index, hits, pieces) if detailed else None
        failures_by = self._breakdown(FAILURES, index, failures, pieces) if detailed and walled else None
        return out.ComponentRisk(
            structure=protection.structure,
            impacts=float(hits.sum()),
            impacts_stderr=float(errors[HITS]),
            failures=known(failures.sum()),
            failures_stderr=known(errors[FAILURES]),
            no_failure_probability=known(survival),
            no_failure_probability_stderr=known(survival * errors[FAILURES]),
            expected_efficiency=known(efficiency),
            expected_efficiency_stderr=known(efficiency * errors[wear]),
            efficiency_percentiles=percentiles(degradation, end_s, failures.sum()) if degradation else None,
            degradation=degradation,
            failures_by_source=_named(SOURCES, failures.sum(axis=0)) if walled else {},
            failures_by_phase=_named(self.phases, failures.sum(axis=1)) if walled else {},
            untested_share=_untested_share(untested),
            entries=self._entries(index),
            share_at_smallest=float(self.tally.sums.at_smallest[index] / (untested.sum() or 1.0)),
            degrades=protection.degradation is not None,
            efficiency_over_time=np.exp(-pieces * np.append(0.0, np.cumsum(self._over_time(wear, index)))),
            impacts_by=impacts_by,
            failures_by=failures_by,
            impacts_by_population=impacts_by.population if impacts_by else {},
            failures_by_population=failures_by.population if failures_by else {},
            copies=self.inputs.copies[index] if self.inputs.copies else 1,
            reached=float(counts[REACHED].sum()) if self.encounter.detail.breakdowns else None,
            reached_stderr=float(errors[REACHED]) if self.encounter.detail.breakdowns else None,
            residual=residual(self.tally, index, self.encounter.beams.bins, pieces, len(self.replicates)),
            against=against(impacts_by, failures_by) if impacts_by else None,
        )

    def uncounted(self) -> out.Uncounted:
        sums = self.tally.uncounted
        failures, loss = (sums[[FAILURES, LOSS]] * self.inputs.pieces_per_copy[:, None])[:, :-1]
        return out.Uncounted(failures, loss, self.encounter.counts @ sums[BREAKUP])

    def _breakdown(self, kind: int, index: int, counts: Floats, pieces: float = 1.0) -> out.Breakdown:
        row = pieces * self.tally.sums.breakdowns[self.encounter.layout.row[kind, index]]
        by_source, by_phase = _named(SOURCES, counts.sum(axis=0)), _named(self.phases, counts.sum(axis=1))
        population, of_phases = by_population(self.encounter.beams, row, counts)
        time, diameter, mass, speed, direction = self.encounter.beams.bins.split(row)
        return out.Breakdown(
            by_source, by_phase, time, diameter, mass, speed, direction, population, population_by_phase=of_phases
        )

    def _over_time(self, kind: int, index: int) -> Floats:
        bins, row = self.encounter.beams.bins, self.encounter.layout.row[kind, index]
        if row >= 0:
            return self.tally.sums.breakdowns[row, : len(bins.time_s) - 1]
        steps = np.zeros(len(bins.time_s) - 1)
        steps[bins.first_step[:, None] + np.arange(bins.steps)] = (
            self.counts[kind, index].sum(axis=1)[:, None] / bins.steps
        )
        return steps

    def _entries(self, index: int) -> tuple[out.Entry, ...]:
        entries, stride = self.tally.entries, self.encounter.target.components * len(FACES)
        own = slice(*np.searchsorted(entries.keys, [index * stride, (index + 1) * stride]))
        ways, expected = entries.keys[own] % stride, entries.expected[own]
        total = expected.sum()
        return tuple(
            out.Entry(
                self.inputs.names[ways[way] // len(FACES)], FACES[ways[way] % len(FACES)], float(expected[way] / total)
            )
            for way in np.argsort(-expected, kind="stable")[:_MOST_ENTRIES]
            if expected[way] > 1e-3 * total
        )


def _named(names: list[str] | tuple[str, ...], values: Floats) -> dict[str, float]:
    return dict(zip(names, values.tolist(), strict=True))


def _untested_share(by_flags: Floats) -> float | None:
    return float(1 - by_flags[0] / by_flags.sum()) if by_flags.any() else None
