"""The FCC's orbital debris mitigation statement, in the order of 47 CFR 25.114(d)(14)."""

from spacerisk.filings.draft import Draft, Outline
from spacerisk.filings.styles import LETTER
from spacerisk.filings.topics import collisions, disposal, fleet, mission, reentry, released, reliability
from spacerisk.filings.verdicts import matrix

_WORDS = {"met": "Met", "missed": "Not met", "not assessed": "Not assessed", "not applicable": "Not applicable"}


def _summary(draft: Draft) -> None:
    draft.heading("", "Summary of the numerical requirements")
    draft.text(
        "The rule names NASA's DAS or a tool of higher fidelity. No claim is made here that the Commission accepts "
        "spacerisk as such a tool. A numeral in a heading is that of the paragraph of 47 CFR 25.114(d)(14)."
    )
    matrix(draft, "Numerical requirements of 47 CFR 25.114(d)(14) and 25.283")


def _body(draft: Draft) -> None:
    draft.heading("1", "The mission and the spacecraft")
    mission.statements(draft, {"mission": "Mission", "launcher": "Launch vehicle"})
    mission.phases(draft)
    mission.spacecraft(draft, parts_in="8.1")

    draft.heading("2", "Released debris and deployment devices (i)")
    released.released_objects(draft)
    draft.statement("deployment_devices", "Deployment devices")

    draft.heading("3", "Collisions with small debris and meteoroids (ii)")
    collisions.small_impacts(draft)

    draft.heading("4", "Explosions, stored energy and persistent liquids (iii)")
    released.explosions(draft)
    energy = {name: mission.SYSTEMS[name] for name in ("propulsion", "fluids", "power", "stored_energy")}
    mission.statements(draft, energy | {"passivation": "Passivation", "liquids": "Persistent liquids"})

    draft.heading("5", "Collisions with large objects (iv)")
    draft.heading("5.1", "Probability of a collision")
    collisions.large_objects(draft)
    draft.heading("5.2", "Other systems in the same orbits")
    draft.statement("neighbours")
    draft.heading("5.3", "Crossing the orbits of crewed spacecraft")
    collisions.crewed_orbits(draft)
    draft.heading("5.4", "How closely the orbit is kept")
    draft.statement("orbit_keeping")
    draft.heading("5.5", "Manoeuvrability and conjunction warnings")
    collisions.avoidance(draft)
    draft.statement("conjunction_warnings", "Conjunction warnings")

    draft.heading("6", "Trackability (v) and proximity operations (vi)")
    draft.heading("6.1", "Trackability and the sharing of data")
    mission.statements(draft, {"trackability": "Trackability", "data_sharing": "Registration and data"})
    draft.heading("6.2", "Proximity operations")
    draft.statement("proximity_operations")

    draft.heading("7", "Post-mission disposal (vii)")
    draft.heading("7.1", "The plan")
    disposal.plan(draft)
    draft.heading("7.2", "The orbit after the mission")
    disposal.orbit_after(draft)
    draft.heading("7.3", "Reliability of disposal")
    reliability.disposal_reliability(draft)

    draft.heading("8", "Casualty risk (vii)(D)")
    draft.heading("8.1", "Parts")
    reentry.parts(draft)
    draft.heading("8.2", "Survival")
    reentry.survival(draft)
    draft.heading("8.3", "Risk on the ground")
    reentry.casualty_risk(draft)

    draft.heading("9", "The system as a whole")
    fleet.fleet(draft)


FCC = Outline("Orbital Debris Mitigation Statement", "fcc", LETTER, "DAS", _WORDS, _summary, _body, lists_topics=False)
