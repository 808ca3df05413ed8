"""A DAS folder is a model."""

import math
import pickle
import shutil
from datetime import UTC, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import spacerisk
from spacerisk.disposal.materials import library_material
from spacerisk.projects.das.materials import NAMES
from spacerisk.report.sections import imported
from tests.projects.samples import PARTS, QUICK, ROOT, assessed, das, left_behind, payload, refusal, verdicts


def log_of_parts(*parts):
    """A run of 4.7-1, of (name, parent, material number, kg, demise altitude) for each box."""
    box = "type = Box\nDiameter/Width = 0.100000\nLength = 0.300000\nHeight = 0.100000"
    given = "".join(
        f"name = {name}\nquantity = 1\nparent = {parent}\nmaterialID = {material}\nThermal Mass = {kg:f}\n{box}\n"
        for name, parent, material, kg, _ in parts
    )
    found = "".join(
        f"name = {part[0]}\nDemise Altitude = {part[4]:f}\nImpact Kinetic Energy = 90.0\n" for part in parts
    )
    return f"01 02 2025; 10:00:00AM\t****Processing Requirement 4.7-1\n****INPUT****\n{given}****OUTPUT****\n{found}"


def test_electra_has_the_figures_of_its_log_beside_ours(shared):
    results = assessed(shared / "data/das/electra")
    pairs = {pair.key.removeprefix("disposal."): pair for pair in results.imported.comparison}
    assert pairs["lifetime_from_launch_yr"].theirs == 1.259437  # and not the 0.76 of its run with the antennas out
    assert pairs["lifetime_from_launch_yr"].ours == results.disposal.lifetime_from_launch_yr
    assert pairs["collision.whole_life.probability_10cm"].debris_model == "ordem-like"
    assert pairs["reentry.components.Ballast.demise_altitude_km"].theirs == 76.931248  # the log's last run
    demises = [pair for key, pair in pairs.items() if key.endswith("demise_altitude_km")]
    assert len(demises) == 15 and all(pair.ours == pytest.approx(pair.theirs, abs=2.5) for pair in demises)
    assert not results.imported.not_carried and not results.imported.changed


def test_every_body_type_and_the_nesting_are_carried(tmp_path):
    model = spacerisk.load(das(tmp_path, reentry=PARTS))
    frame, cell, board, ball = model.components.values()
    assert frame.shape.box == (0.1, 0.3, 0.1) and board.shape.plate == (0.09, 0.2)
    assert (cell.shape.cylinder.diameter, cell.shape.cylinder.length, ball.shape.sphere.diameter) == (0.02, 0.07, 0.03)
    assert [(part.inside, part.pieces) for part in (frame, cell)] == [(None, None), ("Frame", 10)]
    assert model.spacecraft.cross_section == pytest.approx(0.04)
    assert model.phases[0].start == datetime(2027, 7, 2, 12, tzinfo=UTC)


NAME = st.text(st.characters(exclude_categories=("Cs", "Cc", "Zl", "Zp")), min_size=1, max_size=8) | st.sampled_from(
    ["a", "a (2)", "null", "007", "1.10", "<<", "*x", "a: b", "#1", "1e3", "No", "'", "{", "2 kg", "2027-01-01", "~"]
)


@given(
    st.lists(NAME.filter(lambda name: any(c.isprintable() and not c.isspace() for c in name)), min_size=1, max_size=6)
)
def test_no_name_loses_a_part_or_its_parent(tmp_path_factory, names):
    quoted = ['"' + name.replace('"', '""') + '"' for name in names]
    rows = [f"{n},{name},{n - 1},1,Iron,Sphere,{n},0.2,,,,,70,," for n, name in enumerate(quoted, 2)]
    model = spacerisk.load(das(tmp_path_factory.mktemp("das"), reentry=[ROOT, *rows]))
    assert [part.mass for part in model.components.values()] == list(range(2, len(names) + 2))
    assert [part.inside for part in model.components.values()] == [None, *list(model.components)[:-1]]
    for name, kept, result in zip(names, model.components, model.imported.results, strict=True):
        assert kept.startswith(name) or not (name.isascii() and name == " ".join(name.split()).lstrip("'"))
        assert spacerisk.names.split_key(result.key)[3] == kept


