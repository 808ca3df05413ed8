"""The function tree. Every time is a whole number of steps from the start of the first phase."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

MAX_STEPS = 10_000_000

Operator = Literal["meets", "before", "equals", "starts", "finishes", "during", "overlaps", "all", "any", "retry"]
Outcomes = tuple[tuple[int, float], ...]
"""Pairs of a duration and the probability of succeeding after just that long. The rest is failure."""


@dataclass(frozen=True)
class Window:
    """Requests from `opens` up to, but not including, `closes` have these outcomes."""

    opens: int
    closes: int
    outcomes: Outcomes


@dataclass(frozen=True)
class Schedule:
    """Windows in order of time, repeated forward with the period `every`."""

    windows: tuple[Window, ...]
    every: int | None = None
    wait: bool = False

    @property
    def longest_wait(self) -> int:
        if not self.wait:
            return 0
        gaps = [later.opens - earlier.closes for earlier, later in zip(self.windows, self.windows[1:], strict=False)]
        if self.every:
            gaps.append(self.windows[0].opens + self.every - self.windows[-1].closes)
        return max([self.windows[0].opens, *gaps])


@dataclass(frozen=True)
class Configuration:
    """One way to perform a function: the items that must work, and how it then goes."""

    timing: Outcomes | Schedule
    needs: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Elementary:
    """A leaf: the first configuration whose items all work applies.

    Falling back from the first configuration works with probability `coverage` and takes `switch_delay`.
    """

    name: str
    configurations: tuple[Configuration, ...]
    coverage: float = 1.0
    switch_delay: int = 0


@dataclass(frozen=True, eq=False)
class Operation:
    """Functions joined by an operator. Each operand is a trial of its own, even where a name repeats."""

    name: str
    operator: Operator
    operands: tuple[Function, ...]
    delay: int = 0
    attempts: int = 1
    timeout: int = 0


Function = Elementary | Operation


def walk(top: Function) -> Iterator[Function]:
    """Each function under `top` once, operands before the operations that use them."""
    seen: set[Function] = set()
    stack: list[tuple[Function, bool]] = [(top, False)]
    while stack:
        function, expanded = stack.pop()
        if expanded:
            yield function
        elif function not in seen:
            seen.add(function)
            stack.append((function, True))
            if isinstance(function, Operation):
                stack.extend((operand, False) for operand in reversed(function.operands))


def schedules(top: Function) -> list[Schedule]:
    """The schedules under `top`: all that makes its timing depend on when it is requested."""
    return [
        configuration.timing
        for function in walk(top)
        if isinstance(function, Elementary)
        for configuration in function.configurations
        if isinstance(configuration.timing, Schedule)
    ]
