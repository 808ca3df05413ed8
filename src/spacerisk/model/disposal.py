"""The end of life: how the spacecraft leaves its orbit, how it avoids collisions, and what it is made of."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, WrapValidator, model_validator

from spacerisk.errors import InputError
from spacerisk.model.base import Section
from spacerisk.model.quantities import (
    Altitude,
    Area,
    Distance,
    Duration,
    InputPath,
    LongLength,
    Mass,
    OrbitLength,
    Probability,
    Speed,
    Time,
    quantity,
    resolve_path,
)
from spacerisk.model.reentry import Breakup, ReentryPopulation, Target
from spacerisk.model.released import ReleasedObject
from spacerisk.names import fold

Level = Literal["low", "mean", "high"]
LEAST = "least"
MANOEUVRES = ("perigee", "low_thrust", "controlled", "graveyard")

Thrust = Annotated[float, quantity("force", "N", "mN, N", "positive")]
SpecificImpulse = Annotated[float, quantity("time", "s", "s", "positive")]
Flux = Annotated[float, quantity("flux", "1/m2/yr", "/m2/yr")]


def _or_least(value: Any, handler: Any) -> Any:
    return LEAST if isinstance(value, str) and fold(value) in (LEAST, "auto") else handler(value)


def _switch(value: Any) -> Any:
    return ({} if value else None) if isinstance(value, bool) else value


SolvedDistance = Annotated[Distance | Literal["least"], WrapValidator(_or_least)]
SolvedArea = Annotated[Area | Literal["least"], WrapValidator(_or_least)]


class SolarActivity(Section):
    """Solar activity: a constant, a file, or the built-in cycle. Short forms: `low`, `mean`, `high` or a path."""

    f107: float | None = Field(None, ge=60, le=300, description="A constant 10.7 cm flux, in solar flux units.")
    ap: float | None = Field(None, ge=0, le=400, description="A constant Ap index, with f107. Default: 15.")
    file: InputPath | None = Field(None, description="A CelesTrak space-weather file, in text or CSV form.")
    cycle: Level = Field("mean", description="The built-in cycle, used wherever there is no constant and no file.")

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.f107 is not None and (self.file or "cycle" in self.model_fields_set):
            raise InputError("a constant leaves no use for a file or a cycle", fix="Keep one.", key="f107")
        if self.ap is not None and self.f107 is None:
            raise InputError("a constant Ap needs a constant F10.7", fix="Add f107, as in {f107: 130, ap: 15}.")
        return self


def _activity(value: Any, info: ValidationInfo) -> Any:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return {"f107": value}
    if not isinstance(value, str | Path):
        return value
    if str(value).strip().lower() in ("low", "mean", "high"):
        return {"cycle": value}
    if not Path(value).suffix:
        raise InputError(f"'{value}' is not a solar activity", fix="Write low, mean, high, a file or {f107: 130}.")
    resolve_path(value, info)
    return {"file": value}


class DragSail(Section):
    """A sail that opens at the end of the mission, after any manoeuvre."""

    area: SolvedArea = Field(description="The mean cross-section that it adds, or `least` to solve for it.")


class LowThrust(Section):
    """A slow spiral down to a lower circular orbit, which then decays."""

    thrust: Thrust = Field(description="The mean thrust, with any time off averaged in.")
    altitude: SolvedDistance = Field("least", description="Where the spiral ends, or `least` for the least delta-v.")


class ControlledReentry(Section):
    """A burn that brings the spacecraft down within one revolution, over empty ocean."""

    perigee: Altitude = Field(
        50e3,
        ge=-1000e3,
        description="The target perigee. Default: 50 km. If it is too high to re-enter at once, entry is uncontrolled.",
    )
    target: Target | None = Field(None, description="Where it is aimed. Default: open southern ocean, far from land.")


class Graveyard(Section):
    """A two-burn move to a circular orbit above the geostationary ring."""

    above_geo: OrbitLength | None = Field(
        None, description="Its height above GEO. Default: the least that ISO 24113 allows."
    )


class EncounterClass(Section):
    """A class of objects whose conjunctions share one hard-body radius and one position error."""

    flux: Flux = Field(description="Their flux through a sphere's cross-section.")
    radius: LongLength = Field(description="The hard-body radius: that of the spacecraft plus theirs.")
    sigma: tuple[LongLength, LongLength] = Field(
        description="The two 1-sigma errors of the miss in the encounter plane."
    )
    tracked: Probability = Field(1.0, description="The share of them that is tracked.")


class Avoidance(Section):
    """Collision avoidance during the mission. With no position errors given, those of real conjunctions are used."""

    accepted_probability: Probability = Field(
        1e-4, description="A conjunction whose collision probability is above this is avoided."
    )
    conjunctions: InputPath | None = Field(
        None, description="A folder or a file of your own CCSDS conjunction messages, which give the position errors."
    )
    lead_time: Time = Field(
        86_400.0,
        description="How long before a conjunction you decide. It picks one of each event's messages. Default: 24 h.",
    )
    sigma: tuple[LongLength, LongLength] | None = Field(
        None, description="One pair of 1-sigma errors in the encounter plane, both bodies together, for every event."
    )
    radius: LongLength | None = Field(
        None, description="The radius of a sphere that encloses the spacecraft. Default: from its shapes or its area."
    )
    tracked: Probability = Field(1.0, description="The share of objects of 10 cm and more that is tracked.")
    classes: tuple[EncounterClass, ...] = Field(
        (), description="Your own classes, in place of `sigma`, `radius` and `tracked`."
    )
    delta_v: Speed | None = Field(None, description="The delta-v of one manoeuvre and its return. Default: computed.")
    outage: Time = Field(0.0, description="The time out of service for one manoeuvre.")

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if not 1e-12 <= self.accepted_probability < 1:
            raise InputError("this is out of range", fix="Give 1e-12 or more, below 1.", key="accepted_probability")
        if self.classes and (extra := sorted({"sigma", "conjunctions", "radius", "tracked"} & self.model_fields_set)):
            raise InputError(
                "each class gives its own value of this key", fix="Remove this key, or the classes.", key=extra[0]
            )
        if self.sigma and self.conjunctions:
            raise InputError("the conjunction messages give the position errors too", fix="Keep one.", key="sigma")
        if "lead_time" in self.model_fields_set and not self.conjunctions:
            fix = "Remove it, or give your messages under `conjunctions`."
            raise InputError("there are no conjunction messages to pick from", fix=fix, key="lead_time")
        return self


def _sail(value: Any) -> Any:
    return {"area": value} if isinstance(value, str | int | float) else value


class Disposal(Section):
    """What happens after the last phase. With no manoeuvre and no sail, the orbit is left to decay."""

    perigee: SolvedDistance | None = Field(None, description="Lower the perigee to this, or by the `least` burn.")
    low_thrust: LowThrust | None = Field(None, description="Lower the orbit by a low-thrust spiral.")
    controlled: Annotated[
        ControlledReentry | None, BeforeValidator(_switch, json_schema_input_type=ControlledReentry | bool | None)
    ] = Field(None, description="Re-enter under control; `true` takes the defaults.")
    graveyard: Annotated[Graveyard | None, BeforeValidator(_switch, json_schema_input_type=Graveyard | bool | None)] = (
        Field(None, description="Move above GEO; `true` takes the defaults.")
    )
    drag_sail: Annotated[DragSail | None, BeforeValidator(_sail, json_schema_input_type=DragSail | str | None)] = Field(
        None, description="Deploy a drag sail. Short form: its area alone."
    )
    lifetime_limit: Duration | None = Field(
        None,
        description="The lifetime that `least` is solved for. Default: the lifetime requirements, or else 25 years.",
    )
    specific_impulse: SpecificImpulse | None = Field(
        None, description="The specific impulse of the engine. Default: 220 s, or 1500 s for low thrust."
    )
    mass: Mass | None = Field(None, description="The mass left after disposal. Default: spacecraft.mass.")
    cross_section: Area | None = Field(None, description="The mean area after the mission, if it then differs.")
    reflectivity: float = Field(1.5, ge=0, le=2, description="The radiation pressure coefficient, above low orbit.")
    long_term_reentry: bool = Field(
        False,
        description="The Sun and the Moon are to bring the last orbit down: NASA 4.6-3 applies in place of 4.6-2.",
    )
    solar_activity: Annotated[
        SolarActivity, BeforeValidator(_activity, json_schema_input_type=SolarActivity | str | float)
    ] = Field(
        default_factory=SolarActivity,
        description="Solar activity. Default: the built-in mean cycle, with a low-to-high band.",
    )
    manoeuvrable: bool | None = Field(
        None, description="Whether it can avoid collisions. Default: yes if avoidance or a manoeuvre is given."
    )
    avoidance: Annotated[Avoidance | None, BeforeValidator(_switch)] = Field(
        None, description="Collision avoidance during the mission: `true`, or its keys."
    )
    released: dict[str, ReleasedObject] | None = Field(
        None, max_length=1000, description="The objects released in normal operations, by name. `{}` says none."
    )
    breakup: Breakup | None = Field(None, description="Where it breaks up in re-entry. Default: at 78 km.")
    population: ReentryPopulation | None = Field(
        None, description="The people under the re-entry, from a grid. Default: the built-in world of 2020."
    )
    reentry_samples: int | None = Field(
        None, ge=20, le=100_000, description="How many re-entries are sampled. Default: 1000, or fewer past 100 parts."
    )

    @model_validator(mode="after")
    def _one_plan(self) -> Self:
        given = [name for name in MANOEUVRES if getattr(self, name) is not None]
        if len(given) > 1:
            raise InputError(f"{given[0]} and {given[1]} are two ways to dispose", fix="Keep one.", key=given[1])
        if self.drag_sail and (self.controlled or self.graveyard):
            raise InputError(f"a sail is of no use with {given[0]}", fix="Remove one.", key="drag_sail")
        if self.long_term_reentry and given:
            fix = "Give the orbit that the manoeuvre reaches as the last phase's, or remove this."
            raise InputError(f"this and {given[0]} are two ways to dispose", fix=fix, key="long_term_reentry")
        solved = LEAST in (self.perigee, self.low_thrust and self.low_thrust.altitude)
        if solved and self.drag_sail and self.drag_sail.area == LEAST:
            raise InputError("only one value can be solved for", fix="Give the sail's area.", key="drag_sail")
        if self.avoidance and self.manoeuvrable is False:
            raise InputError("a craft that cannot manoeuvre cannot avoid", fix="Remove one.", key="manoeuvrable")
        if self.specific_impulse is not None and not 10 <= self.specific_impulse <= 20_000:
            raise InputError("this is out of range", fix="Give 10 s to 20000 s.", key="specific_impulse")
        if self.lifetime_limit is not None and not 86_400 <= self.lifetime_limit <= 200 * 365.25 * 86_400:
            raise InputError("this is out of range", fix="Give 1 d to 200 yr.", key="lifetime_limit")
        return self


class DisposalKeys(Section):
    disposal: Disposal | None = Field(None, description="The end of life: decay, manoeuvres, avoidance and re-entry.")


class ComponentReentry(Section):
    mass: Mass | None = Field(
        None, description="The mass of one piece, without its contents. Giving it includes the component in re-entry."
    )
    inside: str | None = Field(
        None, description="The parent component, which shields this one in re-entry until the parent demises."
    )
    pieces: int | None = Field(None, ge=1, description="How many re-enter in all. Default: its count in blocks, or 1.")