@pytest.mark.parametrize(
    ("orbit", "held", "to", "method"),
    [
        ("800,800,98", "y", "300,800,98", "perigee"),
        ("800,800,98", "n", "300,790,98", "perigee"),
        ("800,800,98", "y", "450,450,97", "none"),
        ("800,800,98", "y", "50,800,98", "perigee"),
        ("35786,35786,0", "y", "36100,36100,0", "graveyard"),
    ],
)
def test_a_manoeuvre_ends_in_the_stated_orbit_and_must_work(tmp_path, orbit, held, to, method):
    results = assessed(das(tmp_path, payloads=[payload(orbit=orbit, held=held, to=to, kg="5,4")]))
    left = results.disposal.orbit
    assert [left.perigee_km, left.apogee_km, left.inclination_deg] == pytest.approx(list(map(float, to.split(","))))
    assert (results.disposal.method, results.disposal.mass_kg, results.model.spacecraft.mass) == (method, 4, 5)
    assert verdicts(results)["4.6-4"] == verdicts(results)["4.5-2"] == "not assessed"


def test_station_keeping_holds_the_orbit(tmp_path):
    held, adrift = (assessed(das(tmp_path / s, payloads=[payload(held=s)])).disposal.orbit for s in "yn")
    assert held.perigee_km == pytest.approx(450) and adrift.perigee_km < 445


def test_a_long_term_reentry_is_for_high_orbits_alone(tmp_path):
    high, low = (payload(orbit=orbit, tail="y,n,,,") for orbit in ("20000,22000,56", "450,450,51"))
    assert spacerisk.load(das(tmp_path, payloads=[high])).disposal.long_term_reentry
    assert not spacerisk.load(das(tmp_path, payloads=[low])).disposal.long_term_reentry


def test_own_materials_decide_the_fate(tmp_path):
    rows = [ROOT, "2,A,1,1,Wax,Sphere,2,0.1,,,,,,,", "3,B,1,1,brick 9,Sphere,2,0.1,,,,,,,"]
    folder = das(tmp_path, reentry=rows, matprop=["500,1000,400,Wax,4000", "1500,2e6,3500,Brick 9,4000"])
    results = assessed(folder)
    assert [part.survives for part in results.disposal.reentry.components.values()] == [False, True]
    assert results.model.materials["Brick 9"].heat_of_fusion == 2e6


def test_every_material_of_das_is_known():
    assert [name for name in NAMES if library_material(name) is None] == []


def test_released_objects_are_judged_and_an_absent_list_is_not_an_empty_one(tmp_path):
    found = assessed(das(tmp_path / "a", debris=["Cap,2027.6,2,0.01,900,900,98,,,", "Cap,2027.6,1,0.1,300,300,98,,,"]))
    assert found.disposal.released.count == 3 and verdicts(found)["4.3-1a"] == "missed"
    assert verdicts(assessed(das(tmp_path / "b", debris=[])))["4.3-1a"] == "not applicable"
    assert verdicts(assessed(das(tmp_path / "c")))["4.3-1a"] == "not assessed"


def test_critical_surfaces_become_walls_that_disposal_needs(tmp_path):
    rows = [
        "Sat,Random Tumbling,Frame,0.54,0.02,0,0,0,n,Inner,0.27,2",
        ",,,,,,,,,Panel,0.135,5",
        "Sat,Random Tumbling,Valve,0.27,0.01,0,0,0,n,,,",
    ]
    results = assessed(
        das(
            tmp_path,
            payloads=[payload(to="400,400,51.6")],
            reentry=[ROOT, PARTS[1].replace(",Box,1,", ",Box,4,").replace("Aluminum 6061-T6", "Lead Element")],
            req52data=rows,
        ),
        {"impact.accuracy": 0.3},
    )
    layers = [layer.thickness or layer.gap for layer in results.model.walls["Frame (2)"].layers]
    assert layers == pytest.approx([0.5e-3, 0.03, 1e-3, 0.02, 2e-3])  # at 2.7 g/cm³
    kills = sum(results.impact.components[name].failures for name in ("Frame (2)", "Valve"))
    assert results.disposal.success.impact_failure_probability == pytest.approx(-math.expm1(-kills), rel=0.02)
    assert (verdicts(results)["4.5-2"], verdicts(results)["4.7-1"]) == ("met", "met")


