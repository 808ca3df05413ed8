"""The least wall mass that meets a model's requirements."""

import math
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from spacerisk.analyses.compliance import COMPLIANCE
from spacerisk.analyses.compliance.figures import spare_unread_decays
from spacerisk.analyses.headlines import clauses_of, requirement_label
from spacerisk.analyses.records import present
from spacerisk.analyses.registry import start_run
from spacerisk.analyses.run import Run
from spacerisk.errors import InputError, Problem
from spacerisk.model.study import Gauges
from spacerisk.model.units import in_one_unit, with_unit
from spacerisk.study.sizing_search import AdditiveModel, Design, Size, Trial, lightest_design
from spacerisk.study.wall_mass import wall_mass_kg
from spacerisk.study.workers import Workers

_GUARD_STDERRS = 2.5  # a sampled figure that just meets its limit would miss it under half of all seeds
_REUSE_SLACK = 5.0  # only the limited figures matter here, and the guard answers for their errors
_CONFIRMATIONS = 3
_KEPT = ("figure", "verdict", "note")
_CURVE_RISKS = (0.25, 0.5, 2.0, 4.0)  # times the part of the optimum's risk that thicker walls could remove


@dataclass(frozen=True)
class CurvePoint:
    """A design on the curve of mass against risk, with the figure of the requirement that sizes the walls."""

    mass_kg: float
    figure: float | None
    met: bool
    values: dict[str, Any]


@dataclass(frozen=True)
class Optimum:
    """The lightest walls found.

    `met` is false if no design in range meets the requirements; `values` is then the closest design. It is also false
    while any requirement is `not_assessed`; `sized` then says whether the computed figures are within their limits.
    """

    met: bool
    confirmed: bool
    confirmation_seed: int
    mass_kg: float
    values: dict[str, Any]
    original_mass_kg: float
    original_values: dict[str, Any]
    uniform_mass_kg: float | None
    sizing_requirement: str | None
    missed_whatever_the_walls: list[str]
    curve: list[CurvePoint]
    runs: int
    not_assessed: list[str] = field(default_factory=list)
    sized: bool = True


def _evaluate_design(run: Run) -> dict[str, Any]:
    run.reuse_slack = _REUSE_SLACK
    run.weighs_other_views = run.origin is run  # only the confirming run is reported
    if run.origin is not run:
        spare_unread_decays(run)
    judged = {}
    for clause in clauses_of({"compliance": run.data("compliance")}):
        if clause["verdict"] != "not applicable":
            excess = _excess(clause, clause["figure_stderr"] or 0.0)
            judged[clause["id"]] = {"excess": excess} | {name: clause[name] for name in _KEPT}
    return {"mass_kg": wall_mass_kg(run), "clauses": judged}


def _excess(clause: Mapping[str, Any], stderr: float) -> float:
    """The constraint violation: how far the figure is beyond its limit, as a share of that limit.

    A probability of success is taken in the logarithm, where independent risks add up.
    """
    figure, limit, within = clause["figure"], clause["limit"], clause["verdict"] != "missed"
    if figure is None or limit is None:
        return -1.0 if within else 1.0
    if clause["sense"].startswith("<"):
        excess = (figure + _GUARD_STDERRS * stderr - limit) / (abs(limit) or 1.0)
    elif 0 < limit < 1 and 0 <= figure <= 1:
        excess = math.log(max(figure - _GUARD_STDERRS * stderr, 1e-300)) / math.log(limit) - 1
    else:
        excess = (limit - figure + _GUARD_STDERRS * stderr) / (abs(limit) or 1.0)
    return excess if within else max(excess, 1e-9)


