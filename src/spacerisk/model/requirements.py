"""What the design must meet: standards, and limits on any result."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainValidator, ValidationInfo, WithJsonSchema

from spacerisk.errors import InputError
from spacerisk.model.base import Section
from spacerisk.model.bounds import Bounds
from spacerisk.model.quantities import Age, Date, Distance, Probability, Ratio, resolve_path
from spacerisk.names import fold, join_key, suggest

STANDARDS = ("iso-24113", "esa-2023", "nasa-8719", "fcc", "france", "faa-450")


def _standard(value: Any, info: ValidationInfo) -> str | Path:
    if isinstance(value, Path) or str(value).lower().endswith((".yaml", ".yml", ".json")):
        return resolve_path(value, info)
    if name := next((name for name in STANDARDS if fold(name) == fold(str(value))), None):
        return name
    fix = f"{suggest(str(value), STANDARDS)} A standard of your own is the path of a .yaml file."
    raise InputError(f"'{str(value)[:60]}' is not a known standard", fix=fix)


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str | Path) else value


def _dotted(limits: Any, above: str = "") -> Any:
    """Limits under whole dotted keys. `--set requirements.limits.disposal.lifetime_yr.max=5` nests them."""
    if not isinstance(limits, dict):
        return limits
    flat: dict[str, Any] = {}
    for name, entry in limits.items():
        key = f"{above}.{join_key([name])}" if above else name
        nested = isinstance(entry, dict) and entry and all(isinstance(inner, dict) for inner in entry.values())
        for whole, bounds in (_dotted(entry, key) if nested else {key: entry}).items():
            both = isinstance(flat.get(whole), dict) and isinstance(bounds, dict)
            flat[whole] = flat[whole] | bounds if both else bounds
    return flat


def _reasons(stated: Any, above: str = "") -> Any:
    """Reasons under whole dotted keys, whether they are written so or nested."""
    if not isinstance(stated, dict):
        return stated
    flat: dict[str, Any] = {}
    for name, entry in stated.items():
        key = f"{above}.{name}" if above else str(name)
        flat |= _reasons(entry, key) if isinstance(entry, dict) and entry else {key: entry}
    return {key: reason for key, reason in flat.items() if reason is not None}


def _reason(value: Any) -> str:
    if not isinstance(value, str) or not any(letter.isalpha() for letter in value):
        fix = "Say in words why leaving it out is sound. The compliance matrix prints that beside the verdict."
        raise InputError("an omission needs a reason", fix=fix)
    return " ".join(value.split())


Reason = Annotated[str, PlainValidator(_reason), WithJsonSchema({"type": "string"})]
StandardName = Annotated[
    str | Path,
    PlainValidator(_standard),
    WithJsonSchema({"type": "string", "examples": list(STANDARDS), "x-kind": "standard or file"}),
]


class Declared(Section):
    """Facts and figures from outside this tool that some clauses need. They are shown as declared, not computed."""

    explosion_probability: Probability | None = Field(
        None, description="The probability of a break-up from on-board causes."
    )
    passivation_probability: Probability | None = Field(
        None, description="The probability that stored energy is vented at the end of life."
    )
    released_objects: int | None = Field(None, ge=0, description="Pieces of 1 mm or more released on purpose.")
    released_lifetime: Age | None = Field(None, description="The longest orbital lifetime of any released object.")
    released_object_years: Ratio | None = Field(
        None, description="The years that released objects spend in low orbit, added up."
    )
    constellation: int | None = Field(
        None, ge=1, description="The constellation's size. Default: from `fleet` or `separate_spacecraft`, or 1."
    )
    application_date: Date | None = Field(None, description="When the licence is applied for, for transitional rules.")
    disposal_counts_impacts: bool = Field(False, description="Whether ISO's disposal probability takes in impacts.")
    distance_to_foreign_land: Distance | None = Field(
        None, description="The distance from a controlled re-entry's footprint to foreign land."
    )
    distance_to_us_land: Distance | None = Field(
        None, description="The distance from a controlled re-entry's footprint to US land or Antarctic ice."
    )
    reentry_individual_risk: Probability | None = Field(
        None, description="The casualty risk to any one person from a controlled re-entry."
    )
    reentry_aircraft_risk: Probability | None = Field(
        None, description="The probability that a controlled re-entry hits an aircraft."
    )
    stage_drop_risk: Probability | None = Field(
        None, description="The probability of a casualty in the worst planned drop of a stage."
    )


class Requirements(Section):
    """What the design must meet."""

    standards: Annotated[tuple[StandardName, ...], BeforeValidator(_listed)] = Field(
        (), description=f"Standards to check: {', '.join(STANDARDS)}, or the path of your own."
    )
    limits: Annotated[dict[str, Bounds], BeforeValidator(_dotted)] = Field(
        default_factory=dict, description="Limits by dotted result key, such as `disposal.lifetime_yr: {max: 5 yr}`."
    )
    declared: Declared = Field(default_factory=Declared, description="Figures from outside this tool.")
    omissions: Annotated[dict[str, Reason], BeforeValidator(_reasons)] = Field(
        default_factory=dict,
        description="What is left out on purpose, each with its reason, under the key that the matrix gives for it.",
    )


class RequirementKeys(Section):
    requirements: Requirements | None = Field(None, description="Standards and limits, which give the verdict.")


def stated_omissions(model: RequirementKeys) -> dict[str, str]:
    """The reason that the model gives for each thing that it leaves out on purpose."""
    return model.requirements.omissions if model.requirements else {}
