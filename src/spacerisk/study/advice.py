"""Advice: the changes to a design that remove most risk, each computed by running it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from spacerisk.analyses.compliance.figures import spare_unread_decays
from spacerisk.analyses.impact import IMPACT
from spacerisk.analyses.records import present
from spacerisk.analyses.reliability import RELIABILITY
from spacerisk.analyses.run import Run
from spacerisk.errors import InputError
from spacerisk.model.reliability.block import Block
from spacerisk.model.reliability.component import ComponentReliability
from spacerisk.model.study import Advice
from spacerisk.model.units import split_quantity, with_unit
from spacerisk.names import join_key
from spacerisk.study.remedies.search import Miss, misses_of
from spacerisk.study.wall_mass import wall_areas_m2, wall_mass_kg

THICKER = 1.25
_SYSTEM_FAILURE = "reliability.failure_probability"
_LEAST_SURVIVAL = 0.1  # below this probability of survival, a better wall barely moves it
_MOST_WALLS = 8
_MOST_BLOCKS = 12


@dataclass(frozen=True)
class Change:
    """One value of the model changed. `gain` is how far the figure moves the wanted way. `values` apply it."""

    subject: str
    key: str
    before: Any
    after: Any
    figure: float
    gain: float
    added_mass_kg: float | None = None
    gain_per_kg: float | None = None
    values: dict[str, Any] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class AdviceResult:
    """`misses` has the remedies for each missed requirement.

    `walls` is ranked by gain per kilogram and `spares` by gain. `untried` counts the walls and blocks left out.
    """

    misses: list[Miss] = field(default_factory=list, kw_only=True)
    figure_key: str
    goal: str
    figure: float | None
    walls: list[Change]
    spares: list[Change]
    untried: int


def advise(run: Run, misses: list[Miss] | None = None) -> AdviceResult | None:
    """The remedies for missed requirements (sought unless given) and the ranked changes; None if there are none."""
    misses = misses_of(run) if misses is None else misses
    if ranked := _ranked_changes(run):
        return replace(ranked, misses=misses)
    if not misses:
        return None
    worst = misses[0]
    return AdviceResult(
        worst.key, "lower" if worst.sense[0] == "<" else "higher", worst.figure, [], [], 0, misses=misses
    )


def _ranked_changes(run: Run) -> AdviceResult | None:
    """Thicken each wall and add a spare to each block, one at a time. None where there is nothing to try."""
    asked = run.model.advice if isinstance(run.model.advice, Advice) else Advice()
    walls = _walls_by_risk(run) if run.result(IMPACT) else []
    blocks = _blocks_by_risk(run)
    if asked.figure:
        key, goal = asked.figure, asked.goal
    elif walls and (run.figure("impact.no_failure_probability") or 0) < _LEAST_SURVIVAL and not _may_survive(run):
        key, goal, blocks = "impact.failures.expected", "lower", []
    elif run.result(RELIABILITY) and (blocks or walls):
        key, goal = _SYSTEM_FAILURE, "lower"
    elif walls:
        key, goal, blocks = "impact.no_failure_probability", "higher", []
    else:
        return None
    try:
        figure = run.figure(key)
    except InputError as error:
        raise InputError(error.problems[0].cause, fix=error.problems[0].fix, key="advice.figure") from None
    if not isinstance(figure, int | float):
        return None
    mass_kg = wall_mass_kg(run) if walls else 0.0

    def tried(subject: str, values: dict[str, Any], before: Any, after: Any, *, weighed: bool) -> Iterator[Change]:
        variant = run.variant(values)
        variant.sole_figure = key
        spare_unread_decays(variant, [key])
        if (moved := _figure(variant, key)) is not None:
            gain = figure - moved if goal == "lower" else moved - figure
            added_kg = wall_mass_kg(variant) - mass_kg if weighed else None
            per_kg = gain / added_kg if added_kg else None
            yield Change(subject, next(iter(values)), before, after, moved, gain, added_kg, per_kg, values)

    # Each spare builds the whole system again.
    most_blocks = min(_MOST_BLOCKS, max(2, 10_000 // max(1, len(run.model.components))))
    thicker: list[Change] = []
    spares: list[Change] = []
    with run.progress("Trying changes", len(walls[:_MOST_WALLS]) + len(blocks[:most_blocks])) as advance:
        for wall in walls[:_MOST_WALLS]:
            changes = [
                change
                for sheet, after in _thicker_sheets(run, wall)
                for change in tried(wall, {sheet: after}, run.model.source.value_at(sheet), after, weighed=True)
            ]
            thicker += sorted(changes, key=lambda change: change.gain_per_kg or 0)[-1:]
            advance(1)
        for block in blocks[:most_blocks]:
            fitted = run.model.blocks[block].fitted
            with suppress(InputError):  # a block at the limit of its size or its method takes no more
                spares += tried(block, _with_spare(run, block), fitted, fitted + 1, weighed=False)
            advance(1)
    thicker.sort(key=lambda change: -(change.gain_per_kg or 0))
    spares.sort(key=lambda change: -change.gain)
    untried = len(walls[_MOST_WALLS:]) + len(blocks[most_blocks:])
    return AdviceResult(key, goal, figure, thicker, spares, untried) if thicker or spares else None


def _may_survive(run: Run) -> bool:
    return run.result(RELIABILITY) is not None and (run.figure("reliability.survival") or 0) >= _LEAST_SURVIVAL


def _figure(variant: Run, key: str) -> float | None:
    """The figure in a variant. The system's failure probability is computed alone, without curves or cut sets."""
    if key != _SYSTEM_FAILURE:
        return variant.figure(key)
    from spacerisk.analyses.reliability.system import top_failure_probability

    return top_failure_probability(variant)


def _walls_by_risk(run: Run) -> list[str]:
    failures = dict.fromkeys(wall_areas_m2(run), 0.0)
    for name, figures in present(run.result(IMPACT)).components.items():
        if (wall := run.model.components[name].wall) in failures:
            failures[wall] += figures.failures or 0.0
    return sorted((wall for wall in failures if failures[wall] > 0), key=lambda wall: -failures[wall])


def _blocks_by_risk(run: Run) -> list[str]:
    items = (run.data("reliability") or {}).get("items", {})
    spared = [
        name for name, block in run.model.blocks.items() if name in items and (block.unit or _spare_data(run, block))
    ]
    return sorted(spared, key=lambda name: -(items[name]["failure_probability"] or 0))


def _spare_data(run: Run, block: Block) -> dict[str, Any]:
    """The failure data of a redundant block's last member, where that is a component written in the model."""
    written = None if block.all else run.model.source.value_at(("components", block.members[-1]))
    return {key: value for key, value in (written or {}).items() if key in ComponentReliability.model_fields}


def _with_spare(run: Run, name: str) -> dict[str, Any]:
    block = run.model.blocks[name]
    if block.unit:
        return {join_key(("blocks", name, "count")): block.fitted + 1}
    spare = f"spare for {name}"
    return {
        join_key(("blocks", name, block.form)): [*block.members, spare],
        join_key(("components", spare)): _spare_data(run, block),
    }


def _thicker_sheets(run: Run, wall: str) -> list[tuple[str, Any]]:
    """The key of the outermost sheet and of the innermost, each with its greater thickness."""
    keys = [join_key(("walls", wall, "layers", n, "thickness")) for n in range(len(run.model.walls[wall].layers))]
    written = {key: split_quantity(value) for key in keys if (value := run.model.source.value_at(key))}
    ends = dict.fromkeys([*written][:1] + [*written][-1:])
    return [(key, with_unit(THICKER * written[key][0], written[key][1], 3)) for key in ends]