class _Designs:
    """Evaluates designs for the search, and keeps the answers so that each design is run once."""

    def __init__(self, run: Run, workers: Workers, advance: Any) -> None:
        assert run.model.optimise is not None
        self.workers, self.advance = workers, advance
        self.keys = list(run.model.optimise.vary)
        self.sizes, self.units = [], []
        for choices in run.model.optimise.vary.values():
            numbers, unit = in_one_unit(choices.gauges if isinstance(choices, Gauges) else choices)
            gauges = tuple(sorted(set(numbers))) if isinstance(choices, Gauges) else ()
            self.sizes.append(Size(min(numbers), max(numbers), gauges))
            self.units.append(unit)
        self.answers: dict[Design, dict[str, Any]] = {}
        self.clauses: list[str] = []
        self.unmoved: list[str] = []
        self.never_assessed: list[str] = []

    def values(self, design: Design) -> dict[str, Any]:
        return {key: with_unit(x, unit) for key, x, unit in zip(self.keys, design, self.units, strict=True)}

    def __call__(self, designs: Sequence[Design]) -> list[Trial]:
        new = [design for design in dict.fromkeys(designs) if design not in self.answers]
        for number, outcome in self.workers.outcomes(_evaluate_design, [self.values(design) for design in new]):
            if outcome.ours:
                raise RuntimeError(outcome.error)
            if outcome.error:
                cause = f"a design in range is not a valid model: {' '.join(outcome.error.split())}"
                raise InputError(cause, fix="Narrow the range.", key="optimise.vary")
            self.answers[new[number]] = outcome.value
            self.advance(1)
        return [self.trial(design, self.answers[design]) for design in designs]

    def trial(self, design: Design, answer: Mapping[str, Any]) -> Trial:
        excess = [self._excess_of(answer, name) for name in self.clauses]
        return Trial(design, answer["mass_kg"], np.array(excess or [-1.0]))

    def _excess_of(self, answer: Mapping[str, Any], name: str) -> float:
        """A requirement's excess in one design. Walls so thin that it is no longer assessed count as a violation."""
        clause = answer["clauses"].get(name, {"excess": -1.0, "verdict": "not applicable"})
        return 1.0 if clause["verdict"] == "not assessed" and name not in self.never_assessed else clause["excess"]

    def unmet(self, answer: Mapping[str, Any], names: Sequence[str]) -> list[str]:
        lapsed = [name for name in _with_verdict(answer, "not assessed") if name not in self.never_assessed]
        return [name for name in names if name in lapsed or name in _with_verdict(answer, "missed")]

    def survey(self) -> Trial:
        """Run the ends of the ranges, and give the thickest design.

        Requirements that no size moves are set aside, so that they cannot loosen the others.
        """
        high, low = tuple(size.high for size in self.sizes), tuple(size.low for size in self.sizes)
        self([high])
        _require_a_figure(self.answers[high]["clauses"])
        self.never_assessed = _with_verdict(self.answers[high], "not assessed")
        self([low, *((*high[:n], low[n], *high[n + 1 :]) for n in range(len(high)))])
        answers = self.answers.values()
        for name in dict.fromkeys(name for answer in answers for name in answer["clauses"]):
            moved = np.ptp([self._excess_of(answer, name) for answer in answers]) > 1e-9
            (self.clauses if moved else self.unmoved).append(name)
        return self([high])[0]


def _with_verdict(answer: Mapping[str, Any], verdict: str) -> list[str]:
    return [name for name, clause in answer["clauses"].items() if clause["verdict"] == verdict]


def _require_a_figure(clauses: Mapping[str, Mapping[str, Any]]) -> None:
    """Stop before the search where there is no figure to size the walls on."""
    if not any(clause["figure"] is not None or clause["verdict"] != "not assessed" for clause in clauses.values()):
        add = "Add one, such as requirements: {limits: {impact.no_failure_probability: {min: 0.99}}}."
        fix = next((clause["note"] for clause in clauses.values()), add)
        raise InputError("the model has no requirement that can be judged", fix=fix, key="optimise")


