"""The figures that a study or a comparison follows unless it is told otherwise."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from spacerisk.analyses.records import lookup
from spacerisk.errors import InputError

HEADLINES = {
    "impact.impacts.total": "Impacts on the spacecraft",
    "impact.no_failure_probability": "Probability that no unit fails by impact",
    "impact.breakup.probability": "Probability of break-up",
    "reliability.failure_probability": "Probability that the system fails",
    "reliability.mttf_yr": "Mean time to failure (yr)",
    "mission.success": "Probability that a request succeeds",
    "mission.availability.mean": "Mean availability of the service",
    "launch.reliability.mean": "Launcher reliability",
    "launch.expected_casualties": "Expected casualties of the launch",
    "disposal.lifetime_yr": "Orbital lifetime after the mission (yr)",
    "disposal.reentry.expected_casualties": "Expected casualties of the re-entry",
    "fleet.failed_in_orbit": "Satellites dead in orbit, per fleet",
    "fleet.expected_casualties": "Expected casualties, per fleet",
    "fleet.within.probability": "Probability of a collision within the fleet",
    "fleet.availability.mean": "Mean availability of the fleet",
    "geometry.cross_section.mean_m2": "Mean cross-section (m²)",
}
_LIMITED = {
    "fleet.launched": "Satellites launched, per fleet",
    "fleet.derelict_object_years": "Object-years of dead satellites, per fleet",
    "fleet.casualty_probability": "Probability of a victim, per fleet",
    "fleet.collision.probability_1cm": "Probability of a 1 cm collision, per fleet",
    "fleet.collision.probability_10cm": "Probability of a 10 cm collision, per fleet",
    "disposal.weighted.lifetime_yr": "Mean orbital lifetime with failures, per satellite (yr)",
    "disposal.weighted.expected_casualties": "Expected casualties with failures, per satellite",
    "impact.failures.expected": "Expected number of failures by impact",
    "reliability.survival": "Probability that the system works",
    "launch.individual_risk": "Greatest risk to one person at launch",
    "disposal.conservative_lifetime_yr": "Orbital lifetime with a quiet Sun (yr)",
    "disposal.lifetime_from_launch_yr": "Orbital lifetime from launch (yr)",
    "disposal.long_term.least_perigee_km": "Least perigee in 100 years (km)",
    "disposal.long_term.geo_distance_km": "Least distance from GEO in 100 years (km)",
    "disposal.success.probability": "Probability that disposal succeeds",
    "disposal.success.without_impacts": "Probability of disposal, impacts aside",
    "disposal.success.impact_failure_probability": "Probability that an impact prevents disposal",
    "disposal.collision.decay.probability_1cm": "Probability of a 1 cm collision in the decay",
    "disposal.collision.whole_life.probability_10cm": "Probability of a 10 cm collision in orbit",
    "disposal.stowed.lifetime_yr": "Orbital lifetime after the mission, stowed (yr)",
    "disposal.explosion.probability": "Probability of an explosion",
    "disposal.released.lifetime_yr": "Longest lifetime of a released object (yr)",
    "disposal.released.object_years": "Object-years of released objects",
    "disposal.avoidance.removed_share": "Share of the collision risk avoided",
}


def label_of(key: str) -> str:
    """A figure's name in words, where it is a headline or one that standards limit; else its key."""
    plain, under, view = key.partition(" under ")
    if other := re.fullmatch(r'imported\.others\."?(.+?)"?\.missed', plain):
        return f"Requirements that {other[1]} misses"
    return (HEADLINES.get(plain) or _LIMITED.get(plain, plain)) + under + view


def requirement_label(name: str) -> str:
    """A requirement's id in words, where it is one of the model's own limits."""
    match = re.fullmatch(r"limits/(.+)/(min|max)", name)
    return f"{label_of(match[1])}: {'lower' if match[2] == 'min' else 'upper'} limit" if match else name


def number_at(results: Mapping[str, Any], key: str) -> float | None:
    """The number at a dotted key of JSON results, or None where there is none."""
    with suppress(InputError):
        if isinstance(value := lookup(results, key), int | float):
            return float(value)
    return None


def headline_keys(results: Mapping[str, Any]) -> list[str]:
    """The headline figures that these JSON results hold, then those that a requirement limits."""
    limited = [clause["key"] for clause in clauses_of(results) if clause.get("key")]
    return [key for key in dict.fromkeys([*HEADLINES, *limited]) if number_at(results, key) is not None]


def under_other_debris(results: Mapping[str, Any], clause: Mapping[str, Any]) -> bool:
    """Whether a clause was judged under another debris model than the results', so that its figure is not theirs."""
    return clause.get("debris_model", "") not in ("", results["compliance"].get("debris_model"))


def clauses_of(results: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The requirements of JSON results, with their verdicts."""
    return list((results.get("compliance") or {}).get("clauses", ()))
