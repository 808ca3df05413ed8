"""Hu's impact sensitivity, and MIDAS's size interval, surface frames and curves, against closed forms."""

import csv
import math

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

import spacerisk
from spacerisk.analyses.environment import ENVIRONMENT
from spacerisk.analyses.impact import IMPACT
from spacerisk.errors import InputError
from spacerisk.report.sections.impact.components import curve_charts
from tests.impact.models import YEARS, bare_limit, box, flux, impact, model, one_size, phase, sheet, surface
from tests.impact.test_coverage import BREAKUP, CRAFT, FLUENCE, HITS, UNIT, left_out, run_of

INSIDE = {"bus": box((1, 1, 1), role="structure"), "unit": box((0.2, 0.4, 0.5), wall="ten")}
SKIN_KG_M2 = 2.713  # 1 mm of Al 6061


def sphere_kg(diameter_m):
    return 2800 * math.pi / 6 * diameter_m**3


def with_plug_kg(diameter_m):
    return sphere_kg(diameter_m) + math.pi / 4 * diameter_m**2 * SKIN_KG_M2


def test_a_particle_reaches_a_unit_with_the_plug_and_its_own_momentum(tmp_path):
    parts = impact(tmp_path, INSIDE, one_size(1e-3, 1)).components
    unit, left = parts["unit"], parts["unit"].residual

    assert (unit.impacts, unit.failures) == (0, 0)
    assert unit.reached == left.particles == pytest.approx(0.2 * YEARS, rel=0.01)
    assert left.mass_kg == pytest.approx(with_plug_kg(1e-3), rel=5e-3)
    assert left.mass_kg * left.speed_km_s == pytest.approx(sphere_kg(1e-3) * 10)
    assert left.by_speed[4] == pytest.approx(left.particles) == left.by_mass.sum()
    assert (parts["bus"].reached, parts["bus"].residual) == (pytest.approx(parts["bus"].impacts), None)


@pytest.mark.parametrize("wall", ["ten", None])
def test_what_reaches_a_unit_is_the_flux_above_the_limit_of_the_wall_ahead(tmp_path, wall):
    unit = impact(tmp_path, INSIDE | {"unit": box((0.2, 0.4, 0.5), wall=wall)}).components["unit"]

    def mean(figure):
        # Of a flux that falls as 1/d², the share u is larger than the limit over √u.
        return quad(lambda u: figure(bare_limit(1) / math.sqrt(u)), 0, 1)[0]

    assert unit.reached == pytest.approx(0.2 * YEARS * flux(bare_limit(1)), rel=0.01)
    assert unit.residual.speed_km_s == pytest.approx(mean(lambda d: 10 * sphere_kg(d) / with_plug_kg(d)), rel=0.01)
    assert unit.residual.mass_kg == pytest.approx(math.exp(mean(lambda d: math.log(with_plug_kg(d)))), rel=0.01)


