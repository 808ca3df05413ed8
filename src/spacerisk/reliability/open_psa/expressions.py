"""Open-PSA expressions, evaluated over an array of mission times in hours. A random deviate stands for its mean.

A value stays in the unit that it was written in, and is converted where it meets another.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.names import suggest
from spacerisk.reliability.open_psa import periodic_test
from spacerisk.reliability.open_psa.document import Element
from spacerisk.reliability.open_psa.units import HOURS, Unit, unit_of

_ANY_NUMBER = range(1, 10**6)


def _glm(on_demand: Any, rate: Any, repair_rate: Any, time: Any) -> Any:
    total = rate + repair_rate
    settled = np.where(total > 0, rate / np.where(total > 0, total, 1), 0)
    return on_demand * np.exp(-total * time) - settled * np.expm1(-total * time)


def _glm_available(on_demand: Any, rate: Any, repair_rate: Any, time: Any) -> Any:
    """The same two states, with their parts exchanged."""
    return _glm(1 - on_demand, repair_rate, rate, time)


def _weibull_hazard(scale: Any, shape: Any, start: Any, time: Any) -> Any:
    return (np.maximum(time - start, 0) / scale) ** shape


def _periodic_test(*arguments: Any) -> Any:
    law: Callable[..., Floats] = _PERIODIC_TESTS[len(arguments)]
    if all(np.size(argument) == 1 for argument in arguments[:-1]):
        return law(*(float(np.ravel(argument)[0]) for argument in arguments[:-1]), np.atleast_1d(arguments[-1]))
    return np.array([law(*row[:-1], row[-1:])[0] for row in np.transpose(np.broadcast_arrays(*arguments))])


def _switch(*arguments: Any) -> Any:
    return np.select([np.asarray(test, bool) for test in arguments[:-1:2]], arguments[1::2], arguments[-1])


def _histogram(*arguments: Any) -> Any:
    """A histogram's mean as the specification has it: each bin's value, weighted by the bin's width."""
    bounds, values = [arguments[0], *arguments[1::2]], arguments[2::2]
    return sum((bounds[i + 1] - bounds[i]) * value for i, value in enumerate(values)) / (bounds[-1] - bounds[0])


def _folded(operation: Callable[[Any, Any], Any]) -> tuple[Callable[..., Any], Sequence[int]]:
    return lambda *arguments: reduce(operation, arguments), _ANY_NUMBER


