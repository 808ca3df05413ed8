"""Checks of a launch: its times, its failure logic, what falls, and the size of the calculation."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from spacerisk.errors import Problem
from spacerisk.model.checks.reliability import check_logic
from spacerisk.model.launch import (
    Launch,
)
from spacerisk.model.sections import Sections
from spacerisk.names import suggest
from spacerisk.reliability.rules import parse_rule

MOST_FALLS = 500_000


MOST_MODE_STEPS = 20_000_000


def check(model: Sections) -> Iterator[Problem]:
    if launch := model.launch:
        if not 0.01 <= launch.duration <= 1e7:
            yield Problem("this is out of range", "Give the length of the flight, up to 100 days.", "launch.duration")
            return
        if not 0.001 <= launch.confidence <= 0.99999:
            yield Problem("this is out of range", "Give a confidence from 0.1 % to 99.999 %.", "launch.confidence")
        yield from _check_times(launch)
        yield from _check_structure(launch)
        yield from _check_ground(launch)
        yield from _check_size(launch)


def _check_times(launch: Launch) -> Iterator[Problem]:
    spans: dict[tuple[str | int, ...], dict[str, float | None]] = {
        ("modes", name): {"from": mode.from_, "to": mode.to, "at": mode.at} for name, mode in launch.modes.items()
    }
    for key, intervals in (
        ("intervals", launch.intervals.items()),
        ("blind", enumerate(launch.blind)),
        ("coasts", enumerate(launch.coasts)),
    ):
        spans |= {(key, name): {"from": each.from_, "to": each.to} for name, each in intervals}
    for place, times in spans.items():
        outside = {key: t for key, t in times.items() if t is not None and not 0 <= t <= launch.duration}
        for key, time_s in outside.items():
            cause = f"{time_s:g} s is outside the flight, which runs from 0 s to {launch.duration:g} s"
            yield Problem(cause, "Count from lift-off, or lengthen launch.duration.", ("launch", *place, key))
        from_s, to_s = times["from"] or 0.0, launch.duration if times["to"] is None else times["to"]
        if not outside and to_s <= from_s:
            cause = f"it ends at {to_s:g} s, which is not after its start at {from_s:g} s"
            yield Problem(cause, "Make 'to' later than 'from'.", ("launch", *place))


def _check_structure(launch: Launch) -> Iterator[Problem]:
    problems = list(check_logic(launch.modes, launch.blocks, launch.rules, key=("launch",)))
    yield from (replace(each, cause=each.cause.replace("a component", "a mode")) for each in problems)
    for name in (name for name, block in launch.blocks.items() if block.experience):
        fix = "Give the record to its modes, as their tests or equivalent missions."
        yield Problem("a launcher's block takes no experience", fix, ("launch", "blocks", name, "experience"))
    if launch.top and not problems:
        known = [*launch.modes, *launch.blocks, *(parse_rule(rule).outcome for rule in launch.rules)]
        if launch.top not in known:
            cause = f"'{launch.top}' is not a mode, a block or an outcome"
            yield Problem(cause, suggest(launch.top, known), "launch.top")


def _check_ground(launch: Launch) -> Iterator[Problem]:
    given = [key for key in ("fragments", "intact", "population", "regions") if getattr(launch, key)]
    if given and not launch.trajectory:
        yield Problem(f"'{given[0]}' needs a trajectory", "Add launch.trajectory.", ("launch", given[0]))
    if launch.pad and not launch.trajectory:
        yield Problem("'pad' needs a trajectory", "Add launch.trajectory.", "launch.pad")
    if launch.damage and launch.population:
        fix = "Keep the damage table or the population, and compare two runs to see both."
        yield Problem("the population gives the casualties too", fix, "launch.damage")
    never_destroyed = launch.intact and launch.neutralisation_failure == 1
    if given and not launch.fragments and not never_destroyed:
        fix = "Add launch.fragments, such as {panels: {count: 20, mass: 30 kg, area: 1 m2}}."
        yield Problem("nothing says what falls when the launcher breaks up", fix, ("launch", given[0]))
    if launch.intact and "intact" in launch.fragments:
        yield Problem("this name stands for launch.intact", "Rename the class.", "launch.fragments.intact")
    for index, (below, above) in enumerate(pairwise(launch.wind), 1):
        if above.altitude <= below.altitude:
            yield Problem("altitudes must rise", "List the wind from the ground up.", ("launch", "wind", index))


def _check_size(launch: Launch) -> Iterator[Problem]:
    steps = launch.instants + sum(2 + len(mode.stress_points) for mode in launch.modes.values())
    for count, what, most in (
        (steps * len(launch.fragments), "classes of fragment", MOST_FALLS),
        (steps * len(launch.modes), "modes", MOST_MODE_STEPS),
    ):
        if count > most:
            cause = f"instants × {what} is {count:,}, past the limit of {most:,}"
            yield Problem(cause, f"Use fewer instants, or group the {what}.", "launch")