@settings(max_examples=15, deadline=None, derandomize=True, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(low=st.floats(-4.9, -2), span=st.floats(0.1, 1.9), by_mass=st.tuples(st.booleans(), st.booleans()))
def test_only_particles_within_the_size_interval_count(tmp_path, low, span, by_mass):
    low_m, high_m = 10**low, 10 ** (low + span)
    values = {
        f"environment.{end}_{'mass' if mass else 'diameter'}": f"{sphere_kg(size)!r} kg" if mass else f"{size!r} m"
        for end, size, mass in zip(("min", "max"), (low_m, high_m), by_mass, strict=True)
    }
    run, (lower, upper) = run_of(tmp_path, values=values), values
    result = run.result(IMPACT)

    def counted(from_m):
        return pytest.approx(YEARS * max(flux(max(from_m, low_m)) - flux(high_m), 0), rel=1e-5, abs=1e-12)

    assert result.impacts.total == run.result(ENVIRONMENT).fluence_per_m2["total"] == counted(0)
    assert result.impacts.by.diameter.sum() == counted(0) == result.impacts.by.mass.sum()
    assert result.failures.expected == counted(bare_limit(1))
    assert result.breakup.expected == counted((0.4 / sphere_kg(1)) ** (1 / 3))
    # Every upper limit here drops over 0.01 % of the particles that fail the unit or break the spacecraft up.
    assert all(upper in left_out(run, key) for key in (UNIT, CRAFT, BREAKUP))
    assert (lower in left_out(run, UNIT)) == (low_m > bare_limit(1))


def test_a_limit_is_an_omission_only_where_it_drops_particles(tmp_path):
    wide = run_of(tmp_path, values={"environment.max_diameter": "100 m", "environment.min_mass": "1e-12 kg"})
    narrow = run_of(tmp_path, values={"environment.max_diameter": "0.1 mm", "environment.min_mass": "1e-10 kg"})

    assert not any(left_out(wide, key) for key in (HITS, FLUENCE, UNIT, BREAKUP, "impact.components.unit.reached"))
    assert left_out(narrow, HITS) == left_out(narrow, FLUENCE) == {"environment.max_diameter", "environment.min_mass"}


def test_an_upper_limit_that_hides_a_risk_is_warned_of(tmp_path):
    def said(size):
        run = run_of(tmp_path, values={"environment.max_diameter": size})
        run.result(IMPACT)
        return " ".join(text for text in run.notes.warnings if text.startswith("environment.max_diameter"))

    assert "over 0.1 mm are not counted, which lowers the failures of 'unit', and the chance of" in said("0.1 mm")
    assert "lowers the chance of break-up." in said("5 mm")
    assert not said("100 m")


def test_the_axes_of_the_component_charts_end_at_the_limits_of_size(tmp_path):
    limits = {"environment.max_diameter": "0.9 mm", "environment.min_mass": "3e-9 kg"}
    _, by_diameter, by_mass = curve_charts(run_of(tmp_path, values=limits).result(IMPACT))

    # At 2.8 g/cm³ the limits are 0.127 mm and 1.07 mg. The bins' edges lie next outside them.
    assert by_diameter.layout["xaxis"]["range"] == pytest.approx([-4, -3])
    assert by_mass.layout["xaxis"]["range"] == pytest.approx([-9, -5.5])


def test_the_ends_of_the_interval_are_counted(tmp_path):
    run = run_of(tmp_path, beams=one_size(1e-3, 1), values={"environment.max_diameter": "1 mm"})

    assert run.result(IMPACT).impacts.total == pytest.approx(YEARS)


def test_wear_above_the_largest_size_is_left_out_and_recorded(tmp_path):
    unit = {"unit": surface(degradation={"0 %": 1.0, "10 %": 0.9, "1e6 %": 0.9})}
    whole, capped = (run_of(tmp_path, unit, values={"environment.max_diameter": size}) for size in ("9 m", "0.1 mm"))
    lost, kept = (
        -math.log(run.result(IMPACT).components["unit"].expected_efficiency or 1e-300) for run in (whole, capped)
    )

    assert capped.result(IMPACT).uncounted.loss[0, 2] == pytest.approx(0.1 * YEARS * flux(1e-4), rel=1e-3)
    assert lost - kept == pytest.approx(0.1 * YEARS * flux(1e-4), rel=0.02)


@pytest.mark.parametrize("keys", [{"max_diameter": "5 um"}, {"min_mass": "1 g", "max_mass": "1 ug"}])
def test_an_empty_interval_is_refused(tmp_path, keys):
    with pytest.raises(InputError, match="no particle would be counted"):
        model(tmp_path, {"unit": surface()}, environment=keys)


def in_frame(frame, **facing):
    part = surface(**facing)
    return part | {"surface": part["surface"] | {"frame": frame}}


def test_a_surface_keeps_its_own_frame_whatever_the_attitude(tmp_path):
    parts = {"ram": in_frame("earth"), "stars": in_frame("inertial"), "pole": in_frame("inertial", elevation=90)}
    parts |= {"sun": in_frame("sun", elevation=90), "body": surface()}
    hits = {
        name: part.impacts for name, part in impact(tmp_path, parts, one_size(1e-3, 1), "tumbling").components.items()
    }

    # The orbit is equatorial, so the ram direction sweeps the equator, and the Sun keeps within 23.4° of that.
    tilt = quad(lambda angle: math.sqrt(1 - (math.sin(math.radians(23.44)) * math.sin(angle)) ** 2), 0, math.pi)[0]
    shares = {"ram": 1, "stars": 1 / math.pi, "pole": 0, "sun": tilt / math.pi**2, "body": 1 / 4}
    assert hits == pytest.approx({name: YEARS * share for name, share in shares.items()}, rel=5e-3, abs=1e-9)


def test_a_surface_fixed_to_the_sun_needs_an_orbit(tmp_path):
    no_orbit = {key: value for key, value in phase().items() if key != "orbit"}
    with pytest.raises(InputError, match="no orbit"):
        impact(tmp_path, {"unit": in_frame("sun")}, phases=[no_orbit])


def test_each_component_has_curves_in_the_json_the_csv_and_the_report(tmp_path):
    results = spacerisk.assess(model(tmp_path, {"unit": surface(), "=far": sheet((1, 1), wall="two")}, advice=False))
    results.write(tmp_path / "out")
    data = results.to_dict()["impact"]
    curves, bins = data["components"]["unit"]["against"], {key: np.array(each) for key, each in data["bins"].items()}

    rate = flux(bare_limit(1))
    assert curves["time"]["no_failure_probability"] == pytest.approx(np.exp(-rate * bins["time_yr"]), rel=1e-5)
    assert curves["diameter"]["impacts"] == pytest.approx(YEARS * flux(bins["diameter_m"]) * (bins["diameter_m"] <= 1))
    sizes_m = np.clip((bins["mass_kg"] / sphere_kg(1)) ** (1 / 3), bare_limit(1), None)
    assert curves["mass"]["failures"] == pytest.approx(YEARS * flux(sizes_m) * (sizes_m <= 1), rel=1e-5)
    with (tmp_path / "out/impact-components-against-mass.csv").open(encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["component"] == "unit"]
    assert [float(row["failures"]) for row in rows] == pytest.approx(curves["mass"]["failures"])
    assert "One component against diameter" in (tmp_path / "out/report.html").read_text()