_PERIODIC_TESTS: dict[int, Any] = {
    4: periodic_test.instant_repair,
    5: periodic_test.with_repair,
    11: periodic_test.in_full,
}
_UNARY = ("abs", "cos", "sin", "tan", "cosh", "sinh", "tanh", "exp", "log", "log10", "sqrt", "ceil", "floor")
_COMPARISONS = {
    "eq": "equal",
    "df": "not_equal",
    "lt": "less",
    "gt": "greater",
    "leq": "less_equal",
    "geq": "greater_equal",
}
_OPERATIONS: dict[str, tuple[Callable[..., Any], Sequence[int]]] = {
    **{name: (getattr(np, name), [1]) for name in _UNARY},
    **{f"a{name}": (getattr(np, f"arc{name}"), [1]) for name in ("cos", "sin", "tan")},
    **{name: (getattr(np, test), [2]) for name, test in _COMPARISONS.items()},
    "neg": (np.negative, [1]),
    "not": (np.logical_not, [1]),
    "and": _folded(np.logical_and),
    "or": _folded(np.logical_or),
    "add": _folded(np.add),
    "sub": _folded(np.subtract),
    "mul": _folded(np.multiply),
    "div": _folded(np.divide),
    "min": _folded(np.minimum),
    "max": _folded(np.maximum),
    "mean": (lambda *terms: sum(terms) / len(terms), _ANY_NUMBER),
    "pow": (np.power, [2]),
    "mod": (np.fmod, [2]),
    "pi": (lambda: math.pi, [0]),
    "ite": (np.where, [3]),
    "switch": (lambda *arguments: _switch(*arguments) if len(arguments) > 1 else arguments[0], range(1, 10**6, 2)),
    "exponential": (lambda rate, time: -np.expm1(-rate * time), [2]),
    "GLM": (_glm, [4]),
    "Weibull": (lambda *arguments: -np.expm1(-_weibull_hazard(*arguments)), [4]),
    "periodic-test": (_periodic_test, [4, 5, 11]),
    "uniform-deviate": (lambda low, high: (low + high) / 2, [2]),
    "normal-deviate": (lambda mean, _: mean, [2]),
    "lognormal-deviate": (lambda first, second, *level: first if level else np.exp(first + second**2 / 2), [2, 3]),
    "gamma-deviate": (lambda shape, scale: shape * scale, [2]),
    "beta-deviate": (lambda alpha, beta: alpha / (alpha + beta), [2]),
    "histogram": (_histogram, range(3, 10**6, 2)),
}
_COMPLEMENTS: dict[str, Callable[..., Any]] = {
    "exponential": lambda rate, time: np.exp(-rate * time),
    "GLM": _glm_available,
    "Weibull": lambda *arguments: np.exp(-_weibull_hazard(*arguments)),
    "exp": lambda power: -np.expm1(power),
}
LAWS: dict[str, dict[int, tuple[int, ...]]] = {
    "exponential": {2: (-1, 1)},
    "GLM": {4: (0, -1, -1, 1)},
    "Weibull": {4: (1, 0, 1, 1)},
    "periodic-test": {4: (-1, 1, 1, 1), 5: (-1, -1, 1, 1, 1), 11: (-1, -1, -1, 1, 1, 0, 1, 0, 0, 0, 1)},
}
"""For each law and number of arguments, which are rates (−1) and which are times (1)."""
DEVIATES = (*(name for name in _OPERATIONS if name.endswith("-deviate")), "histogram")
_ALIKE = ("add", "sub", "min", "max", "mean", "mod", "neg", "abs", "ceil", "floor", "ite", "switch", *_COMPARISONS)
_ALIKE += ("uniform-deviate", "normal-deviate", "histogram")


@dataclass(frozen=True, eq=False)
class Expression:
    """An operation on `arguments`; or, with none, the mission time or the number `value`."""

    element: Element
    arguments: tuple[Expression, ...] = ()
    value: float | None = None
    repairs: bool = False
    """Whether it can fall with time, as a repaired component's unavailability does."""
    depth: int = 0
    unit: Unit | None = None
    is_uncertain: bool = False
    """Whether it rests on a deviate. It then keeps its `arguments` beside any `value`, to be sampled."""

    def at(self, time_h: Floats, known: dict[Expression, Any] | None = None) -> Any:
        if self.value is not None:
            return self.value
        if not self.arguments:
            return time_h
        known = {} if known is None else known
        if self not in known and self._is_one_minus:
            known[self] = self.arguments[1].complement_at(time_h, known)
        elif self not in known:
            known[self] = apply(self.element, [argument.at(time_h, known) for argument in self.arguments])
        return known[self]

    def complement_at(self, time_h: Floats, known: dict[Expression, Any] | None = None) -> Any:
        """1 − its value, with no subtraction where the operation allows that."""
        known = {} if known is None else known
        if self.value is not None:
            return 1 - self.value
        if self._is_one_minus:
            return self.arguments[1].at(time_h, known)
        value = self.at(time_h, known)  # which checks the arguments
        if not self.arguments or self.element.tag not in _COMPLEMENTS:
            return 1 - value
        with np.errstate(all="ignore"):
            return _COMPLEMENTS[self.element.tag](*(np.float64(each.at(time_h, known)) for each in self.arguments))

    @property
    def _is_one_minus(self) -> bool:
        return self.element.tag == "sub" and len(self.arguments) == 2 and self.arguments[0].value == 1