@pytest.mark.parametrize(
    "row", ["Sat,Fixed Oriented,Tank,2,0.01,0,1,0,n,,,", "Sat,Random Tumbling,Tank,2,0.01,,,,y,,,"]
)
def test_a_surface_in_doubt_cannot_pass(tmp_path, row):
    results = assessed(das(tmp_path, req52data=[row]), {"impact.accuracy": 0.3})
    assert results.disposal.success.impact_failure_probability < 0.01 and verdicts(results)["4.5-2"] == "not assessed"


def test_a_miss_by_another_spacecraft_of_the_project_is_a_miss(tmp_path, cli):
    stage = ["1,Stage,0,1,Iron,Cylinder,900,2,4,,,,,,", "2,Tank,1,1,Titanium (6 Al-4 V),Sphere,900,1.5,,,,,,,"]
    folder = das(
        tmp_path / "p",
        payloads=[payload(), payload("Twin v1.1")],
        rocketbodies=["Stage,650,650,98,,,,900,0.005,n"],
        reentry=[*stage, *PARTS],
    )
    results = assessed(folder)
    others = results.imported.others
    assert list(results.model.components) == ["Frame", "Cell", "Board", "Ball"] and verdicts(results)["4.6-1"] == "met"
    assert others["Twin v1.1"].lifetime_yr == results.disposal.lifetime_yr and not others["Twin v1.1"].missed
    assert others["Stage"].verdicts["nasa-8719/4.6-1"] == "missed" and others["Stage"].expected_casualties > 0
    assert results.missed and any("Stage" in text and "4.6-1" in text for text in results.warnings)
    assert "Stage" in imported.summary(results).drivers[-1] and imported.blocks(results)[-1].rows[1][0] == "Stage"
    assert cli("import", folder, "--spacecraft", "stage").code == 0
    assert list(spacerisk.load(tmp_path / "p.yaml").components) == ["Tank"]
    assert "Did you mean 'Stage'" in cli("import", folder, "--spacecraft", "Stag").err


@pytest.mark.parametrize(
    ("tables", "clause"),
    [
        ({"payloads": [payload(tail="n,y,300,300,300")]}, "4.6-1"),
        ({"reentry": [*PARTS, "6,Lump,1,1,Unobtainium,Sphere,0.001,0.01,,,,,,,"]}, "4.7-1"),
        ({"reentry": [*PARTS, "1,Other,0,1,Iron,Sphere,1,1,,,,,,,", "2,Lump,1,1,Iron,Sphere,1,1,,,,,,,"]}, "4.7-1"),
        ({"reentry": [ROOT], "log": log_of_parts(("Sat", 0, 5, 4, 78), ("Body", 1, 39, 4, 70))}, "4.7-1"),
    ],
)
def test_what_is_not_carried_over_warns_and_bars_a_pass(tmp_path, tables, clause):
    results = assessed(folder := das(tmp_path / "p", **{"reentry": PARTS} | tables))
    [sentence] = spacerisk.import_project(folder).not_carried
    assert verdicts(results)[clause] == "not assessed" and any(sentence in text for text in results.warnings)


def test_a_whole_project_passes(tmp_path):
    found = verdicts(assessed(das(tmp_path, reentry=PARTS)))
    assert [found[clause] for clause in ("4.5-1", "4.6-1", "4.7-1")] == ["met"] * 3


def test_a_log_that_cannot_be_read_costs_only_its_figures(tmp_path):
    assert list(left_behind(das(tmp_path, log="01 02 2025; 10:00:00AM\0\0\0\tStarted\n"))) == ["unreadable"]


def test_what_only_the_log_has_is_named_and_declares_nothing(tmp_path):
    runs = {"4.3-1": "Debris Name = Cap", "4.6": "Space Structure Name = Kick stage"}
    log = "".join(f"01 02 2025; 10:00:00AM\tProcessing Requirement {n}\n**INPUT**\n\t{x}\n" for n, x in runs.items())
    model = spacerisk.load(das(tmp_path, debris=[], log=log))
    assert model.requirements.declared.released_objects is None
    assert "'Kick stage'" in model.imported.not_carried["logged-spacecraft"].what


