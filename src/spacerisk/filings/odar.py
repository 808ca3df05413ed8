"""NASA's Orbital Debris Assessment Report, in the order of NASA-STD-8719.14, appendix A."""

from spacerisk.filings.draft import Draft, Outline
from spacerisk.filings.styles import LETTER
from spacerisk.filings.topics import collisions, disposal, fleet, mission, reentry, released, reliability
from spacerisk.filings.verdicts import COMPLIANT, matrix, verdicts


def _summary(draft: Draft) -> None:
    draft.heading("", "Self-assessment")
    draft.text("The status of each requirement for the spacecraft. An incomplete requirement is not shown to be met.")
    matrix(draft, "Self-assessment against NASA-STD-8719.14")


def _body(draft: Draft) -> None:
    draft.heading("1", "Programme management and mission overview")
    overview = {"mission": "Mission", "management": "Management", "schedule": "Schedule"}
    mission.statements(draft, overview | {"launcher": "Launch vehicle", "launch_site": "Launch site"})
    mission.phases(draft)
    draft.statement("neighbours", "Other spacecraft")

    draft.heading("2", "Spacecraft description")
    mission.spacecraft(draft, parts_in="7.1")
    mission.statements(draft, mission.SYSTEMS | {"proximity_operations": "Proximity operations"})

    draft.heading("3", "Debris released during normal operations")
    released.released_objects(draft)

    draft.heading(
        "4", "Intentional break-ups and potential for explosions", answers=("Passivation", "Planned break-ups")
    )
    released.explosions(draft)
    verdicts(draft, "breakup", "Verdict on explosions")
    mission.statements(
        draft, {"passivation": "Passivation (4.4-2)", "planned_breakups": "Planned break-ups (4.4-3, 4.4-4)"}
    )

    draft.heading("5", "Potential for on-orbit collisions")
    draft.heading("5.1", "Large objects")
    collisions.large_objects(draft)
    draft.heading("5.2", "Small debris and meteoroids")
    collisions.small_impacts(draft)
    draft.heading("5.3", "Collision avoidance")
    collisions.avoidance(draft)

    draft.heading("6", "Post-mission disposal")
    storage, retrieval = "Keeping a storage orbit clear of constellations", "Retrieval within 5 years"
    draft.heading("6.1", "The plan", answers=(storage, retrieval))
    draft.set_aside(storage, "4.6-2", "not applicable", "The spacecraft is left to re-enter.")
    draft.set_aside(retrieval, "4.6-1", "met", "Disposal is by re-entry.")
    draft.set_aside(retrieval, "4.6-1", "not applicable", "The spacecraft is left above 2,000 km.")
    disposal.plan(draft)
    draft.heading("6.2", "The orbit after the mission")
    disposal.orbit_after(draft)
    draft.heading("6.3", "Reliability of disposal")
    reliability.disposal_reliability(draft)

    draft.heading("7", "Re-entry hazards")
    draft.heading("7.1", "Parts")
    reentry.parts(draft)
    draft.heading("7.2", "Survival")
    reentry.survival(draft)
    draft.heading("7.3", "Risk of human casualty")
    reentry.casualty_risk(draft)
    draft.heading("7A", "Hazardous materials")
    draft.statement("hazardous_materials")

    draft.heading("8", "Special classes of mission", answers=("Special classes",))
    mission.statements(draft, {"tethers": "Tethers", "small_craft": "Very small spacecraft"})
    fleet.fleet(draft)

    draft.heading("9–14", "Launch vehicle")
    draft.text("These sections concern the launch vehicle, which this report does not assess.")
    draft.statement("launcher_report")


ODAR = Outline("Orbital Debris Assessment Report", "nasa-8719", LETTER, "DAS", COMPLIANT, _summary, _body)