def parse_expression(element: Element, named: Callable[[Element], Expression]) -> Expression:
    """`named` gives what a parameter or an event tree's test stands for. What is constant is worked out here."""
    tag = element.tag
    if tag in ("parameter", "test-initiating-event", "test-functional-event"):
        return in_stated_unit(named(element), element)
    if tag in ("system-mission-time", "mission-time"):
        return in_stated_unit(Expression(element, unit=HOURS), element)
    if tag in ("float", "int", "bool"):
        value = float(element.truth()) if tag == "bool" else _number(element)
        return Expression(element, value=value, unit=unit_of(element))
    if tag not in _OPERATIONS:
        raise element.error(f"<{tag}> is not an expression", suggest(tag, ["float", "parameter", *_OPERATIONS]))
    children = [
        each for child in element.children for each in (child.children if child.tag in ("case", "bin") else [child])
    ]
    if len(children) not in (counts := _OPERATIONS[tag][1]):
        wanted = " or ".join(map(str, counts[:3])) + (" and so on" if len(counts) > 3 else "")
        raise element.error(f"<{tag}> has {len(children)} arguments", f"It takes {wanted}.")
    arguments = [parse_expression(child, named) for child in children]
    return _with_units(element, arguments) if any(each.unit for each in arguments) else _operation(element, arguments)


def in_stated_unit(expression: Expression, element: Element) -> Expression:
    """An expression in the unit that `element` states. One that has no unit yet is taken to be in it already."""
    if (unit := unit_of(element)) is None:
        return expression
    return _scaled(expression, _conversion(expression, unit, element), unit)


def as_number(expression: Expression) -> Expression:
    """An expression where no unit belongs. What was left bare in it is taken to count in the same hours or years."""
    unit = expression.unit
    return expression if unit is None else _scaled(expression, unit.scale / unit.clock_h**unit.power, None, keep=True)


def _operation(element: Element, arguments: Sequence[Expression], unit: Unit | None = None) -> Expression:
    tag = element.tag
    is_uncertain = tag in DEVIATES or any(argument.is_uncertain for argument in arguments)
    value = None
    if all(argument.value is not None for argument in arguments):
        value = float(np.ravel(apply(element, [argument.value for argument in arguments]))[0])
        if not is_uncertain:
            return Expression(element, value=value, unit=unit)
    if (depth := 1 + max(argument.depth for argument in arguments)) > 100:
        raise element.error("the expression is nested past 100 levels", "Simplify it.")
    repairs = tag == "periodic-test" or (tag == "GLM" and arguments[2].value != 0)
    repairs = value is None and (repairs or any(argument.repairs for argument in arguments))
    return Expression(element, tuple(arguments), value, repairs, depth, unit, is_uncertain)


def _scaled(expression: Expression, factor: float, unit: Unit | None, keep: bool = False) -> Expression:
    """A product and not a copy, so that a deviate stays one draw. With `keep`, a factor of 1 changes nothing."""
    if factor == 1 and (keep or unit == expression.unit):
        return expression
    element = replace(expression.element, tag="mul")
    return _operation(element, [expression, Expression(element, value=factor)], unit)


def _conversion(expression: Expression, unit: Unit, place: Element) -> float:
    if expression.unit is None:
        return 1.0
    if expression.unit.power == unit.power:
        factor = expression.unit.scale / unit.scale
        return 1.0 if _is_converted(expression.unit, factor, place) else factor
    # A bare number in a product may have carried the missing unit, which is harmless if all is in hours.
    if len(expression.arguments) != 2 or expression.unit.scale != 1 or unit.scale != 1:
        place.warn("the units here do not agree (a time stands for a rate, or the like), so one is not converted")
    return 1.0