def test_a_stale_log_gives_neither_parts_nor_results(tmp_path):
    body = "2,Body,1,1,Aluminum (generic),Box,4,0.1,0.3,0.1,,,,,"
    fresh, old = (log_of_parts(("Sat", 0, 5, 4, 78), ("Body", 1, number, 4, 0)) for number in (5, 67))
    model = spacerisk.load(das(tmp_path, reentry=[ROOT, body], log=old + fresh))
    assert [result.value for result in model.imported.results] == [True, 90.0]
    model = spacerisk.load(das(tmp_path, reentry=[ROOT, body], log=fresh + old))
    assert not model.imported.results and list(model.imported.not_carried) == ["stale-reentry"]
    assert not spacerisk.load(das(tmp_path, reentry=[ROOT.replace(",4,", ",5,")], log=fresh)).components


def test_a_folder_needs_only_its_payloads(tmp_path):
    assert list(left_behind(das(tmp_path, year=None))) == ["launch-year"]
    assert spacerisk.load(tmp_path / "payloads.csv").phases[0].start is None


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", ",,\r\n").encode("utf-8-sig"),
        lambda text: text.replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode("cp1252"),
        lambda text: text.replace(",", "\t").encode("utf-16"),
        lambda text: ("sep=,\n" + "".join(f'"{line}"\n' for line in text.splitlines())).encode(),
        lambda text: text.replace(",y,", ",Y,").replace("0.01,", "1.00E-02,").removesuffix("\n").encode(),
    ],
)
def test_tables_that_a_spreadsheet_saved_read_the_same(tmp_path, saved):
    rows = [*PARTS, "6,Écrou,1,1,Iron,Sphere,1.125,0.125,,,,,,,"]
    before = spacerisk.load(das(tmp_path, reentry=rows)).source.data
    for path in tmp_path.glob("*.csv"):
        content = saved(path.read_text(encoding="utf-8"))
        path.unlink()
        path.with_name(path.name.upper()).write_bytes(content)
    assert spacerisk.load(tmp_path).source.data == before


@pytest.mark.parametrize(
    ("tables", "file", "line", "words"),
    [
        ({"reentry": [ROOT, "2,A,1,1,Iron,Torus,1,1,,,,,,,"]}, "reentry.csv", 4, "body type"),
        ({"reentry": [ROOT, "2,A,7,1,Iron,Sphere,1,1,,,,,,,"]}, "reentry.csv", 4, "no row 7"),
        ({"reentry": [ROOT, "2,A,2,1,Iron,Sphere,1,1,,,,,,,"]}, "reentry.csv", 4, "inside itself"),
        ({"reentry": [*PARTS, "6,A,1,1,Iron,Box,1,1,1,,,,,,"]}, "reentry.csv", 8, "empty"),
        ({"reentry": [*PARTS, "6,A,1,1.5,Iron,Sphere,1,1,,,,,,,"]}, "reentry.csv", 8, "not a count"),
        ({"reentry": [*PARTS, "6,A,1,1,Iron,Sphere,1e-9,1,,,,,,,"]}, "reentry.csv", 8, "no real part"),
        ({"payloads": [payload(orbit="50,450,51")]}, "payloads.csv", 3, "dips"),
        ({"payloads": [payload(), payload("B", "450,450,200")]}, "payloads.csv", 4, "out of range"),
        ({"payloads": [payload(held="maybe")]}, "payloads.csv", 3, "neither y nor n"),
        ({"payloads": [payload(to=",,")]}, "payloads.csv", 3, "empty"),
        ({"payloads": []}, "payloads.csv", None, "no payload"),
        ({"debris": ["Cap,2027,1,heavy,400,400,51,,,"]}, "debris.csv", 3, "not a number"),
        ({"year": "27"}, "das.prj", 2, "not a year"),
    ],
)
def test_an_error_points_at_the_projects_own_line(tmp_path, tables, file, line, words):
    problem = refusal(das(tmp_path, **tables))
    assert (problem.file, problem.line) == (tmp_path / file, line) and words in problem.cause


def test_another_version_is_refused_or_its_columns_are_listed(tmp_path):
    text = (path := das(tmp_path) / "payloads.csv").read_text(encoding="utf-8")
    path.write_text(text.replace("Operational Perigee (km)", "Operational Perigee (nmi)"), encoding="utf-8")
    assert "not from DAS 3" in refusal(tmp_path).cause
    title, header, row = text.splitlines()
    path.write_text(f"{title}\n{header},Tether (km)\n{row},5\n", encoding="utf-8")
    assert "Tether" in left_behind(tmp_path)["columns"].what
    path.write_text("\n".join([title, *(",".join(line.split(",")[:20]) for line in (header, row))]), encoding="utf-8")
    assert not left_behind(tmp_path)  # DAS also saves it with no columns for a break-up


