"""A model that is written as a DAS folder, and read again."""

import csv

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import spacerisk
from spacerisk.analyses.disposal import DISPOSAL
from spacerisk.analyses.registry import start_run
from tests.projects.samples import PARTS, QUICK, das, payload

SIZE = st.integers(2, 40).map(lambda cm: f"{cm} cm")
SHAPE = st.one_of(
    st.fixed_dictionaries({"box": st.lists(SIZE, min_size=3, max_size=3)}),
    st.fixed_dictionaries({"plate": st.lists(SIZE, min_size=2, max_size=2)}),
    st.fixed_dictionaries({"sphere": st.fixed_dictionaries({"diameter": SIZE})}),
    *(
        st.fixed_dictionaries({kind: st.fixed_dictionaries({"diameter": SIZE, "length": SIZE})})
        for kind in ("cylinder", "cone")
    ),
    st.fixed_dictionaries(
        {"ring": st.fixed_dictionaries({"diameter": SIZE, "length": SIZE, "inner_diameter": st.just("1 cm")})}
    ),
)
MATERIAL = st.sampled_from(["al-6061-t6", "ti-6al-4v", "cfrp", "brass", "tantalum", "MLI", "drama-A316", "mine"])
PLAN = st.sampled_from([{}, {"perigee": "300 km"}, {"drag_sail": "2 m2"}, {"mass": "40 kg", "perigee": "250 km"}])
BASE = {
    "spacecraft": {"mass": "50 kg", "cross_section": "0.5 m2"},
    "phases": [{"start": "2029-03-04", "duration": "1 yr", "orbit": {"altitude": "500 km", "inclination": "53 deg"}}],
    "disposal": {},
}


@st.composite
def models(draw):
    names = draw(st.lists(st.sampled_from(["bus", "+X panel", "v1.2", "Ø ring", "=1", "007"]), min_size=1, unique=True))
    components = {
        name: {"shape": draw(SHAPE), "material": draw(MATERIAL), "mass": f"{draw(st.integers(50, 3000))} g"}
        | {"pieces": draw(st.integers(1, 5)), "inside": draw(st.sampled_from([None, *names[index + 1 :]]))}
        for index, name in enumerate(names)
    }
    low = draw(st.integers(460, 520))
    orbit = {"perigee": f"{low} km", "apogee": f"{low + draw(st.sampled_from([0, 60]))} km", "inclination": "97.5 deg"}
    phase = {"start": draw(st.sampled_from(["2028-02-29", "2031-12-31T23:00"])), "duration": "400 d", "orbit": orbit}
    cap = {"quantity": 3, "date": "2032-01-10", "area_to_mass": "0.05 m2/kg", "orbit": orbit}
    return BASE | {
        "phases": [phase | {"station_keeping": draw(st.booleans())}],
        "materials": {"mine": {"like": "steel-316", "melting_point": "2500 K", "specific_heat": "700 J/kg/K"}},
        "components": components,
        "disposal": draw(PLAN) | ({"released": {"cap": cap}} if draw(st.booleans()) else {}),
    }


def end_of_life(model):
    run = start_run(spacerisk.load(model, QUICK), threads=1)
    run.solves_options = False
    return run.result(DISPOSAL)


@settings(max_examples=12, phases=[Phase.generate])  # each example is three runs, too slow to shrink
@given(models())
def test_an_exported_model_imports_to_the_same_figures(tmp_path_factory, data):
    written = spacerisk.export_das(spacerisk.load(data, QUICK), tmp_path_factory.mktemp("das"))
    ours, back = end_of_life(data), end_of_life(written.path)
    assert vars(back.orbit) == pytest.approx(vars(ours.orbit), abs=1e-5)
    assert back.lifetime_yr == pytest.approx(ours.lifetime_yr, rel=1e-3)
    assert back.collision.decay.probability_10cm == pytest.approx(ours.collision.decay.probability_10cm, rel=1e-3)
    assert (back.released and back.released.object_years) == pytest.approx(ours.released and ours.released.object_years)
    if "drag_sail" in data["disposal"]:  # the one area then slows the entry too
        assert any("lasted to the break-up" in sentence for sentence in written.not_held)
        return
    assert back.reentry.expected_casualties == pytest.approx(ours.reentry.expected_casualties, rel=1e-6)
    for name, part in ours.reentry.components.items():
        again = back.reentry.components[name]
        assert (again.pieces, again.survives) == (part.pieces, part.survives)
        assert again.demise_altitude_km == pytest.approx(part.demise_altitude_km, abs=0.01)


