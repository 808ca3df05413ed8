"""ESA's Space Debris Mitigation Report, which answers ESSB-ST-U-007."""

from spacerisk.filings.draft import Draft, Outline
from spacerisk.filings.styles import A4
from spacerisk.filings.topics import collisions, disposal, fleet, mission, reentry, released, reliability
from spacerisk.filings.verdicts import COMPLIANT, matrix, verdicts


def _summary(draft: Draft) -> None:
    draft.heading("", "Compliance matrix")
    draft.text(
        "The matrix holds the numerical requirements that were assessed, and the main topics that were not. It is not "
        "the standard's full list. An incomplete requirement is not shown to be met."
    )
    matrix(draft, "Compliance with ESSB-ST-U-007", with_method=True)


def _body(draft: Draft) -> None:
    draft.heading("1", "Mission")
    overview = {"mission": "Mission", "management": "Management", "schedule": "Schedule"}
    mission.statements(draft, overview | {"launcher": "Launch vehicle", "launch_site": "Launch site"})
    mission.phases(draft)

    draft.heading("2", "Design", answers=("Rules on design and operations",))
    mission.spacecraft(draft, parts_in="7.1")
    mission.statements(draft, mission.SYSTEMS | {"tethers": "Tethers", "astronomy": "Dark and quiet skies"})

    of_releases = "Objects released in normal operations", "Casualty risk from released parts"
    draft.heading("3", "Released objects", answers=of_releases)
    draft.set_aside(of_releases[1], "5.2", "met", "Nothing of 1 mm or more is released.")
    released.released_objects(draft)

    draft.heading("4", "Break-up and passivation", answers=("Accidental break-up",))
    released.explosions(draft)
    mission.statements(draft, {"planned_breakups": "Planned break-ups", "passivation": "Passivation"})
    verdicts(draft, "breakup", "Verdict on passivation")

    draft.heading("5", "Collision risk and avoidance")
    draft.heading("5.1", "Probability of a collision")
    collisions.large_objects(draft)
    draft.heading("5.2", "Collision avoidance")
    collisions.avoidance(draft)
    draft.heading("5.3", "Vulnerability to small impacts")
    collisions.small_impacts(draft)
    draft.heading("5.4", "Trackability and operations", answers=("Trackability",))
    operations = {"data_sharing": "Registration and data", "proximity_operations": "Proximity operations"}
    mission.statements(draft, {"trackability": "Trackability"} | operations)

    draft.heading("6", "Disposal")
    draft.heading("6.1", "The plan")
    disposal.plan(draft)
    draft.heading("6.2", "Orbital clearance", answers=(geo := "Its own rule on clearing GEO",))
    draft.set_aside(geo, "GEO", "not applicable", "The spacecraft is not left near geostationary orbit.")
    disposal.orbit_after(draft)
    draft.heading("6.3", "Probability of successful disposal")
    reliability.disposal_reliability(draft)

    draft.heading("7", "Re-entry")
    draft.heading("7.1", "Parts")
    reentry.parts(draft)
    draft.heading("7.2", "Surviving fragments")
    reentry.survival(draft)
    draft.heading("7.3", "Casualty risk")
    reentry.casualty_risk(draft)
    draft.heading("7.4", "Hazardous materials")
    draft.statement("hazardous_materials")

    draft.heading("8", "Constellation")
    fleet.fleet(draft)


ESA = Outline("Space Debris Mitigation Report", "esa-2023", A4, "DRAMA", COMPLIANT, _summary, _body)
