"""Re-entry: the fate of each component, and the casualties to expect."""

import math
from dataclasses import replace

import numpy as np

from spacerisk.analyses.disposal import inputs, people
from spacerisk.analyses.disposal.breakup import Entry, checked_breakup
from spacerisk.analyses.disposal.demise import demise_advice
from spacerisk.analyses.disposal.fragments import fragment
from spacerisk.analyses.disposal.limits import limits_asked, within
from spacerisk.analyses.disposal.parts import parts_of, some
from spacerisk.analyses.disposal.reentry_results import BreakupState, DemiseAdvice, Fragment, Reentry, SampledRisk
from spacerisk.analyses.disposal.result import Success
from spacerisk.analyses.disposal.unflown import COMPLETE_SHARE, DESCRIBE, cover_mass, cover_parts
from spacerisk.analyses.impact import IMPACT
from spacerisk.analyses.run import Run
from spacerisk.arrays import Floats
from spacerisk.compliance.coverage import Coverage, Omission, merged
from spacerisk.disposal.decay import Decay
from spacerisk.disposal.entry import air_speed_m_s, path_angle_rad
from spacerisk.disposal.plans import Plan
from spacerisk.disposal.reentry import Fate, Part, StaysAloftError, fates
from spacerisk.disposal.survival import SurvivalSamples, sample_survival
from spacerisk.errors import InputError
from spacerisk.ground.casualty import casualty_probability
from spacerisk.ground.growth import PEAK_YEAR, population_growth
from spacerisk.ground.population import WORLD_SOURCE
from spacerisk.names import join_key

HEATINGS = (0.7, 1.0, 1.3)
_KEY = "disposal.reentry"
_SAMPLES, _FEWEST_SAMPLES, _SAMPLED_FLIGHTS = 1000, 20, 100_000
_BURNT_THROUGH = 0.25  # a holder that loses this share of its mass may have opened (our choice)
_RISKS = ("uncontrolled_casualties", "expected_casualties", "casualty_probability")


def check_reentry(run: Run) -> None:
    """Reads the parts, the break-up and the target, and raises `InputError` for a bad one."""
    parts_of(run)
    _check_keys(run)
    people.bands_of_people(run)


def _check_keys(run: Run) -> None:
    checked_breakup(run)
    if inputs.settings(run.model).controlled:
        from spacerisk.analyses.disposal.footprint import check_target

        check_target(run)


def reentry(run: Run, plan: Plan, odds: Success | None, decay: Decay) -> Reentry | None:
    """Re-entry survival and casualty risk, or None if no component has a mass, a shape and a material.

    `decay` is the path that ends in an uncontrolled re-entry, whose year sets the population.
    """
    parts, materials, unflown = parts_of(run)
    _check_keys(run)
    if unflown and (parts or any(run.model.components[name].mass for name in unflown)):
        run.warn(f"Left out for want of a mass, a shape or a material: {some(unflown)}.", key=_KEY, bears_on=_KEY)
    if not parts:
        run.cover(_KEY, Coverage(missing=DESCRIBE))
        return None
    vehicle, inclination_rad = plan.vehicle, plan.orbit.inclination_rad
    # A sail is gone long before the break-up.
    entry = Entry(vehicle.mass_kg, vehicle.cross_section_m2, inclination_rad, checked_breakup(run))
    cases, sampled, advice = _flights(run, parts, entry)
    fragments = {
        name: fragment(run, name, part, materials[name], [case[name] for case in cases], sampled, advice.get(name))
        for name, part in parts.items()
    }
    areas_m2 = [sum(fate.casualty_area_m2 for fate in case.values()) for case in cases]
    year = int(PEAK_YEAR) if decay.lifetime_s is None else inputs.day_of(decay.orbits[-1].day).year
    people_per_m2 = people.people_per_m2(run, inclination_rad, year)

    fails: float | None = 1.0
    of_fails, aimed = Coverage(), None
    if plan.method == "controlled":
        from spacerisk.analyses.disposal.footprint import footprint

        aimed = footprint(run, plan, parts, people.growth_to(run, inputs.day_of(plan.start.day).year))
        # With no footprint the pieces may fall anywhere, so control earns no credit.
        fails, of_fails = failure_of_disposal(run, odds) if aimed else (1.0, Coverage())
    under_footprint = aimed.expected_casualties if aimed else 0.0

    def casualties(area_m2: Floats) -> Floats | None:
        if fails is None:
            return None if area_m2.any() or under_footprint else area_m2
        return fails * area_m2 * people_per_m2 + (1 - fails) * under_footprint

    expected = None if (nominal := casualties(np.array(areas_m2[1:2]))) is None else float(nominal[0])
    if areas_m2[1]:
        run.cover([f"{_KEY}.expected_casualties", f"{_KEY}.casualty_probability"], of_fails)
    if sampled.casualty_area_m2.any():
        run.cover([f"{_KEY}.sampled.{end}_expected_casualties" for end in ("low", "mean", "high")], of_fails)
    share = sum(part.mass_kg * part.count for part in parts.values()) / vehicle.mass_kg
    _review(run, plan, fragments, share, entry)
    start = entry.nominal()
    angle_deg = math.degrees(path_angle_rad(start, inclination_rad))
    landing = Reentry(
        casualty_area_m2=areas_m2[1],
        casualty_area_low_m2=min(areas_m2),
        casualty_area_high_m2=max(areas_m2),
        people_per_km2=people_per_m2 * 1e6,
        uncontrolled_casualties=areas_m2[1] * people_per_m2,
        expected_casualties=expected,
        casualty_probability=None if expected is None else casualty_probability(expected),
        surviving_mass_kg=sum(each.landed_mass_kg * each.pieces for each in fragments.values()),
        mass_share=share,
        complete=share >= COMPLETE_SHARE and not unflown,
        components=fragments,
        population_year=year,
        breakup=BreakupState(entry.stated.altitude / 1e3, air_speed_m_s(start, inclination_rad), angle_deg),
        sampled=_sampled_risk(sampled.casualty_area_m2, casualties(sampled.casualty_area_m2)),
        footprint=aimed,
    )
    highest_m2 = float(np.quantile(sampled.casualty_area_m2, 0.95, method="inverted_cdf"))
    bands = {"with 30 % less or more heating": max(areas_m2), "in one sampled re-entry out of twenty": highest_m2}
    for cause, area_m2 in bands.items():
        at_worst = casualties(np.array([area_m2]))
        for key, worst in _at_area(landing, area_m2, None if at_worst is None else float(at_worst[0])).items():
            run.cover(key, Coverage(worst=((worst, f"{cause} ({worst:.2g})"),)))
    cover_parts(run, landing, unflown, _opened_holders(parts, cases[1], entry))
    cover_mass(run, plan, landing, 1.0 if fails is None else fails)
    _cover_date(run, plan, landing)
    return landing


