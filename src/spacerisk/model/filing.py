"""The `filing` section: what only the applicant can say. A key's description is the prompt of its blank."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from spacerisk.errors import InputError
from spacerisk.model.base import Section
from spacerisk.model.quantities import InputPath, Mass
from spacerisk.names import fold, suggest

Status = Literal["compliant", "not compliant", "incomplete", "not applicable"]
_STATUSES = {fold(each): each for each in ("compliant", "not compliant", "incomplete", "not applicable")}


def _prose(value: Any) -> Any:
    """A list is one point for each item. A bare yes or no would say nothing in a document."""
    if isinstance(value, bool):
        raise InputError(f"{str(value).lower()} is no statement", fix="Write it in words, such as None.")
    if isinstance(value, list | tuple) and all(isinstance(each, str | int | float) for each in value):
        return "\n".join(f"- {each}" for each in value)
    if isinstance(value, dict | list):
        raise InputError("this is not text", fix="Put text that holds a colon in quotes, or under `|`.")
    return value


def _status(value: Any) -> str:
    if (status := _STATUSES.get(fold(str(value)))) is None:
        raise InputError(f"'{str(value)[:60]}' is not a status", fix=suggest(str(value), _STATUSES.values()))
    return status


Prose = Annotated[str | None, BeforeValidator(_prose, json_schema_input_type=str | float | list[str] | None)]


def _says(description: str) -> Any:
    return Field(None, description=description)


class Signatory(Section):
    """A line of the signature block. The signature and its date are left for the pen."""

    role: str = Field(description="The role in which they sign.")
    name: str | None = Field(None, description="The name of who signs.")


class Filing(Section):
    """The applicant's own words for `spacerisk filing`. A key that is left out becomes a marked blank."""

    applicant: Prose = _says("The applicant or responsible organisation.")
    document: Prose = _says("The document's reference number.")
    revision: Prose = _says("The revision.")
    date: Prose = _says("The date of issue.")
    signatories: tuple[Signatory, ...] = Field((), description="The role and name of each who signs.")
    export_control: Prose = _says("Proprietary or export restrictions on this document, or that there are none.")

    mission: Prose = _says("What the mission is for, and how it is flown.")
    management: Prose = _says("The sponsor, the programme's managers and any foreign partners.")
    schedule: Prose = _says("The milestones, from design reviews to launch.")
    launcher: Prose = _says("The launch vehicle.")
    launch_site: Prose = _says("The launch site.")
    launcher_report: Prose = _says("The launch provider's own debris assessment.")

    spacecraft: Prose = _says("A physical description of the spacecraft.")
    picture: InputPath | None = _says("A picture of the spacecraft, as a PNG or JPEG file.")
    dimensions: Prose = _says("The outer dimensions, stowed and deployed.")
    launch_mass: Mass | None = _says("The mass at launch, with all fluids.")
    dry_mass: Mass | None = _says("The mass without propellants.")
    propulsion: Prose = _says("The propulsion systems.")
    fluids: Prose = _says("Each fluid on board, with its amount and pressure.")
    attitude_control: Prose = _says("The attitude control system and the normal attitude.")
    power: Prose = _says("How electrical power is made and stored.")
    pyrotechnics: Prose = _says("Pyrotechnic and range safety devices.")
    stored_energy: Prose = _says("Other stored energy, such as wheels and springs.")
    radioactive_materials: Prose = _says("Radioactive materials on board.")

    release_rationale: Prose = _says("Why each released object must be released.")
    deployment_devices: Prose = _says("Any deployment device that is separate from the launch vehicle.")
    failure_modes: Prose = _says("The failures that could cause an explosion, and what prevents each.")
    passivation: Prose = _says("What is passivated at the end of the mission and how, and why anything is not.")
    planned_breakups: Prose = _says("Any intentional break-up or collision.")
    liquids: Prose = _says("Any liquid that would persist as droplets if released, and how it is contained.")

    neighbours: Prose = _says("Other systems in or near the same orbit, and the coordination with them.")
    crewed_orbits: Prose = _says("How the risk to crewed spacecraft is kept low.")
    orbit_keeping: Prose = _says("How closely apogee, perigee, inclination and node are kept.")
    manoeuvrability: Prose = _says("The means of manoeuvring, and how well they avoid collisions.")
    conjunction_warnings: Prose = _says("What the operator undertakes to do on a conjunction warning.")
    trackability: Prose = _says("How the spacecraft is identified and tracked, actively or passively.")
    data_sharing: Prose = _says("Registration before launch, and with whom ephemerides and manoeuvres are shared.")
    proximity_operations: Prose = _says("Any rendezvous, proximity operations or servicing.")

    disposal: Prose = _says("The disposal sequence, what triggers it, and any propellant reserved for it.")
    hazardous_materials: Prose = _says("Hazardous materials, with their amounts at launch and at re-entry.")
    tethers: Prose = _says("Any tether.")
    small_craft: Prose = _says("Whether any spacecraft is under 10 cm on a side when deployed.")
    astronomy: Prose = _says("How brightness and radio emissions are limited, to protect astronomy.")

    compliance: dict[str, Annotated[Status, BeforeValidator(_status)]] = Field(
        default_factory=dict, description="The applicant's own status for each topic that is not computed."
    )


class FilingKeys(Section):
    filing: Filing | None = Field(None, description="The applicant's words for the documents that are filed.")
