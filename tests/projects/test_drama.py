"""OSCAR's and SARA's inputs, and an archive of them, are models."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import spacerisk
from spacerisk.constants import YEAR_S
from spacerisk.projects import folder
from spacerisk.report.sections import imported
from tests.projects.samples import (
    OSCAR_OUTPUT,
    archive,
    assessed,
    inclusion,
    left_behind,
    objects_text,
    oscar_text,
    refusal,
    sara,
    sara_object,
    sara_text,
    verdicts,
    written,
)

LIFETIME, CASUALTIES = "disposal.lifetime_yr/max", "disposal.reentry.expected_casualties/below"
BOX = "<box><width>0.2</width><height>0.3</height><length>0.4</length></box>"


def oscar(tmp_path, **changes):
    return written(tmp_path, {"oscar.inp": oscar_text(**changes)}) / "oscar.inp"


def trigger(metres):
    return f"<breakUpTriggers><altitude>{metres}</altitude></breakUpTriggers>"


def joint(*names, more=""):
    return f"<connection-to>{''.join(f'<uniqueID>{name}</uniqueID>' for name in names)}{more}</connection-to>"


def test_oscars_lifetime_is_set_beside_ours_without_its_margin(tmp_path):
    files = {"OSCAR/input/oscar.inp": oscar_text(mode=1, f107=99), "OSCAR/output/trial.oop": OSCAR_OUTPUT}
    results = assessed(written(tmp_path, files) / "OSCAR/input/oscar.inp")
    [pair] = results.imported.comparison
    # OSCAR 2.4.3 chose this flux for these inputs, and its decay took 1.841 years.
    assert results.model.disposal.solar_activity.f107 == 146.2141
    assert pair.theirs == pytest.approx(1.841, abs=0.002) and pair.ours == pytest.approx(1.841, rel=0.05)
    written(tmp_path, {"OSCAR/input/oscar.inp": oscar_text(mass=6.0)})
    assert "stale-lifetime" in left_behind(tmp_path) and not spacerisk.load(tmp_path).imported.results


@pytest.mark.parametrize(
    ("changes", "method", "verdict"),
    [
        ({"option": 4}, "none", "missed"),
        ({"option": 1}, "controlled", "met"),
        ({"option": 2}, "perigee", "met"),
        ({"option": 2, "system": 2}, "low thrust", "met"),
        ({"option": 2, "system": 3}, "none", "missed"),
        ({"option": 2, "system": 4}, "drag sail", "met"),
        ({"option": 3, "reorbit": 690.0}, "none", "missed"),
    ],
)
def test_each_disposal_option(tmp_path, changes, method, verdict):
    results = assessed(oscar(tmp_path, a=7050.0, limit=5.0, **changes))
    assert (results.disposal.method, verdicts(results)[LIFETIME]) == (method, verdict)
    if method == "perigee":  # the least burn leaves OSCAR's margin of 5 %
        assert 4.6 < results.disposal.lifetime_yr <= 5 / 1.05


def test_a_reorbit_goes_to_its_altitude_or_to_the_graveyard(tmp_path):
    assert assessed(oscar(tmp_path, a=7778.0, option=3)).disposal.orbit.perigee_km == pytest.approx(2300)
    assert spacerisk.load(oscar(tmp_path, a=42164.0, i=0.0, option=3)).disposal.graveyard.above_geo is None
    model = spacerisk.load(oscar(tmp_path, a=42164.0, i=0.0, option=3, reorbit=36086.0))
    assert model.disposal.graveyard.above_geo == 300e3 and model.requirements is None


def test_a_sail_drags_as_its_own_coefficient_says(tmp_path):
    model = spacerisk.load(oscar(tmp_path, option=2, system=4, sail_cd=1.1, limit=5.0, margin=25.0))
    assert 2.2 * (model.disposal.drag_sail.area + 0.075) == pytest.approx(1.1 * 2.0)
    assert model.source.value_at(("requirements", "limits", "disposal.lifetime_yr")) == {"max": "4 yr"}
    assert model.phases[0].duration < 1e-6 * YEAR_S


@pytest.mark.parametrize(("scenario", "cycle"), [(1, "mean"), (2, "low"), (4, "mean"), (5, "mean")])
def test_a_solar_forecast_gives_way_to_a_cycle_and_says_so(tmp_path, scenario, cycle):
    model = spacerisk.load(oscar(tmp_path, scenario=scenario))
    assert model.disposal.solar_activity.cycle == cycle and cycle in model.imported.not_carried["solar-activity"].what


def test_the_users_own_solar_data_bar_a_pass(tmp_path):
    found = [verdicts(assessed(oscar(tmp_path, scenario=1, data=data)))[LIFETIME] for data in (1, 2)]
    assert found == ["met", "not assessed"]


@pytest.mark.parametrize("changes", [{"first": ""}, {"first": "", "second": ""}, {"a": "6.878D+03"}, {"run": 7}])
def test_ordinary_variants_of_oscars_input_read_the_same(tmp_path, changes):
    plain, changed = spacerisk.load(oscar(tmp_path)), spacerisk.load(oscar(tmp_path, **changes))
    assert (plain.phases, plain.disposal, plain.spacecraft) == (changed.phases, changed.disposal, changed.spacecraft)


@pytest.mark.parametrize("line", range(4, 38, 3))  # the last three values have no switch after them to check
def test_a_line_that_is_lost_added_or_last_never_shifts_a_value(tmp_path, line):
    whole, lines = spacerisk.load(oscar(tmp_path)), oscar_text().splitlines()[1::2]
    for kept in (lines[:line], lines[:line] + lines[line + 1 :], [*lines[:line], "  1.0  new", *lines[line:]]):
        try:
            model = spacerisk.load(written(tmp_path, {"oscar.inp": "\n".join(kept)}))
        except spacerisk.InputError as error:
            assert error.problems[0].file == tmp_path / "oscar.inp" and error.problems[0].line
        else:
            assert (model.phases, model.disposal, model.spacecraft) == (whole.phases, whole.disposal, whole.spacecraft)


@pytest.mark.parametrize(
    ("changes", "line", "words"),
    [({"a": 500.0}, 10, "centre"), ({"mass": "5,3"}, 24, "not a number"), ({"f107": 20.0}, 80, "60")],
)
def test_an_error_in_oscars_input_has_its_line(tmp_path, changes, line, words):
    problem = refusal(oscar(tmp_path, **changes))
    assert problem.line == line and words in str(problem)


def test_the_falcon_stage_breaks_up_as_in_sesam(shared):
    breakup = spacerisk.load(shared / "data/drama/sara-falcon9/objects.xml").disposal.breakup
    # SESAM 2.1.3 has 7734 m/s and -1.768 deg at 79.8 km. Our stage is blunter, since its parts shadow nothing.
    assert breakup.altitude == 80e3 and breakup.speed == pytest.approx(7734, rel=0.015)
    assert math.degrees(breakup.flight_path_angle) == pytest.approx(-1.768, abs=0.12)


def test_every_primitive_is_read_by_its_radius(tmp_path):
    sizes = "<radius>0.1</radius><height>0.5</height>"
    ring = "<ring><radius>0.1</radius><length>0.5</length><innerRadius>0.08</innerRadius></ring>"
    shapes = [BOX, f"<cylinder>{sizes}</cylinder>", f"<cone>{sizes}</cone>", ring, f"<sphere>{sizes}</sphere>"]
    model = spacerisk.load(sara(tmp_path, *(sara_object("part", each, id=f"n{n}") for n, each in enumerate(shapes))))
    volumes = [0.024, math.pi * 0.005, math.pi * 0.005 / 3, math.pi * 0.0018, math.pi * 0.004 / 3]
    assert [part.shape.primitive().volume_m3 for part in model.components.values()] == pytest.approx(volumes)
    assert list(model.components)[:2] == ["part", "part (2)"] and model.spacecraft.mass == 5


def test_inclusions_nest_and_a_trigger_lets_go(tmp_path):
    parts = [sara_object(name, more=f"<quantity>{n}</quantity>") for name, n in (("bus", 1), ("wheel", 4), ("rim", 2))]
    model = spacerisk.load(sara(tmp_path, *parts, inclusion("bus", "wheel"), inclusion("wheel", "rim")))
    assert [(each.inside, each.pieces) for each in model.components.values()] == [
        (None, None),
        ("bus", 4),
        ("wheel", 8),
    ]
    opened = inclusion("bus", "wheel", more=trigger(75000)), joint("wheel", "rim", more=trigger(90000))
    model = spacerisk.load(sara(tmp_path, *parts, *opened))
    assert model.components["wheel"].inside is None and model.disposal.breakup.altitude == 75e3


def test_three_forms_of_one_state_give_one_entry(tmp_path):
    radius, speed, path = 6498.137, 7.8, math.radians(-2)
    ahead, up = speed * math.cos(path), speed * math.sin(path)  # inertial, due north over the equator
    wind = 7.292115e-5 * radius
    air = math.hypot(speed, wind)
    axis = 1 / (2 / radius - speed**2 / 398600.4418)
    semi_latus = (radius * ahead) ** 2 / 398600.4418
    eccentricity = math.sqrt(1 - semi_latus / axis)
    states = {
        "cartesian": (radius, 0, 0, up, 0, ahead),
        "geodetic": (120, 0, 0, air, math.degrees(math.asin(up / air)), -math.degrees(math.atan2(wind, ahead))),
        "keplerian": (axis, eccentricity, 90, 0, 0, -math.degrees(math.acos((semi_latus / radius - 1) / eccentricity))),
    }
    for system, state in states.items():
        model = spacerisk.load(sara(tmp_path, sara_object("lump", kg=1e4), settings=sara_text(system, state)))
        # So dense a body keeps its energy: the vis-viva speed at 78 km. Our flight has no cross-wind.
        expected = math.sqrt(398600.4418 * (2 / 6456.137 - 1 / axis)) * 1e3
        assert model.disposal.breakup.speed == pytest.approx(expected, rel=1e-3)
        assert math.degrees(model.phases[0].orbit.inclination) == pytest.approx(90, abs=1e-3)


def test_a_projects_material_takes_the_mean_of_its_table(tmp_path):
    metal = (
        "<metalMaterial><name>mine</name><density>5000</density><meltingHeat>2e5</meltingHeat>"
        "<specificHeatCapacity><values>200,300;800,900;</values></specificHeatCapacity>"
        "<meltingTemperature>1300</meltingTemperature><emissivity><values>50,0.4;</values></emissivity></metalMaterial>"
    )
    listed = f"<materialList>{metal}<CFRPMaterial><name>weave</name></CFRPMaterial></materialList>"
    inputs = sara(
        tmp_path / "SARA/REENTRY/input", sara_object("a", material="mine"), sara_object("b", material="weave")
    )
    written(tmp_path, {"material_database.xml": listed})
    for path in (tmp_path, tmp_path / "SARA", inputs / "sara.xml"):
        model = spacerisk.load(path)
        mine = model.materials["mine"]
        assert (mine.specific_heat, mine.emissivity, mine.melting_point) == ((650 + 900) / 2, 0.4, 1300)
        assert model.components["b"].material == "cfrp"


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"more": "<scalingFactors><averageHeatFlux>0.5</averageHeatFlux></scalingFactors>"},
        {"more": "<isExplosive><explosionTrigger/></isExplosive>"},
        {"after": joint("a", "b")},
        {"sesam": "<energyThreshold>1.0</energyThreshold>"},
        {"sesam": "<fragmentsAttitudeAfterBreakup><fixed/></fragmentsAttitudeAfterBreakup>"},
        {"seram": "<reentryType>controlled</reentryType>"},
    ],
)
def test_a_setting_of_saras_that_may_flatter_bars_a_pass(tmp_path, changes):
    def verdict(more="", after="", **settings):
        parts = sara_object("a", more=more), sara_object("b"), after
        return verdicts(assessed(sara(tmp_path, *parts, settings=sara_text(**settings))))[CASUALTIES]

    assert verdict(**changes) == ("not assessed" if changes else "met")


def test_sesams_fates_are_set_beside_ours(tmp_path):
    def history(altitude, kg):
        heading = "#  Time [s]  Altitude [km]   Temp [K]   Mass [kg]   Thick [mm]"
        return f"{heading}\n 0.000 79.800 300.000 1.000 5.000\n 99.000 {altitude} 850.000 {kg} 0.000\n"

    ends = {"a": ("0.000", "0.600"), "b": ("66.476", "0.000"), "c": ("40.000", "0.800"), "77_b": ("79.8", "1.0")}
    sara(tmp_path / "input", *map(sara_object, "abc"))
    written(tmp_path, {f"output/sara.x.{id}_AeroThermalHistory.txt": history(*end) for id, end in ends.items()})
    results = assessed(tmp_path)
    found = {pair.key.partition("components.")[2]: pair.theirs for pair in results.imported.comparison}
    assert found == {"a.survives": True, "a.landed_mass_kg": 0.6, "b.demise_altitude_km": 66.476}
    assert "'c' ends in flight" in results.imported.not_carried[-1]
    assert "agree on the fate of 1 of 2 parts, and differ on a." in imported.summary(results).drivers[0]


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (objects_text(sara_object("a"), sara_object("b", "<torus><radius>1</radius></torus>")), 4, "not a primitive"),
        (objects_text(sara_object("a"), sara_object("a")), 4, "twice"),
        (objects_text(sara_object("a"), inclusion("a", "b")), 4, "no object has the ID"),
        (objects_text(sara_object("a"), inclusion("a", "a")), 3, "inside itself"),
        (objects_text(sara_object("a", kg="")), 3, "has no <mass>"),
        (objects_text(sara_object("a"), sara_object("b", kg=1e-9)), 4, "no real part"),
        (objects_text(sara_object("a", kg=1e-300)), 3, "out of range"),
        (objects_text(sara_object("a"))[:-30], 3, "cut short"),
        ('<!DOCTYPE objects [<!ENTITY a "b">]>\n<objects/>', 1, "DOCTYPE"),
        ("<spacecraft/>", 1, "not DRAMA 3's"),
    ],
)
def test_an_error_in_saras_objects_has_its_line(tmp_path, text, line, words):
    problem = refusal(written(tmp_path, {"objects.xml": text}))
    assert (problem.file, problem.line) == (tmp_path / "objects.xml", line) and words in problem.cause


PROJECT = {
    "default\\OSCAR\\input\\oscar.inp": oscar_text(),
    "default\\OSCAR\\output\\trial.oop": OSCAR_OUTPUT,
    "default\\SARA\\REENTRY\\input\\objects.xml": objects_text(sara_object("bus", BOX, kg=5.3)),
    "default\\SARA\\REENTRY\\input\\sara.xml": sara_text(),
    "default\\ARES\\input\\ares.cfg": "",
}


def test_an_archive_joins_its_modules_and_is_never_unpacked(tmp_path):
    high = {"high\\OSCAR\\input\\oscar.inp": oscar_text(run="high", a=7200.0)}
    results = assessed(archive(tmp_path / "sat.dpz", PROJECT | high))
    assert results.disposal.orbit.inclination_deg == 97.6 and list(results.disposal.reentry.components) == ["bus"]
    assert len(results.imported.comparison) == 1 and any("ARES" in text for text in results.warnings)
    assert verdicts(results)[LIFETIME] == "met" and results.imported.others["high"].missed and results.missed
    assert [path.name for path in tmp_path.iterdir()] == list(results.provenance.inputs)[-1:] == ["sat.dpz"]


@pytest.mark.parametrize("name", ["..\\..\\x.txt", "default/../../x.txt", "/x.txt", "C:\\x.txt"])
def test_an_entry_that_points_outside_is_refused(tmp_path, name):
    assert "outside" in refusal(archive(tmp_path / "sat.dpz", PROJECT | {name: ""})).cause


def test_an_archives_size_is_capped(tmp_path, monkeypatch):
    path = archive(tmp_path / "sat.dpz", PROJECT | {"default\\OSCAR\\input\\oscar.inp": " " * 200_000})
    monkeypatch.setattr(folder, "MAX_FILE_BYTES", 100_000)
    assert "the entry unpacks" in refusal(path).cause
    monkeypatch.setattr(folder, "MAX_ARCHIVE_BYTES", 100_000)
    assert "the archive unpacks" in refusal(path).cause


def test_an_error_in_an_archive_names_its_entry(tmp_path):
    problem = refusal(archive(tmp_path / "a.dpz", PROJECT | {"default\\OSCAR\\input\\oscar.inp": oscar_text(e=2)}))
    assert (problem.file, problem.line) == (tmp_path / "a.dpz/default/OSCAR/input/oscar.inp", 12)
    assert "DRAMA 4" in refusal(archive(tmp_path / "b.dpz", {"input/dmf_input.json": "{}"})).cause


@settings(max_examples=80)
@given(st.floats(0, 1, exclude_max=True), st.integers(0, 255), st.booleans())
def test_a_damaged_archive_is_refused_or_reads_the_same(tmp_path_factory, share, byte, cut):
    path = archive(tmp_path_factory.mktemp("dpz") / "sat.dpz", {"OSCAR/input/oscar.inp": oscar_text()})
    whole, content = spacerisk.load(path), path.read_bytes()
    at = int(share * len(content))
    path.write_bytes(content[:at] + (b"" if cut else bytes([byte]) + content[at + 1 :]))
    try:
        assert spacerisk.load(path).source.data == whole.source.data
    except spacerisk.InputError as error:
        assert error.problems[0].fix


def test_a_fault_tree_named_like_saras_file_is_still_a_tree(tmp_path):
    path = written(tmp_path, {"objects.xml": "<?xml version='1.0'?>\n<opsa-mef/>"}) / "objects.xml"
    assert spacerisk.load(path).reliability.open_psa


@pytest.mark.parametrize(
    ("oscar_deg", "sara_deg", "verdict", "is_listed"),
    [(97.6, 97.6, "met", False), (97.6, 35, "not assessed", True), (35, 97.6, "met", True)],
)
def test_saras_inclination_is_not_dropped_for_oscars(tmp_path, oscar_deg, sara_deg, verdict, is_listed):
    state = sara_text(state=(6578.137, 0, sara_deg, 0, 0, 0))
    files = {
        "default\\OSCAR\\input\\oscar.inp": oscar_text(i=oscar_deg),
        "default\\SARA\\REENTRY\\input\\sara.xml": state,
    }
    path = archive(tmp_path / "sat.dpz", PROJECT | files)

    assert ("inclination" in left_behind(path)) == is_listed
    assert verdicts(assessed(path))["disposal.reentry.expected_casualties/below"] == verdict
