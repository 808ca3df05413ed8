"""A re-entry over a population grid of the user's own."""

import numpy as np
import pytest

from spacerisk.constants import MEAN_RADIUS_M

MODEL = """
    format: 1
    spacecraft: {mass: 50 kg, cross_section: 0.5 m2}
    phases: [{start: 2030-01-01, duration: 30 d, orbit: {altitude: 300 km, inclination: 51.6 deg}}]
    components: {tank: {shape: {sphere: {diameter: 0.8 m}}, material: ti-6al-4v, mass: 50 kg}}
    disposal: {reentry_samples: 20, population: {grid: even.asc, cells: people-per-km2, year: 2030}}
    requirements: {limits: {disposal.reentry.expected_casualties: {max: 1e-4}}}
"""


def even(per_km2):
    return "ncols 4\nnrows 2\nxllcorner -180\nyllcorner -90\ncellsize 90\n" + f"{per_km2} " * 8


def test_an_even_world_gives_its_density_under_any_orbit_and_footprint(assess_text):
    per_km2 = 8.5e9 / (4 * np.pi * MEAN_RADIUS_M**2 / 1e6)

    results = assess_text(MODEL, {"disposal.controlled": True}, even_asc=even(per_km2))

    reentry = results.disposal.reentry
    assert reentry.people_per_km2 == pytest.approx(per_km2, rel=1e-6)
    assert reentry.footprint.expected_casualties == pytest.approx(reentry.footprint.casualty_area_m2 * per_km2 / 1e6)
    assert reentry.footprint.casualty_area_m2 > 1 and "even.asc" in results.provenance.inputs
    assert not any("disposal.population" in warning for warning in results.warnings)


def test_a_grid_with_too_few_people_cannot_pass_a_limit(assess_text):
    results = assess_text(MODEL, even_asc=even(0.01))

    assert results.disposal.reentry.expected_casualties < 1e-4
    assert [row.verdict for row in results.compliance.clauses] == ["not assessed"]
    assert "where the built-in world has 8.5e+09" in " ".join(results.warnings)