def optimum_of(run: Run, executor: Executor | None = None) -> tuple[Optimum, Run]:
    """The optimum, and the run that confirmed it with a seed that the search did not use."""
    if run.model.optimise is None:
        fix = "Add one, such as optimise: {vary: {walls.panel.layers.0.thickness: [0.5 mm, 4 mm]}}."
        raise InputError("the model has no `optimise` section", fix=fix, key="optimise")
    if unwritten := [key for key in run.model.optimise.vary if run.model.source.value_at(key) is None]:
        fix = "Name a value that is written, such as walls.panel.layers.0.thickness. Layers count from 0."
        raise InputError.of(Problem("the model has no such value", fix, ("optimise", "vary", key)) for key in unwritten)
    expected_runs = 16 * len(run.model.optimise.vary) + 30
    with Workers(run, (), executor) as workers, run.progress("Sizing walls", expected_runs) as advance:
        designs = _Designs(run, workers, advance)
        thickest = designs.survey()
        best, allowed = thickest, 0.0
        for seed in range(run.seed + 1, run.seed + 1 + _CONFIRMATIONS):
            best = lightest_design(designs.sizes, designs, best, allowed)
            fresh = start_run(run.model.with_values(designs.values(best.design)), seed=seed, threads=run.threads)
            answer = _evaluate_design(fresh)
            if not designs.unmet(answer, designs.clauses) or best.rank(allowed)[0] > 0:
                break
            allowed -= 1.5 * float((designs.trial(best.design, answer).excess - best.excess).max())
        beyond_walls = designs.unmet(designs.answers[best.design], designs.unmoved)
        uniform = None if beyond_walls else _best_uniform(designs)
        curve = _curve(designs, thickest, best)
    not_assessed = _with_verdict(answer, "not assessed")
    confirmed = present(fresh.result(COMPLIANCE)).missed == 0 and not not_assessed
    sized = not designs.unmet(answer, designs.clauses) or best.rank(0.0)[0] == 0
    met = confirmed or (sized and not beyond_walls and not not_assessed)
    sizing = designs.clauses[int(best.excess.argmax())] if designs.clauses else None
    for name in not_assessed:
        note = answer["clauses"][name]["note"]
        fresh.warn(f"No design is shown to meet {requirement_label(name)}: it is not assessed. {note}", key="optimise")
    if sizing is None:
        fresh.warn("No requirement depends on the sizes varied, so each is at its lightest.", key="optimise")
    if beyond_walls:
        rest = " These are the lightest walls that meet the other requirements." if sized and sizing else ""
        fresh.warn(f"Missed whatever the sizes: {'; '.join(map(requirement_label, beyond_walls))}.{rest}")
    if sizing and not sized:
        worst = requirement_label(sizing)
        fresh.warn(f"No design found in range meets the requirements. This is the closest. Missed most: {worst}.")
    elif met and not confirmed:
        fresh.warn("The design met the requirements in the search but not with a fresh seed. Tighten impact.accuracy.")
    points = [
        CurvePoint(
            trial.mass,
            designs.answers[trial.design]["clauses"].get(sizing, {}).get("figure"),
            confirmed if trial is best else trial.rank(0.0)[0] == 0 and not beyond_walls and not not_assessed,
            designs.values(trial.design),
        )
        for trial in curve
    ]
    return Optimum(
        met=met,
        confirmed=confirmed,
        confirmation_seed=fresh.seed,
        mass_kg=best.mass,
        values=designs.values(best.design),
        original_mass_kg=wall_mass_kg(run),
        original_values={key: run.model.source.value_at(key) for key in designs.keys},
        uniform_mass_kg=uniform.mass if uniform else None,
        sizing_requirement=sizing,
        missed_whatever_the_walls=beyond_walls,
        curve=points,
        runs=len(designs.answers),
        not_assessed=not_assessed,
        sized=sized and not beyond_walls,
    ), fresh


def _best_uniform(designs: _Designs) -> Trial | None:
    """The lightest passing design with one thickness for all, each within its range and with the widest gaps."""
    metres = [in_one_unit(["1 m", f"1 {unit}"])[0][1] for unit in designs.units]
    sheets = [key.endswith("thickness") for key in designs.keys]
    spans = [(s.low * m, s.high * m) for s, m, sheet in zip(designs.sizes, metres, sheets, strict=True) if sheet]
    if len(spans) < 2:
        return None

    def uniform(thickness_m: float) -> Trial:
        design = []
        for size, scale, sheet in zip(designs.sizes, metres, sheets, strict=True):
            wanted = min(size.high, max(size.low, float(f"{thickness_m / scale:.4g}"))) if sheet else size.high
            design.append(next((gauge for gauge in size.gauges if gauge >= wanted), wanted))
        return designs([tuple(design)])[0]

    low, high = min(span[0] for span in spans), max(span[1] for span in spans)
    while high > 1.005 * low:
        middle = math.sqrt(low * high)
        low, high = (low, middle) if uniform(middle).rank(0.0)[0] == 0 else (middle, high)
    found = uniform(high)
    return found if found.rank(0.0)[0] == 0 else None


def _curve(designs: _Designs, thickest: Trial, best: Trial) -> list[Trial]:
    """The Pareto front of mass against risk: designs for tighter and looser limits, without dominated ones."""
    model = AdditiveModel.about(thickest, designs.sizes, 1.0, designs)
    floor = float(thickest.excess.max())
    removable = max(float(best.excess.max()) - floor, 0.0) or floor + 1
    trials = [model.best_trial(floor + removable * times, designs, 2) for times in _CURVE_RISKS]
    trials += [thickest, *designs([tuple(size.low for size in designs.sizes)])]
    kept: list[Trial] = []
    for trial in sorted([best, *trials], key=lambda trial: (trial.mass, trial.excess.max())):
        if trial is best or not kept or trial.excess.max() < kept[-1].excess.max():
            kept.append(trial)
    return kept
