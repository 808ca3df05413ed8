"""Spares and better parts, for the components whose failure counts most."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from spacerisk.analyses.reliability import RELIABILITY
from spacerisk.analyses.reliability.system import design_record, disposal_items, system
from spacerisk.analyses.run import Run
from spacerisk.compliance.clauses import Finding
from spacerisk.model.units import split_quantity, with_unit
from spacerisk.names import join_key, split_key
from spacerisk.study.remedies.candidate import Candidate, Step, joined, together

_MOST_PARTS = 4
_MOST_SPARES = 3
_FACTORS = (1.25, 1.5, 2, 3, 5, 10)
_FIT_PER_S = 1e-9 / 3600
_TYPICAL_MISSION_S = 1e8  # only to rank parts, where there is no reliability analysis
_LIVES = ("weibull.scale", "normal.mean", "normal.deviation", "lognormal.median")


def needed_items(run: Run, missed: Finding) -> list[str]:
    """The components and blocks whose failure the figure counts."""
    parts = split_key(missed.key)
    if parts[0] == "mission":
        return _needed_by_functions(run)
    if (reliability := run.result(RELIABILITY)) is None:
        return []
    if parts[:2] == ("fleet", "availability"):
        tops = (reliability.top, *disposal_items(run))
    elif parts[0] in ("disposal", "fleet") or parts[1] == "decision":
        tops = disposal_items(run)
    else:
        tops = parts[2:3] if parts[1] == "items" else (reliability.top,)
    design = system(run).design
    return design.below(top for top in tops if top in design.inputs)


def _needed_by_functions(run: Run) -> list[str]:
    model = run.model
    timings = [each for function in model.functions.values() for each in (function, *(function.configurations or ()))]
    found = dict.fromkeys(name for timing in timings for name in timing.needs)
    found |= dict.fromkeys(name for name, component in model.components.items() if component.supplies)
    unopened = list(found)
    while unopened:
        if block := model.blocks.get(unopened.pop()):
            unopened += [member for member in block.members if member not in found]
            found |= dict.fromkeys(block.members)
    return list(found)


def spare(run: Run, missed: Finding) -> Iterator[Candidate]:
    """Spares for the part that counts most, and then one for each of the next as well."""
    holders = {member: name for name, block in run.model.blocks.items() for member in block.unit or ()}
    spared = list(dict.fromkeys(holders.get(name, name) for name in _driving_parts(run, missed)))
    if not spared:
        return
    first, blocks = spared[0], run.model.blocks
    yield Candidate(
        [
            Step(
                f"Fit {more} spare{'s' * (more > 1)} {'more in' if first in blocks else 'for'} {first}",
                _with_spares(run, [first], more),
            )
            for more in range(1, _MOST_SPARES + 1)
        ]
    )
    several = [spared[:count] for count in range(2, len(spared) + 1)]
    steps = [Step(f"Fit a spare each for {joined(some)}", _with_spares(run, some, 1)) for some in several]
    yield Candidate(steps, widens=True)


def better_part(run: Run, missed: Finding) -> Iterator[Candidate]:
    names = tuple(name for name in _driving_parts(run, missed) if _improved(run, name, 2))
    for some in dict.fromkeys((names[:1], names) if names else ()):
        yield Candidate(
            [
                Step(
                    f"Choose {joined(some)} {factor:g} times as reliable",
                    together(_improved(run, name, factor) for name in some),
                )
                for factor in _FACTORS
            ],
            widens=len(some) > 1,
        )


def _driving_parts(run: Run, missed: Finding) -> list[str]:
    """The parts ranked by Fussell-Vesely importance, and then by their own probability of failure."""
    components = run.model.components
    chances = {
        name: (components[name].failure_rate or 0.0)
        * design_record(run).design.parts[name].duty_cycle
        * _TYPICAL_MISSION_S
        + components[name].failure_probability
        for name in needed_items(run, missed)
        if name in components
    }
    shares: defaultdict[str, float] = defaultdict(float)
    if (reliability := run.result(RELIABILITY)) is not None:
        items, design = reliability.items, system(run).design
        chances |= {name: items[name].failure_probability or 0.0 for name in chances if name in items}
        for each in reliability.importance[:100]:
            item = each.event.rpartition(": ")[0] if each.kind == "copies" else each.event  # "gyros: 2 of 4 fail"
            for name in design.below([item]) if item in design.inputs else ():
                shares[name] += each.fussell_vesely or 0.0
    failing = [name for name in chances if chances[name] > 0 or components[name].wear]
    return sorted(failing, key=lambda name: (-shares[name], -chances[name], name))[:_MOST_PARTS]


def _with_spares(run: Run, names: list[str], more: int) -> dict[str, Any]:
    """The values that add spares. A lone component becomes a block of copies, which fail and re-enter as it does."""
    blocks, source = run.model.blocks, run.model.source
    renamed = {name: f"{name}-redundant" for name in names if name not in blocks}
    values: dict[str, Any] = {join_key(("blocks", n, "count")): blocks[n].fitted + more for n in names if n in blocks}
    if not renamed:
        return values
    values |= {join_key(("blocks", new)): {"unit": old, "count": 1 + more, "need": 1} for old, new in renamed.items()}
    for place in (("blocks",), ("functions",), ("reliability", "top"), ("reliability", "disposal", "needs")):
        values |= dict(_references(source.value_at(place), place, renamed))
    word = re.compile(rf"""(?<![^\s("']) ({"|".join(map(re.escape, renamed))}) (?![^\s)"'])""", re.VERBOSE)
    for index, rule in enumerate(source.value_at("rules") or ()):
        if (rewritten := word.sub(lambda match: renamed[match[1]], rule)) != rule:
            values[f"rules.{index}"] = rewritten
    return values


def _references(node: Any, key: tuple[str | int, ...], renamed: dict[str, str]) -> Iterator[tuple[str, str]]:
    if isinstance(node, str) and node in renamed:
        yield join_key(key), renamed[node]
    elif isinstance(node, dict | list):
        for part, item in node.items() if isinstance(node, dict) else enumerate(node):
            yield from _references(item, (*key, part), renamed)


def _improved(run: Run, name: str, factor: float) -> dict[str, Any]:
    """The values that make a part `factor` times as reliable, in its rate, its fixed probability and its life."""
    component, place = run.model.components[name], join_key(("components", name))
    scales = dict.fromkeys(("failure_rate", "failure_rate_range.0", "failure_rate_range.1"), 1 / factor)
    scales |= {"failure_probability": 1 / factor} | {f"wear.{life}": factor for life in _LIVES}
    values: dict[str, Any] = {}
    if component.failure_rate:  # it may come from an equipment list
        values[f"{place}.failure_rate"] = with_unit(component.failure_rate / _FIT_PER_S / factor, "FIT", 4)
    for key, scale in scales.items():
        if written := run.model.source.value_at(f"{place}.{key}"):
            number, unit = split_quantity(written)
            values[f"{place}.{key}"] = with_unit(number * scale, unit, 4)
    return values
