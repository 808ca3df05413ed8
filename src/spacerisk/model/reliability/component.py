"""A component's keys for reliability: its rates, its wear and its record in flight."""

from __future__ import annotations

from typing import Annotated, Literal, NamedTuple

from pydantic import (
    ConfigDict,
    Field,
    PlainValidator,
    TypeAdapter,
    ValidationError,
    WithJsonSchema,
    field_validator,
    model_validator,
)

from spacerisk.errors import InputError
from spacerisk.model.base import Section
from spacerisk.model.messages import problems_of
from spacerisk.model.quantities import Age, Duration, Positive, Probability, Rate, checked_size
from spacerisk.model.units import parse_quantity, split_quantity

_SHARE = TypeAdapter(Probability, config=ConfigDict(defer_build=True))


class Dormancy(NamedTuple):
    """A rate per second or, if `is_share`, a share of the failure rate."""

    value: float
    is_share: bool


def _dormancy(value: object) -> Dormancy:
    number, unit = split_quantity(value)
    is_share = unit in ("", "%", "‰", "percent")
    if number < 0 or (not unit and number > 1):
        raise InputError(f"{value} is out of range", fix='Give a rate, as in "150 FIT", or a share, as in "10 %".')
    si_unit = "" if is_share else "1/s"
    size = parse_quantity(value, si_unit, kind="rate", units="FIT, /h, /yr, %")
    return Dormancy(checked_size(size, si_unit, value, may_vanish=True), is_share)


DormantRate = Annotated[
    Dormancy, PlainValidator(_dormancy), WithJsonSchema({"type": ["string", "number"], "x-kind": "rate or share"})
]


class WeibullLife(Section):
    """A Weibull life."""

    scale: Duration = Field(description="The age by which 63.2 % have worn out.")
    shape: Positive = Field(description="Above 1 for wear-out, below 1 for early failures.")


class NormalLife(Section):
    """A normal life, cut off at age zero."""

    mean: Duration = Field(description="The mean life.")
    deviation: Duration = Field(description="Its standard deviation.")


class LognormalLife(Section):
    """A lognormal life."""

    median: Duration = Field(description="The median life.")
    sigma: Positive = Field(description="The standard deviation of the natural logarithm of the life.")


class Wear(Section):
    """One law of wear-out, which multiplies the survival."""

    weibull: WeibullLife | Literal["fit"] | None = Field(
        None, description="A Weibull life, or `fit` to estimate it from the flight log."
    )
    normal: NormalLife | None = Field(None, description="A normal life.")
    lognormal: LognormalLife | None = Field(None, description="A lognormal life.")
    clock: Literal["calendar", "operating"] = Field(
        "calendar", description="What ages it: the time since launch, or only the time that it is on."
    )

    @model_validator(mode="after")
    def _one_law(self) -> Wear:
        if sum(law is not None for law in (self.weibull, self.normal, self.lognormal)) != 1:
            fix = "Give one of weibull, normal and lognormal. For several, list them: [{weibull: ...}, {normal: ...}]."
            raise InputError("wear takes exactly one law", fix=fix)
        return self


class Experience(Section):
    """What has been seen in flight, summed over all units of this kind."""

    time: Age = Field(description="The time that they were on: time flown × copies on × duty cycle.")
    failures: int = Field(0, ge=0, le=10**9, description="How many failed in that time.")

    @model_validator(mode="after")
    def _takes_time(self) -> Experience:
        if self.failures and not self.time:
            raise InputError("failures in no time at all", fix="Give the time that the units were on.", key="time")
        return self


class ComponentReliability(Section):
    failure_rate: Rate | None = Field(None, description="The constant failure rate while on.")
    failure_rate_range: tuple[Rate, Rate] | None = Field(
        None, description="The lowest and the highest that `failure_rate` may be, for a mission's best and worst cases."
    )
    dormant_rate: DormantRate | None = Field(
        None, description="The rate while off: a rate, or a share of `failure_rate`. By default 10 %."
    )
    duty_cycle: dict[str, Probability] | Probability = Field(
        1.0, description="The share of the time that it is on while in use: one share, or one for each phase by name."
    )
    failure_probability: Probability = Field(0.0, description="A fixed chance of being failed, at any time.")
    wear: Wear | tuple[Wear, ...] | None = Field(None, description="Its law of wear-out, or a list of several.")
    experience: Experience | None = Field(None, description="Its record in flight, which updates `failure_rate`.")

    @property
    def wear_laws(self) -> tuple[Wear, ...]:
        return (self.wear,) if isinstance(self.wear, Wear) else self.wear or ()

    @property
    def fits_wear(self) -> bool:
        return any(law.weibull == "fit" for law in self.wear_laws)

    @field_validator("duty_cycle", mode="before")
    @classmethod
    def _shares_by_phase(cls, value: object) -> object:
        """Check a mapping here, or its mistake would also be reported as a bad single share."""
        if not isinstance(value, dict):
            return value
        for phase, share in value.items():
            try:
                _SHARE.validate_python(share)
            except ValidationError as error:
                problem = problems_of(error, share)[0]
                raise InputError(problem.cause, fix=problem.fix, key=(str(phase),)) from None
        return value

    @model_validator(mode="after")
    def _rates_agree(self) -> ComponentReliability:
        if self.wear == ():
            raise InputError("the list is empty", fix="Give a law, or remove wear.", key="wear")
        if sum(law.weibull == "fit" for law in self.wear_laws) > 1:
            raise InputError("a log can fit only one law", fix="Give the others their scale and shape.", key="wear")
        for key in ("experience", "failure_rate_range"):
            if getattr(self, key) is not None and not self.failure_rate:
                raise InputError(f"{key} needs a failure_rate above zero", fix="Give the predicted rate.", key=key)
        if self.failure_rate and self.failure_rate_range:
            low, high = self.failure_rate_range
            if not low <= self.failure_rate <= high:
                fix = "Give [lowest, highest], with failure_rate between them."
                raise InputError("the range does not hold failure_rate", fix=fix, key="failure_rate_range")
        return self
