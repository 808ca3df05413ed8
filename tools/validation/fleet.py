"""Fleets beside a discrete-event simulation, counted close passes, and satellites flown one by one."""

import math
from datetime import UTC, datetime
from typing import Any

import numpy as np

import spacerisk
from spacerisk.constants import DAY_S, YEAR_S
from spacerisk.disposal.decay import OrbitState, propagate_decay
from spacerisk.disposal.solar import SolarCycle
from spacerisk.fleet import kessler_pair_rate_per_s
from tools.markdown import table
from tools.validation.fleet_simulation import Scenario, counted_pair_rate, simulate

TITLE = "Fleets"

# Satellites, spares, need, Weibull scale and shape, and then in years: service life, span, lead time and raising.
SERVICES = {
    "Random failures": (40, 2, 40, 15.0, 1.0, 5.0, 20.0, 0.5, 0.0),
    "Wear-out": (24, 3, 24, 9.0, 4.0, 7.0, 20.0, 1.0, 0.25),
    "Infant mortality": (60, 0, 54, 60.0, 0.5, 5.0, 12.0, 0.75, 0.3),
    "One satellite": (1, 0, 1, 6.0, 2.0, 8.0, 30.0, 2.0, 0.0),
}


def markdown() -> str:
    return "\n".join([*_service_part(), *_kessler_part(), *_derelict_part()])


def service_pair(case: tuple[Any, ...], **fleet: Any) -> tuple[spacerisk.Model, Scenario]:
    """One of `SERVICES` as a model, and as the simulation takes it."""
    count, spares, need, scale, shape, life, span, lead, raising = case
    orbit = {"altitude": "550 km", "inclination": "53 deg"}
    climb = {"duration": f"{raising} yr", "orbit": orbit | {"altitude": "400 km"}, "final_orbit": orbit}
    replenishment = {"span": f"{span} yr", "lead_time": f"{lead} yr"}
    model = spacerisk.Model(
        phases=[*([climb] if raising else []), {"duration": f"{life} yr", "orbit": orbit}],
        components={"bus": {"wear": {"weibull": {"scale": f"{scale} yr", "shape": shape}}}},
        reliability={"top": "bus"},
        fleet={"satellites": count, "spares": spares, "need": need, "replenishment": replenishment} | fleet,
        advice=False,
    )
    return model, Scenario(count + spares, need, life, span, lead, raising, lambda rng: scale * rng.weibull(shape))


def _service_part(trials: int = 4000) -> list[str]:
    rows = []
    for name, case in SERVICES.items():
        model, scenario = service_pair(case)
        ours, (mean, error) = spacerisk.assess(model).fleet, simulate(scenario, trials)
        launched, available = f"{mean[0]:.2f} ± {error[0]:.2f}", f"{mean[1]:.4f} ± {error[1]:.4f}"
        rows.append((name, f"{ours.launched:.2f}", launched, f"{ours.availability.mean:.4f}", available))
    return [
        f"### Replenishment\n\nEach fleet is simulated {trials:,} times, launch by launch, with Weibull lives. The "
        "simulation shares the policy of replacement with the analysis, and none of its code.\n",
        table(("Fleet", "Launched", "Simulated", "Mean availability", "Simulated"), rows),
    ]


def _kessler_part() -> list[str]:
    rows = []
    for degrees in (20, 53, 87):
        shell = 800e3, 400e3, math.radians(degrees)
        counted, error = counted_pair_rate(6e3, *shell, count=60_000, steps=100)
        ours = float(kessler_pair_rate_per_s(math.pi * 6e3**2, *shell))
        rows.append((f"{degrees}°", ours, counted, f"{ours / counted:.3f} ± {ours * error / counted**2:.3f}"))
    return [
        "### Collisions in a shell\n\nPasses within 6 km, per pair and second, among 60,000 satellites on circular "
        "orbits from 600 to 1000 km, counted from their positions and velocities.\n",
        table(("Inclination", "Closed form", "Counted", "Ratio"), rows),
    ]


def derelict_years_pair(deaths: int, *, generations: int = 1) -> tuple[float, float]:
    """Mean years in orbit of a dead satellite: ours, and that of so many deaths spread evenly and each flown alone.

    It climbs from 350 to 550 km in a year and serves for three, under the solar cycle. Failures are rare and random.
    """
    orbit = {"altitude": "550 km", "inclination": "53 deg"}
    low = orbit | {"altitude": "350 km"}
    model = spacerisk.Model(
        spacecraft={"mass": "250 kg", "cross_section": "4 m2"},
        phases=[{"start": "2028-01-01", "duration": "1 yr", "orbit": low, "final_orbit": orbit}, {"duration": "3 yr"}],
        components={"bus": {"failure_rate": "10 FIT"}},
        reliability={"top": "bus"},
        disposal={"perigee": "250 km"},
        fleet={"satellites": 100, "replenishment": {"span": f"{3 * generations} yr", "lead_time": "1 yr"}},
        advice=False,
    )
    results, first_day, years = spacerisk.assess(model), datetime(2028, 1, 1, tzinfo=UTC).timestamp() / DAY_S, []
    fleet, drag_m2_kg = results.fleet, 2.2 * 4 / (250 + results.disposal.propellant_kg)  # the dead never burn it
    for launch_yr in range(0, 3 * generations, 3):
        for age_yr in 4 * (np.arange(deaths) + 0.5) / deaths:
            height_m, day = 350e3 + 200e3 * min(age_yr, 1), first_day + (launch_yr + age_yr) * YEAR_S / DAY_S
            path = propagate_decay(OrbitState(day, height_m, height_m, math.radians(53)), drag_m2_kg, SolarCycle())
            years.append((path.lifetime_s or math.nan) / YEAR_S)
    return fleet.derelict_object_years / fleet.failed_in_orbit, float(np.mean(years))


def _derelict_part() -> list[str]:
    pairs = {count: derelict_years_pair(32, generations=count) for count in (1, 4)}
    return [
        "### Dead satellites\n\nA satellite climbs from 350 to 550 km in a year, and serves for three under the mean "
        "solar cycle. The peer flies 32 deaths in each generation, each from its own orbit and date. Both use the "
        "same decay, so this checks only how deaths are grouped.\n",
        table(
            ("Generations", "Mean years in orbit, dead", "One by one", "Ratio"),
            [(count, ours, peer, f"{ours / peer:.3f}") for count, (ours, peer) in pairs.items()],
        ),
    ]
