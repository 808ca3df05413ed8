"""The fleet's launches and the availability of its service, and what a required availability needs."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spacerisk.analyses.disposal import DISPOSAL
from spacerisk.analyses.disposal.result import Success
from spacerisk.analyses.fleet.result import Availability, RequiredService
from spacerisk.analyses.fleet.schedule import Schedule
from spacerisk.analyses.fleet_size import block_sizes, block_tiers, satellites, settings
from spacerisk.analyses.run import Run
from spacerisk.arrays import Floats
from spacerisk.compliance.coverage import Coverage, Omission
from spacerisk.constants import DAY_S, YEAR_S
from spacerisk.errors import InputError
from spacerisk.fleet.renewal import SlotHistory, replenished_slot
from spacerisk.fleet.service import least_count, service_availability
from spacerisk.names import join_key

Survival = Callable[[Floats], Floats]
SERVICE = ("fleet.availability", "fleet.required")
_AGES, _CURVE_POINTS = 600, 400
_MOST_SPARES_EACH = 20  # for each satellite: more is no design (our choice)


def serving(run: Run, schedule: Schedule, odds: Success | None) -> tuple[Survival | None, Coverage]:
    """The probability that a satellite still serves, by age, and what it leaves out. None if nothing says.

    A satellite serves while the reliability's top item works on it, and what its disposal needs does too.
    """
    if run.model.reliability is None:
        return None, Coverage()
    from spacerisk.analyses.disposal.success import on_one_spacecraft
    from spacerisk.analyses.reliability.coverage import coverage_of, has_failure_law
    from spacerisk.analyses.reliability.system import system, top_item

    whole = system(run)
    design, top = whole.design, on_one_spacecraft(whole.design, tuple(filter(None, [top_item(run)])))
    items = [name for name in (*top, *(odds.needs if odds else ())) if name not in design.fleets]
    items += [member for name in block_sizes(run.model) for member in design.blocks[name].members]
    if not (items := [name for name in dict.fromkeys(items) if name not in design.fleets]):
        return None, Coverage()
    life_s = schedule.raising_s + schedule.service_life_s
    ages_s = life_s * np.linspace(0, 1, _AGES) ** 2  # closer at first, for infant mortality
    survival = np.minimum.accumulate(whole.survival(items, np.maximum(schedule.launch_s + ages_s, design.now_s)))
    units = [name for name in design.below(items) if name in run.model.components]
    if survival[-1] >= 1 and not any(has_failure_law(run, name) for name in units):
        return None, Coverage()
    coverage = coverage_of(run, items, schedule.launch_s + life_s).passed_on
    return lambda at_s: np.interp(at_s, ages_s, np.clip(survival, 0.0, 1.0)), coverage


def slot_of(run: Run, schedule: Schedule, survival: Survival | None, lead_time_s: float | None = None) -> SlotHistory:
    """One slot's launches and outages. With no `survival`, only retirements are replaced."""
    if lead_time_s is None:
        lead_time_s = plan.lead_time if (plan := settings(run.model).replenishment) else math.inf
    times_s = schedule.service_life_s, schedule.span_s, lead_time_s
    try:
        return replenished_slot(survival or np.ones_like, *times_s, raising_s=schedule.raising_s)
    except ValueError:
        fix = "Check the failure rates, or give a longer lead time."
        cause = "the satellites fail at once, so replacing them never ends"
        raise InputError(cause, fix=fix, key="fleet.replenishment.lead_time") from None


