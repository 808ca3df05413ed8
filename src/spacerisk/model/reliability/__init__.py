"""The model's keys for reliability: `blocks`, `rules` and `reliability`."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, model_validator

from spacerisk.errors import InputError
from spacerisk.model.base import Section
from spacerisk.model.quantities import Age, Date, InputPath, Probability, ShortDuration, resolve_path
from spacerisk.model.reliability.block import Block, Names, as_list
from spacerisk.model.reliability.component import ComponentReliability
from spacerisk.names import closest

__all__ = ["Block", "ComponentReliability", "ReliabilityKeys"]


class Update(Section):
    """How predicted rates are pooled with the record in flight."""

    confidence: Probability = Field(
        0.6, description="The confidence at which rates, predicted and updated, are stated."
    )
    virtual_failures: float = Field(
        0, ge=0, le=1e9, description="Failures in the virtual test that stands for the prediction. More trusts it more."
    )
    band: Probability = Field(0.9, description="The probability content of the credible interval.")

    @model_validator(mode="after")
    def _short_of_certain(self) -> Update:
        for key in ("confidence", "band"):
            if not 1e-6 <= getattr(self, key) <= 1 - 1e-6:
                raise InputError("this must lie between 0 and 100 %", fix="Give a value such as 60 %.", key=key)
        return self


class FlightLog(Section):
    """A fleet's launches and failures."""

    file: InputPath = Field(description="A CSV or xlsx table with the columns spacecraft, date, event and component.")
    date: Date = Field(description="The date up to which the log is complete. The horizon starts then.")
    spacecraft: str | None = Field(None, description="The one being assessed. Needed if the log has several.")


class DisposalNeeds(Section):
    """The equipment and the reliability that disposal requires."""

    needs: Names | None = Field(None, min_length=1, description="The items needed for disposal. By default, `top`.")
    probability: Probability = Field(0.9, description="The probability with which they must still work.")


class DiagramBudget(Section):
    """The memory and time that the binary decision diagrams may use before bounds take their place."""

    nodes: int = Field(50_000_000, ge=1000, le=500_000_000, description="The most nodes, of about 25 bytes each.")
    time: ShortDuration = Field(35.0, description="The most processor time. Bounds take up to 30 % more.")


def _shipped_or_found(value: Any, info: ValidationInfo) -> Any:
    """Says what is wrong with a path, where the union would only offer its one word."""
    if isinstance(value, str) and value != "satellite" and (closest(value, ["satellite"]) is None or "." in value):
        resolve_path(value, info)
    return value


Knowledge = Annotated[Literal["satellite"] | InputPath, BeforeValidator(_shipped_or_found)]


class Reliability(Section):
    """The reliability analysis."""

    top: str | None = Field(None, description="The item to assess. By default, the only one that nothing else uses.")
    horizon: Age | None = Field(None, description="How far ahead to assess it. By default, to the end of the mission.")
    age: Age | None = Field(
        None, description="The age already reached, where there is no flight log. The horizon starts there."
    )
    update: Update | Literal[False] = Field(
        default_factory=Update, description="The in-flight update. `false` keeps the predicted rates."
    )
    flight_log: FlightLog | None = Field(None, description="The fleet's dated record, for the update and the losses.")
    disposal: DisposalNeeds = Field(default_factory=DisposalNeeds, description="What disposal needs.")
    explosion: str | None = Field(
        None, description="The outcome, gate, block or component whose occurrence or failure is an explosion."
    )
    equipment: Annotated[tuple[InputPath, ...], BeforeValidator(as_list)] = Field(
        (), description="CSV or xlsx equipment lists, whose rows become components and blocks."
    )
    knowledge: Annotated[tuple[Knowledge, ...], BeforeValidator(as_list)] = Field(
        (), description="Knowledge bases: files of rules, or `satellite` for the one that is shipped."
    )
    open_psa: Annotated[tuple[InputPath, ...], BeforeValidator(as_list)] = Field(
        (), description="A fault tree in the Open-PSA format, in one file or several."
    )
    cut_sets: bool = Field(True, description="Whether to find the minimal cut sets.")
    listed_cut_sets: int = Field(100, ge=0, le=100_000, description="How many of the most probable to list.")
    samples: Literal[0] | Annotated[int, Field(ge=100, le=1_000_000)] = Field(
        10_000, description="How many times to draw an Open-PSA tree's deviates. 0 draws none."
    )
    budget: DiagramBudget = Field(default_factory=DiagramBudget, description="Limits on the decision diagrams.")

    @model_validator(mode="after")
    def _one_age(self) -> Reliability:
        if self.age is not None and self.flight_log is not None:
            raise InputError("the flight log already gives the age", fix="Remove age.", key="age")
        return self


class ReliabilityKeys(Section):
    blocks: dict[str, Block] = Field(default_factory=dict, description="Series and redundancy, by name.")
    rules: tuple[str, ...] = Field((), description="Rules such as `IF a AND (b OR c) THEN x CF 0.8`, in any order.")
    reliability: Reliability | None = Field(None, description="Asks for the reliability analysis.")
