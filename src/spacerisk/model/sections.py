"""All the keys of a model, and those of a component. Each analysis brings its own keys to both."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, PrivateAttr

from spacerisk.model.base import Section
from spacerisk.model.disposal import ComponentReentry, DisposalKeys
from spacerisk.model.environment import EnvironmentKeys
from spacerisk.model.filing import FilingKeys
from spacerisk.model.fleet import FleetKeys
from spacerisk.model.impact import ComponentImpact, ImpactKeys
from spacerisk.model.imported import ImportedKeys
from spacerisk.model.launch import LaunchKeys
from spacerisk.model.mission import ComponentResources, MissionKeys
from spacerisk.model.phases import PhaseKeys
from spacerisk.model.quantities import InputPath
from spacerisk.model.reliability import ComponentReliability, ReliabilityKeys
from spacerisk.model.reliability.block import as_list
from spacerisk.model.requirements import RequirementKeys
from spacerisk.model.shapes import GeometryKeys
from spacerisk.model.source import Source
from spacerisk.model.spacecraft import Spacecraft
from spacerisk.model.study import StudyKeys
from spacerisk.model.walls import WallKeys

FORMAT = 1


# Pydantic lists the keys of the last base first, so bases are listed in reverse order of the analyses.
class Component(ComponentReentry, ComponentResources, ComponentReliability, ComponentImpact):
    """A unit or a piece of structure: its shape, wall, failure rate, resources and mass."""


class _Heading(Section):
    format: Literal[1] = Field(description="The version of the file format.")
    name: str = Field("", description="The title of the report. By default, the file's name.")
    spacecraft: Spacecraft = Field(default_factory=Spacecraft, description="What is true of the whole spacecraft.")


class _ComponentKeys(Section):
    parts: Annotated[tuple[InputPath, ...], BeforeValidator(as_list)] = Field(
        (), description="CSV or xlsx parts lists, whose rows become components. `components` can add to a row."
    )
    components: dict[str, Component] = Field(
        default_factory=dict, max_length=100_000, description="The units and structure, by name."
    )


class Sections(
    ImportedKeys,
    StudyKeys,
    FilingKeys,
    RequirementKeys,
    FleetKeys,
    DisposalKeys,
    LaunchKeys,
    MissionKeys,
    ReliabilityKeys,
    ImpactKeys,
    GeometryKeys,
    _ComponentKeys,
    WallKeys,
    EnvironmentKeys,
    PhaseKeys,
    _Heading,
):
    """Every section of a model, each valid by itself. This is what the checks across sections read."""

    _source: Source = PrivateAttr()

    @property
    def source(self) -> Source:
        """The file and the data as written."""
        return self._source
