"""Decay, collision risk and re-entry beside NASA's DAS and a step-by-step integration."""

import math

import numpy as np

from spacerisk.constants import YEAR_S
from spacerisk.disposal.decay import OrbitState, decay
from spacerisk.disposal.solar import ConstantActivity, SolarCycle, days_since_1970
from tools.markdown import table
from tools.validation import das
from tools.validation.cowell import stepwise_lifetime_s

TITLE = "End of life"

# perigee and apogee in km, inclination and argument of perigee in degrees, Cd A / m in m²/kg, step in s
ORBITS = [
    (413, 422, 51.6, 0, 0.0215, 60),
    (250, 250, 0, 0, 0.01, 60),
    (450, 450, 97.2, 0, 0.03, 60),
    (200, 700, 98.2, 115, 0.00524, 60),
    (700, 700, 140, 0, 2.0, 60),
    (250, 2000, 63.4, 270, 0.1, 60),
    (150, 35786, 7, 57, 0.1, 15),
]


def against_steps(case: tuple[float, ...]) -> tuple[float, float]:
    """The averaged and the stepped lifetime of one of `ORBITS`, in years."""
    perigee_km, apogee_km, inclination_deg, argument_deg, drag_m2_kg, step_s = case
    angles = math.radians(inclination_deg), 1.0, math.radians(argument_deg)
    orbit = OrbitState(days_since_1970(np.datetime64("2026-05-02")), perigee_km * 1e3, apogee_km * 1e3, *angles)
    activity = SolarCycle() if perigee_km > 420 else ConstantActivity(130, 15)
    ours_s = decay(orbit, drag_m2_kg, activity).lifetime_s or math.inf
    return ours_s / YEAR_S, stepwise_lifetime_s(orbit, drag_m2_kg, activity, step_s=float(step_s)) / YEAR_S


def _steps() -> str:
    rows = []
    for case in ORBITS:
        ours, stepped = against_steps(case)
        rows.append([f"{case[0]} × {case[1]}", case[2], case[4], ours, stepped, f"{100 * (ours / stepped - 1):+.1f} %"])
    return table(["Orbit, km", "Inclination, deg", "Cd A/m, m²/kg", "Ours, yr", "Stepped, yr", "Difference"], rows)


def _lifetimes() -> str:
    rows = []
    for craft, area_to_mass, theirs in das.LIFETIMES:
        cycle = das.disposal(1.0, area_to_mass, {})
        constant = das.disposal(1.0, area_to_mass, {"solar_activity": {"f107": 130, "ap": 15}}).lifetime_yr
        band = f"{cycle.lifetime_high_activity_yr:.2f} to {cycle.lifetime_low_activity_yr:.2f}"
        ratios = [f"{ours:.2f} ({ours / theirs:.2f})" for ours in (cycle.lifetime_yr, constant)]
        rows.append([craft, area_to_mass, theirs, ratios[0], band, ratios[1]])
    return table(["Craft", "A/m, m²/kg", "DAS, yr", "Mean cycle (÷ DAS)", "Band", "F10.7 130, Ap 15 (÷ DAS)"], rows)


def _collisions() -> str:
    rows = []
    for craft, area_to_mass, theirs in das.COLLISIONS:
        row: list[object] = [craft, f"{theirs:.2e}"]
        for debris in ("catalogue", "ordem96"):
            result = das.disposal(0.011236 / area_to_mass, 0.011236, {}, environment={"debris": debris})
            ours = result.collision.whole_life.probability_10cm
            row.append(f"{ours:.2e} ({ours / theirs:.2f})")
        rows.append(row)
    return table(["Craft", "DAS with ORDEM 3.2", "Catalogue (÷ DAS)", "ORDEM96 (÷ DAS)"], rows)


def _demise(fitted: bool) -> str:
    rows = [
        [
            craft,
            name,
            theirs,
            "survives" if ours is None else f"{ours:.1f}",
            "" if ours is None else f"{ours - theirs:+.1f}",
        ]
        for craft in das.CRAFT
        if (craft in das.FITTED) == fitted
        for name, theirs, ours in das.demise_altitudes_km(craft)
    ]
    return table(["Craft", "Part", "DAS, km", "Ours, km", "Difference"], rows)


def markdown() -> str:
    return f"""### Decay against a step-by-step integration

The yardstick steps position and velocity under J2 and drag, and calls NRLMSISE-00 at every step. Both sides leave out
the Moon and the Sun, so the last row checks the averaging only: it is not the true lifetime of a transfer orbit. A
25-year case is on the [performance page](performance.md).

{_steps()}
### Lifetime against DAS

CubeSats released at 413 × 422 km and 51.64° in May 2026, from the DAS logs of the PROVES project
(github.com/proveskit/The-PROVES-Project-DAS, CC0). Nothing here was fitted to them. The logs give neither DAS's solar
forecast nor its drag coefficient; ours is 2.2. A constant activity runs short on the longest case, because the real
Sun is falling toward its minimum. With the mean cycle ours is about a sixth longer: the safe side.

{_lifetimes()}
### Collision with objects of 10 cm and more, against DAS

These differences are mostly between debris models. At the starting orbit, our catalogue's flux from 10 cm is about
twice that of ORDEM 3.2 and ORDEM96's about 0.4 of it. The ratio also grows with the length of the decay, which we
cannot explain in full: DAS's logs keep the flux of its last year only.
With the default model, ours is higher.

{_collisions()}
### Demise altitude against DAS

The heat flux has one factor that was fitted to DAS's results for Maia and Electra, so this table is no validation.

{_demise(True)}
Atlas and Taygeta, from the same project, were not used in the fit, though they share some parts with the others.

{_demise(False)}
Thick steel and iron melt higher here than in DAS, which is the unsafe side. All these parts are small, and all demise:
we have no independent figure for a part near the edge of survival.
For a 20 mm tungsten plate that lands, DAS 3 gives a
casualty area of 0.306 m², and our (0.6 m + √A)² would give 0.377 m²; at 1.4 J it is harmless, and counts as zero.
"""
