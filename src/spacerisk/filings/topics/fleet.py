"""The totals of a fleet."""

from spacerisk.analyses.compliance.figures import stated_figures
from spacerisk.filings.draft import Draft
from spacerisk.filings.verdicts import verdicts

_FIGURES = {
    "Satellites in service": "satellites",
    "Spares in orbit": "spares",
    "Length of the service": "span_yr",
    "Satellites launched in all": "launched",
    "Satellites that fail in orbit, expected": "failed_in_orbit",
    "Object-years of derelicts": "derelict_object_years",
    "Probability that any is hit by an object from 10 cm": "collision.probability_10cm",
    "Expected collisions with objects from 10 cm": "collision.expected_10cm",
    "Probability of a collision within the fleet": "within.probability",
    "Expected casualties of all re-entries": "expected_casualties",
    "Probability of a casualty in all re-entries": "casualty_probability",
}


def fleet_size(draft: Draft) -> int:
    return round(stated_figures(draft.model)["declared.constellation"].value or 1)


def fleet(draft: Draft) -> None:
    if draft.results.fleet:
        draft.text(
            "These totals are over every satellite that is launched, with those that fail left where they die. "
            "Collisions with debris earn no credit for avoidance. A collision within the fleet is one in which at "
            "least one member is dead or descending."
        )
        draft.figures("The whole fleet", {label: f"fleet.{name}" for label, name in _FIGURES.items()})
    elif (count := fleet_size(draft)) > 1:
        what = "The fleet, for its total risk of collisions and casualties."
        draft.text(f"The system has {count:,} spacecraft, and no totals were computed. ", draft.blank("fleet", what))
    else:
        draft.text("The analysis is of one spacecraft.")
    verdicts(draft, "fleet", "Verdicts on the fleet")