@dataclass(frozen=True)
class Service:
    """What the service needs. `tiers` are the (count, need) of the satellites, then of each block around them."""

    tiers: tuple[tuple[int, int], ...]
    outage_share: float

    @property
    def groups(self) -> int:
        return math.prod(count for count, _ in self.tiers[1:])

    @property
    def need(self) -> int:
        return math.prod(need for _, need in self.tiers)

    def empty(self, slot: SlotHistory) -> Floats:
        return slot.empty + (1 - slot.empty) * self.outage_share

    def availability(self, slot: SlotHistory, spares: int) -> Floats:
        """Spares are shared evenly among the groups, such as planes, and serve only their own."""
        (count, need), *outer = self.tiers
        if (count := count + spares // self.groups) < need:
            return np.zeros(len(slot.empty))
        works = service_availability(self.empty(slot), count, need)
        for count, need in outer:
            works = service_availability(1 - works, count, need)
        return works


def service_of(run: Run) -> Service:
    given, count, blocks = settings(run.model), satellites(run.model), run.model.blocks
    tiers, name = [(count, given.need or count)], next(iter(sizes := block_sizes(run.model)), None)
    if name and given.need is None and sizes[name] in (count, count + given.spares):
        (fitted, need), *outer = block_tiers(run.model, name)
        if fitted * (groups := math.prod(each for each, _ in outer)) == sizes[name]:
            tiers = [(fitted - (sizes[name] - count) // groups, need), *outer]  # the block may hold the spares too
    for each in (n for n, block in blocks.items() if block.separate_spacecraft and (block.lost or block.common_cause)):
        key = join_key(("blocks", each, "common_cause" if blocks[each].common_cause else "lost"))
        what = f"The fleet starts whole and its satellites fail independently, whatever '{each}' says."
        run.omit(SERVICE, Omission(key, what, "Read `reliability` for one generation with that effect."))
        run.warn(what, key="fleet", bears_on=SERVICE)
    avoiding = disposal.avoidance if (disposal := run.result(DISPOSAL)) else None
    return Service(tuple(tiers), min(avoiding.manoeuvres_per_yr * avoiding.outage_s / YEAR_S, 1.0) if avoiding else 0.0)


def availability(run: Run, schedule: Schedule, service: Service, slot: SlotHistory) -> Availability:
    spares = settings(run.model).spares
    works = service.availability(slot, spares)
    run.assume(
        f"The fleet serves while {service.need:,} satellites work. They fail independently, a spare stands in at "
        "once, and launches never fail."
    )
    shown = np.unique(np.linspace(0, len(works) - 1, _CURVE_POINTS).round().astype(int))
    working = (satellites(run.model) + spares) * (1 - float(service.empty(slot).mean()))
    time_yr = (schedule.raising_s + (shown + 0.5) * slot.step_s) / YEAR_S
    return Availability(float(works.mean()), float(works.min()), working, time_yr.tolist(), works[shown].tolist())


def required(run: Run, schedule: Schedule, service: Service, survival: Survival) -> RequiredService | None:
    """The least spares that give the required mean availability, and the longest lead time that does."""
    given, count, slot = settings(run.model), satellites(run.model), slot_of(run, schedule, survival)
    if (wanted := given.required_availability) is None:
        return None
    each = least_count(
        lambda spares: bool(service.availability(slot, spares * service.groups).mean() >= wanted),
        _MOST_SPARES_EACH * service.tiers[0][0] + 100,
    )
    if each is None:
        text = "No number of spares reaches this availability. Shorten the lead time, or lower the failure rates."
        run.warn(text, key="fleet.required_availability", bears_on="fleet.required")
        return RequiredService(wanted, None, None, None, None)
    slots, rate_per_yr, lead_yr = count + each * service.groups, None, None
    if given.replenishment:
        rate_per_yr = slots * YEAR_S / slot.mean_cycle_s

        def falls_short(days: int) -> bool:
            later = slot_of(run, schedule, survival, (days + 1) * DAY_S)
            return bool(service.availability(later, given.spares).mean() < wanted)

        most = math.ceil(schedule.service_life_s / DAY_S)
        days = least_count(falls_short, most)
        lead_yr = None if days == 0 else (most if days is None else days) * DAY_S / YEAR_S
    return RequiredService(wanted, slots - count, slots * float(slot.launches.sum()), rate_per_yr, lead_yr)
