import csv
import io
import math
import re

import numpy as np
import pytest
import trimesh
from hypothesis import given
from hypothesis import strategies as st

from spacerisk.analyses.impact.result import Bins
from spacerisk.geometry.primitives import Box, Sphere
from spacerisk.geometry.scene import Scene
from spacerisk.report.sections import impact
from spacerisk.report.sections.impact.sky import brightness
from spacerisk.report.sections.impact.surface import pooled_per_m2
from spacerisk.report.view3d.outline import outline

HEAD = """
format: 1
spacecraft: {mass: 100 kg, cross_section: 1 m2}
phases: [{name: life, start: 2027-01-01, duration: 2 yr, orbit: {altitude: 600 km, inclination: 98 deg}}]
environment: {debris: beam.csv, meteoroids: none}
walls:
  skin: {layers: [{material: al-6061-t6, thickness: 1 mm}]}
  vault: {layers: [{material: al-6061-t6, thickness: 9 cm}]}
"""
# One beam along the velocity, of 1 cm particles that pass any number of skins here.
BEAM = "diameter_m,speed_km_s,azimuth_deg,elevation_deg,density_g_cm3,flux_per_m2_yr\n0.01,10,0,0,2.8,0.05\n"
ODD_NAME = "<img src=x onerror=alert(1)> & co"
BOXES = f"""{HEAD}
components:
  bus: {{shape: {{box: [1 m, 1 m, 1 m]}}, wall: skin, role: structure}}
  tank: {{shape: {{box: [0.3 m, 0.3 m, 0.4 m], at: [0 m, 0.25 m, 0 m]}}, wall: skin}}
  "{ODD_NAME}": {{shape: {{box: [0.2 m, 0.2 m, 0.2 m], at: [0 m, -0.3 m, 0 m]}}, wall: skin}}
"""


def read_csv(path):
    return list(csv.DictReader(io.StringIO(path.read_text(encoding="utf-8-sig"))))


def test_the_drivers_name_the_unit_its_share_and_its_way_in(assess_text):
    drivers = impact.summary(assess_text(BOXES, beam_csv=BEAM)).drivers
    # The tank shows the beam 0.12 m² of the units' 0.16 m².
    name, share, rest = drivers[0].replace(" causes ", "|").replace(" % of the risk", "|", 1).split("|")
    assert (name, float(share)) == ("tank", pytest.approx(75, abs=2))
    assert rest.startswith(", mostly through the +x side of bus")
    assert "100 % of the risk lies outside" in drivers[2]


def test_the_tables_and_meshes_hold_the_closed_form(assess_text, tmp_path):
    out = tmp_path / "out"
    assess_text(BOXES, beam_csv=BEAM).write(out)

    failures = {row["component"]: float(row["failures"]) for row in read_csv(out / "impact-components.csv")}
    assert failures == pytest.approx({"tank": 0.012, ODD_NAME: 0.004, "bus": 0.1}, rel=0.04)
    for split in ("time", "diameter", "mass", "speed", "direction"):
        assert sum(float(row["failures"]) for row in read_csv(out / f"impact-by-{split}.csv")) == pytest.approx(
            0.016, rel=0.04
        )
    brightest = max(read_csv(out / "impact-by-direction.csv"), key=lambda row: float(row["impacts"]))
    assert [abs(float(brightest[f"orbital_{angle}_deg"])) for angle in ("azimuth", "elevation")] == [5, 5]

    assert set(trimesh.load(out / "impact-risk.glb").graph.nodes_geometry) == {"bus", "tank", ODD_NAME}
    vtk = (out / "impact-risk.vtk").read_bytes().partition(b"failures_per_m2_yr float 1\nLOOKUP_TABLE default\n")[2]
    rates = np.frombuffer(vtk, ">f4", 36)
    assert rates[rates > 0] == pytest.approx([0.05] * 6, rel=0.04)  # the beam's flux, on each box's two front triangles


@pytest.mark.parametrize(
    ("components", "titles"),
    [
        ("", {"Where the impacts come from", "By source"}),
        (
            "components: {a: {surface: {area: 1 m2}, wall: skin, degradation: battery}}",
            {"Efficiency over time", "Walls"},
        ),
        ("components: {a: {surface: {area: 1 m2, azimuth: 180 deg}, wall: skin}}", {"Ballistic limit curves, head on"}),
        ("components: {a: {shape: {sphere: {diameter: 1 m}}}}", {"The spacecraft, coloured by risk"}),
        ("components: {a: {shape: {plate: [1 m, 1 m]}, wall: vault, role: structure}}", {"Structure"}),
    ],
)
def test_each_level_of_detail_gets_the_blocks_that_it_can_fill(assess_text, tmp_path, components, titles):
    results = assess_text(HEAD + components, beam_csv=BEAM)
    assert titles <= {getattr(block, "title", "") for block in impact.blocks(results)}
    page = results.write(tmp_path / "out").read_text(encoding="utf-8")
    assert not re.search(r"\b(nan|inf|None)\b(?!\.<)", re.sub(r"(?s)<script.*?</script>", "", page))


def test_the_reader_can_look_inside_pick_a_unit_and_print(assess_text, tmp_path, open_report):
    page = open_report(assess_text(BOXES, beam_csv=BEAM).write(tmp_path / "out"))
    unit, scene = page.locator(".risk .unit option:checked"), page.locator(".risk .scene")
    assert page.is_checked(".risk .inside input")

    page.get_by_role("button", name=ODD_NAME).click()
    assert unit.inner_text() == ODD_NAME
    card = page.inner_text(".risk .card")
    assert all(text in card for text in ("1 mm al-6061-t6", "the +x side of bus", "Directions that kill it"))

    # The bus fills the middle of the picture, and takes the click only while it is shown.
    page.uncheck(".risk .inside input")
    scene.click()
    assert unit.inner_text() == "bus"
    page.check(".risk .inside input")
    page.get_by_role("button", name="Close in on the units").click()
    box = scene.bounding_box()
    scene.click(position={"x": 0.42 * box["width"], "y": 0.58 * box["height"]})
    assert unit.inner_text() == "tank"

    page.emulate_media(media="print")
    page.wait_for_function("document.querySelector('.risk .still').naturalWidth > 0")
    assert page.is_visible(".risk .still")


SCENE = Scene.of({"box": Box(1, 2, 3).mesh(), "ball": Sphere(1).mesh()})


@given(seed=st.integers(0, 99), patches=st.floats(0, 500))
def test_pooling_keeps_each_parts_total(seed, patches):
    counts = np.random.default_rng(seed).exponential(size=(1, len(SCENE.part))) ** 4
    rates = pooled_per_m2(SCENE, counts, np.array([0, patches]))[0]
    assert np.bincount(SCENE.part, rates * SCENE.areas_m2) == pytest.approx(np.bincount(SCENE.part, counts[0]))


def test_the_outline_of_a_box_is_its_twelve_edges():
    box = trimesh.creation.box([1, 2, 3])
    edges, _ = outline(box.vertices, box.faces, 100)
    assert np.linalg.norm(np.subtract(*box.vertices[edges.T]), axis=1) == pytest.approx([3] * 4 + [2] * 4 + [1] * 4)


def test_an_even_sky_has_one_colour():
    azimuth, elevation = np.linspace(-180, 180, 7), np.array([-90, -30, 0, 30, 90])
    bins = Bins(*[np.empty(0)] * 4, azimuth, elevation)
    # Each of these four bands is a quarter of the sphere.
    assert brightness(bins, np.full((4, 6), math.pi)) == pytest.approx(np.zeros((4, 6)), abs=1e-12)