def _flights(
    run: Run, parts: dict[str, Part], entry: Entry
) -> tuple[list[dict[str, Fate]], SurvivalSamples, dict[str, DemiseAdvice]]:
    """The fates at each of `HEATINGS`, the sampled re-entries, and the advice for the survivors."""
    affordable = min(_SAMPLES, max(_FEWEST_SAMPLES, _SAMPLED_FLIGHTS // len(parts)))
    samples = inputs.settings(run.model).reentry_samples or affordable

    def fly() -> tuple[list[dict[str, Fate]], SurvivalSamples, dict[str, DemiseAdvice]]:
        angle_rad = entry.inclination_rad
        cases = [fates(parts, entry.nominal(), angle_rad, heating) for heating in HEATINGS]
        sampled = sample_survival(parts, entry.states, angle_rad, samples=samples, seed=run.seed, threads=run.threads)
        return cases, sampled, demise_advice(parts, cases[1], entry)

    try:
        return run.cached("re-entry", (parts, entry, samples, run.seed), fly)
    except StaysAloftError as error:
        fix = "Give a lower speed or a steeper flight_path_angle."
        raise InputError(str(error), fix=fix, key=("disposal", "breakup")) from None


def _sampled_risk(area_m2: Floats, casualties: Floats | None) -> SampledRisk:
    def spread(values: Floats) -> tuple[float, float, float, float]:
        low, high = np.quantile(values, [0.05, 0.95], method="inverted_cdf").tolist()
        return float(values.mean()), float(values.std(ddof=1)) / math.sqrt(len(values)), low, high

    return SampledRisk(len(area_m2), *spread(area_m2), *((None,) * 4 if casualties is None else spread(casualties)))


def _opened_holders(parts: dict[str, Part], found: dict[str, Fate], entry: Entry) -> list[Omission]:
    """Holders that land charred or half melted, if their contents would add casualty area by falling out."""
    holders = {part.inside for part in parts.values()}
    burnt = [
        name
        for name, fate in found.items()
        if name in holders and 0 < fate.landed_mass_kg < (1 - _BURNT_THROUGH) * parts[name].mass_kg
    ]
    if not burnt:
        return []
    freed = {name: replace(part, inside=None) if part.inside in burnt else part for name, part in parts.items()}
    loose = fates(freed, entry.nominal(), entry.inclination_rad)
    omissions = {}
    for name in (name for name in parts if loose[name].casualty_area_m2 and found[name].release is None):
        while freed[name].inside is not None:
            name = str(freed[name].inside)
        if (holder := parts[name].inside) in burnt:
            what = (
                f"'{name}' adds no casualty area only while '{holder}', which lands charred or part melted, holds it."
            )
            omissions[name] = Omission(join_key(("components", name, "inside")), what, "Remove `inside`.")
    return list(omissions.values())


def _cover_date(run: Run, plan: Plan, landing: Reentry) -> None:
    """With no date the population is a guess, which is an omission where a later year would miss a limit."""
    if inputs.orbital_phases(run.model)[-1][0].start is not None:
        return
    growth = population_growth(PEAK_YEAR) / population_growth(landing.population_year)
    limits = limits_asked(run, {"disposal.controlled": plan.method == "controlled"}, in_doubt=True)
    what = f"No phase has a date, and the limit would be missed with more people than in {landing.population_year}."
    for name in _RISKS:
        key, value = f"{_KEY}.{name}", getattr(landing, name)
        if value and within(limits, key, value) and not within(limits, key, growth * value):
            run.omit(key, Omission("phases.0.start", what, "Give the first phase a start."))


def failure_of_disposal(run: Run, odds: Success | None) -> tuple[float | None, Coverage]:
    """The probability that disposal fails, if that is known, and what it leaves out."""
    if odds is None or not odds.counts_failures:
        why = "A controlled re-entry's risk needs the probability that disposal fails: add reliability and rates."
        return None, Coverage(missing=why)
    # The disposal analysis is still running, so `run.coverage` would start it again.
    recorded = run.notes.coverage
    if odds.probability is not None:
        return 1 - odds.probability, recorded.at("disposal.success.probability").passed_on
    coverage = recorded.at("disposal.success.without_impacts").passed_on
    if run.result(IMPACT) is not None and (run.model.environment or run.model.walls):
        what = f"The model has impacts, but none is counted on {some(odds.needs)}, which disposal needs."
        unhit = Omission("reliability.disposal.needs", what, "Give those parts shapes and walls.")
        coverage = merged([coverage, Coverage((unhit,))])
    return 1 - odds.without_impacts, coverage


def _at_area(landing: Reentry, area_m2: float, expected: float | None) -> dict[str, float]:
    """Each figure of risk at another casualty area. Where `expected` is unknown, control earns no credit."""
    worst = {"casualty_area_m2": area_m2, "uncontrolled_casualties": area_m2 * landing.people_per_km2 / 1e6}
    if landing.expected_casualties is not None:
        expected = worst["uncontrolled_casualties"] if expected is None else expected
        worst |= {"expected_casualties": expected, "casualty_probability": casualty_probability(expected)}
    return {f"{_KEY}.{name}": value for name, value in worst.items()}


def _review(run: Run, plan: Plan, fragments: dict[str, Fragment], share: float, entry: Entry) -> None:
    run.cite(
        "Re-entry survival, object by object",
        "After ORSAT and SARA, with the heat flux of Detra, Kemp and Riddell (1957); materials from the DAS 3.2 guide",
    )
    run.cite("People by latitude", WORLD_SOURCE)
    counted_in = given.year if (given := people.own_population(run)) else 2020
    run.assume(
        f"Re-entry survival is a screening result: break-up at {entry.stated.altitude / 1e3:g} km "
        f"{'in the stated state' if entry.is_fixed else 'after a circular decay'}, parts that tumble and keep their "
        "size, assumed emissivities, and a heat flux fitted to DAS on two CubeSats. "
        f"People are those of {counted_in}, scaled to the year of re-entry, with no shelter."
    )
    if share < COMPLETE_SHARE:
        text = f"The components flown make up {100 * share:.0f} % of the mass, so the casualty risk may be understated."
        run.warn(text, key=_KEY, bears_on=_KEY)
    elif share > 1.1:
        text = f"The components add up to {100 * share:.0f} % of the spacecraft's mass. Each one's mass is without its"
        run.warn(f"{text} contents, and is of one piece.", key=_KEY, bears_on=_KEY)
    if marginal := [name for name, fragment in fragments.items() if fragment.marginal]:
        run.warn(f"30 % more or less heating changes the fate of {some(marginal)}.", key=_KEY, bears_on=_KEY)
    holders = (
        run.model.components[name].inside for name, each in fragments.items() if each.release_altitude_km is None
    )
    if shelters := dict.fromkeys(filter(None, holders)):
        run.warn(
            f"What is inside {some(shelters)} lands in one piece with it, and adds no casualty area. If it would in "
            "truth break open, as a bus does, remove `inside` from its contents.",
            key=_KEY,
            bears_on=_KEY,
        )
    if plan.orbit.apogee_m > 5000e3 and not entry.is_fixed:
        run.warn(
            "From so high an apogee the entry may be faster and steeper than the one flown here.",
            key=_KEY,
            bears_on=_KEY,
        )