def test_a_project_comes_back_with_its_surfaces_and_its_disposal_orbit(tmp_path):
    surfaces = ["Sat,Fixed Oriented,Tank,0.54,0.02,0.6,0,-0.8,n,A,0.27,5", "Sat,,Tank,,,,,,,B,0.1,2"]
    first = das(tmp_path / "a", payloads=[payload(orbit="700,700,98", to="400,450,97")], req52data=surfaces)
    model = spacerisk.load(first, {"impact.accuracy": 0.3})
    again = spacerisk.load(spacerisk.export_das(model, tmp_path / "b").path)
    for section in ("spacecraft", "walls", "components", "disposal", "reliability"):
        assert again.source.data[section] == model.source.data[section]
    assert again.phases[1] == model.phases[1] and again.phases[0].duration == pytest.approx(model.phases[0].duration)


def test_the_tables_are_laid_out_as_das_wrote_electras(shared, tmp_path):
    real = shared / "data/das/electra"
    spacerisk.export_das(spacerisk.load(real, QUICK), tmp_path)

    def rows(path):
        return list(csv.reader(path.read_text(encoding="utf-8").splitlines()))

    for name in ("payloads", "reentry", "debris", "rocketbodies", "req52data", "xsectional"):
        assert rows(tmp_path / f"{name}.csv")[:2] == rows(real / f"{name}.csv")[:2]
    assert rows(tmp_path / "payloads.csv")[2][:19] == rows(real / "payloads.csv")[2][:19]
    for ours, theirs in zip(rows(tmp_path / "reentry.csv")[3:], rows(real / "reentry.csv")[3:], strict=True):
        assert ours[:6] == theirs[:6] and [float(x or 0) for x in ours[6:10]] == [float(x or 0) for x in theirs[6:10]]
    assert "LaunchYear=2026.333\n" in (tmp_path / "das.prj").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"spacecraft.drag_coefficient": 3}, "drag coefficient"),
        ({"disposal.low_thrust": {"thrust": "10 mN", "altitude": "400 km"}}, "spiral"),
        ({"disposal.solar_activity": "high"}, "solar"),
        ({"phases.1": {"duration": "1 month", "orbit": {"altitude": "400 km", "inclination": "53 deg"}}}, "'phase 2'"),
        ({"phases.1": {"duration": "1 yr", "retired": True}}, "retired"),
        ({"components.lump": {"mass": "1 kg"}}, "'lump'"),
    ],
)
def test_what_das_cannot_hold_is_listed(tmp_path, values, words):
    plain, changed = (
        " ".join(spacerisk.export_das(spacerisk.load(BASE, each), tmp_path, overwrite=True).not_held)
        for each in ({}, values)
    )
    assert words in changed and words not in plain


def test_the_command_replaces_no_project_in_silence(tmp_path, cli):
    folder = das(tmp_path / "sat", reentry=PARTS)
    before = (folder / "reentry.csv").read_bytes()
    done = cli("export", "das", folder, "--out", folder)
    assert done.code == 2 and "--force" in done.err and (folder / "reentry.csv").read_bytes() == before
    assert "released objects" in cli("export", "das", folder).err and (tmp_path / "sat-das/das.prj").is_file()
    (tmp_path / "bare.yaml").write_text("format: 1\ncomponents: {a: {failure_rate: 1 FIT}}\nreliability: {}", "utf-8")
    assert cli("export", "das", "bare.yaml").code == 2 and not (tmp_path / "bare-das").exists()