@settings(max_examples=40)
@given(st.sampled_from(["payloads.csv", "reentry.csv", "ActivityLog"]), st.floats(0, 1))
def test_a_file_cut_anywhere_is_refused_or_changes_no_value(shared, tmp_path_factory, name, share):
    folder = tmp_path_factory.mktemp("das") / "electra"
    whole = spacerisk.load(shutil.copytree(shared / "data/das/electra", folder, copy_function=shutil.copyfile))
    content = (folder / name).read_bytes()
    (folder / name).write_bytes(content[: int(share * len(content))])
    try:
        model = spacerisk.load(folder)
    except spacerisk.InputError as error:
        assert name != "ActivityLog" and error.problems[0].file == folder / name
    else:
        assert (model.spacecraft, model.phases) == (whole.spacecraft, whole.phases)
        assert all(part == whole.components[key] for key, part in model.components.items())


def test_the_commands_take_a_project_as_it_is(tmp_path, cli, monkeypatch):
    folder = das(tmp_path / "sat", reentry=PARTS)
    assert cli("check", folder).code == 0
    swept = cli("sweep", folder, "--vary", "phases.0.orbit.altitude=300 km,500 km", "--json", "--threads", 1)
    low, high = (run["results"]["disposal"]["lifetime_yr"] for run in swept.json["runs"])
    assert 10 * low < high
    monkeypatch.chdir(folder)
    assert cli("run", ".", "--set", "spacecraft.mass=4.1 kg", "--set", "advice=false").code == 0
    assert (folder / "sat-results/report.html").is_file()
    assert pickle.loads(pickle.dumps(spacerisk.load(folder))).source.origins


def test_an_import_gives_the_same_results_and_replaces_nothing(tmp_path, cli):
    folder = das(tmp_path / "sat", reentry=PARTS, payloads=[payload(tail="n,y,1,1,1")])
    done = cli("import", folder)
    assert done.code == 0 and "planned break-up" in done.err and cli("import", folder).code == 0
    direct, saved = (spacerisk.assess(spacerisk.load(path, QUICK)) for path in (folder, "sat.yaml"))
    assert (direct.data, direct.warnings) == (saved.data, saved.warnings)
    (tmp_path / "sat.yaml").write_text("my edits", encoding="utf-8")
    assert cli("import", folder).code == 2 and (tmp_path / "sat.yaml").read_text(encoding="utf-8") == "my edits"
    assert cli("import", folder, "--out", folder / "payloads.csv", "--force").code == 2
    assert cli("import", folder, "--force").code == 0 and spacerisk.load("sat.yaml").name == "Sat"
    accepted = {"requirements.omissions": {"imported.not_carried.planned-breakup": "It was cancelled."}}
    assert verdicts(assessed("sat.yaml", accepted))["4.6-1"] == "met"
    assert cli("check", "sat.yaml", "--set", "imported.not_carried.planned-breakup.may_flatter=disposl").code == 2


def test_a_folder_with_no_project_or_several_says_so(tmp_path):
    assert "holds no project" in refusal(tmp_path).cause
    das(tmp_path / "one")
    assert spacerisk.load(tmp_path).name == "Sat"
    (tmp_path / "model.yaml").write_text("format: 1", encoding="utf-8")
    assert "model.yaml" in refusal(tmp_path).fix  # and not the project that was exported beside it
    (tmp_path / "model.yaml").unlink()
    das(tmp_path / "two")
    assert "'one', 'two'" in refusal(tmp_path).cause


@pytest.mark.parametrize(("heats", "verdict"), [("900,390000", "met"), ("0.9,390", "not assessed")])
def test_a_material_in_kilojoules_cannot_pass_by_melting_at_once(tmp_path, heats, verdict):
    rows = [ROOT, "2,Frame,1,1,Alloy,Box,4,0.1,0.3,0.1,,,,,"]
    assert verdicts(assessed(das(tmp_path, reentry=rows, matprop=[f"{heats},870,Alloy,2700"])))["4.7-1"] == verdict