def _is_converted(unit: Unit, factor: float, place: Element) -> bool:
    """Files for programs that pass over units convert by hand, as with FIT times 1e-9."""
    if found := unit.has_factor(factor):
        place.warn("a factor here is taken for a change of unit, which is therefore not made again")
    return found


def _with_units(element: Element, arguments: list[Expression]) -> Expression:
    tag, units = element.tag, [each.unit for each in arguments if each.unit]
    if tag in LAWS:
        return _operation(element, _in_hours(element, arguments))
    if tag in _ALIKE:
        alike = [_scaled(each, _conversion(each, units[0], element), units[0], keep=True) for each in arguments]
        return _operation(element, alike, None if tag in _COMPARISONS else units[0])
    exponents: list[float] = []
    if tag in ("mul", "gamma-deviate") or (tag == "lognormal-deviate" and len(arguments) == 3):
        exponents = [1.0] * len(arguments)
    elif tag == "div":
        exponents = [1.0] + [-1.0] * (len(arguments) - 1)
    elif tag == "sqrt":
        exponents = [0.5]
    elif tag == "pow" and (power := arguments[1].value) is not None and abs(power) <= 20:
        exponents = [power, 0.0]
    if not exponents:
        return _operation(element, [as_number(each) for each in arguments])
    bare = [Unit(0, factors=(each.value,) if each.value and tag in ("mul", "div") else ()) for each in arguments]
    powers = [(each.unit or own) ** exponent for each, own, exponent in zip(arguments, bare, exponents, strict=True)]
    if _is_converted(unit := reduce(Unit.__mul__, powers), unit.scale, element):
        unit = Unit(unit.power)
    result = _operation(element, arguments, unit)
    return _scaled(result, unit.scale, None) if unit.power == 0 else result


def _in_hours(law: Element, arguments: list[Expression]) -> list[Expression]:
    """A law's arguments. One with no unit counts in years if all the others do, and otherwise in hours."""
    powers = LAWS[law.tag][len(arguments)]
    clocks_h = {each.unit.clock_h for each, power in zip(arguments, powers, strict=True) if each.unit and power}
    clock_h = min(clocks_h, default=1.0)
    converted = []
    for each, power in zip(arguments, powers, strict=True):
        if power and each.unit is None and each.value != 0 and max(clocks_h, default=1.0) > 1:
            law.warn(f"a rate or a time has no unit, and is taken to count in {'years' if clock_h > 1 else 'hours'}")
        factor = _conversion(each, Unit(power), law) if each.unit else clock_h**power
        converted.append(_scaled(each, factor, None, keep=True) if power else as_number(each))
    return converted


def apply(element: Element, arguments: list[Any]) -> Any:
    if element.tag in LAWS and any(np.any(np.less(argument, 0)) for argument in arguments):
        raise element.error("an argument is negative", "Rates, times and probabilities are zero or more.")
    if element.tag == "periodic-test":
        _check_periodic_test(element, arguments)
    with np.errstate(all="ignore"):
        return np.asarray(_OPERATIONS[element.tag][0](*map(np.float64, arguments)), float)


def _check_periodic_test(element: Element, arguments: list[Any]) -> None:
    interval = arguments[{4: 1, 5: 2, 11: 3}[len(arguments)]]
    length, chances = (arguments[6], [arguments[i] for i in (5, 8, 9)]) if len(arguments) == 11 else (0, [])
    if not (np.all(interval > 1e-9) and np.all(length <= interval) and all(np.all(np.isfinite(a)) for a in arguments)):
        raise element.error(
            "the interval is not above zero, or is shorter than the test", "Check the arguments' order."
        )
    if any(np.any(chance > 1) for chance in chances):
        raise element.error("a probability is above 1", "Check the arguments' order.")


def _number(element: Element) -> float:
    text = element.attribute("value")
    try:
        if math.isfinite(number := float(text)):
            return number
    except ValueError:
        pass
    raise element.error(f"'{text[:40]}' is not a number", "Write it as 0.01 or 1e-2, with a decimal point.")
