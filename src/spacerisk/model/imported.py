"""The keys that record a model's origin in another tool's project."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, field_validator

from spacerisk.model.base import Section
from spacerisk.model.reliability.block import as_list
from spacerisk.model.source import checked_key


class NotCarried(Section):
    """Something that the project holds and the model does not."""

    what: str = Field(description="What it is, in a sentence. Each run warns of it.")
    may_flatter: Annotated[tuple[str, ...], BeforeValidator(as_list)] = Field(
        (),
        description="The result keys that it may flatter. Figures at and below them can miss a limit, and not meet it.",
    )

    @field_validator("may_flatter")
    @classmethod
    def _dotted(cls, keys: tuple[str, ...]) -> tuple[str, ...]:
        for key in keys:
            checked_key(key)
        return keys


class TheirResult(Section):
    """A figure that the other tool gave for the project."""

    key: str = Field(description="Our result key for the same figure.")
    value: bool | float = Field(description="The figure, in the unit that the key ends in.")
    source: str = Field("", description="The project's file and line that hold it.")

    @field_validator("key")
    @classmethod
    def _dotted(cls, key: str) -> str:
        checked_key(key)
        return key


class Imported(Section):
    """What `spacerisk import` found in a DAS or DRAMA project besides the model itself."""

    tool: str = Field(description="The tool that the project is from.")
    not_carried: dict[str, NotCarried] = Field(default_factory=dict, description="What was left behind, by name.")
    results: tuple[TheirResult, ...] = Field((), description="That tool's figures, which are set beside ours.")
    others: dict[str, dict[str, Any]] = Field(
        default_factory=dict, description="The project's other spacecraft by name, each a whole model with no `format`."
    )


class ImportedKeys(Section):
    imported: Imported | None = Field(None, description="What came with the project that the model was imported from.")
