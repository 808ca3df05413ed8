"""The report as a reviewer gets it: with no model, no folder and perhaps on paper."""

import re
import shutil
import subprocess

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import spacerisk
from spacerisk.report.contents import sections
from spacerisk.report.coverage import TOO_KIND
from spacerisk.report.sections.launch.map import longitude_axis
from spacerisk.report.sections.parts_view import laid_out
from spacerisk.report.terminal import summary_text
from tools.paths import ROOT

NAME = 'Sat "A" </style>\\'
PARTS = {
    f"<b>part {k}": {"shape": {"box": [f"{20 + k} mm", "30 mm", "40 mm"]}, "material": "al-6061-t6", "mass": "50 g"}
    for k in range(30)
}
CUBESAT = {
    "format": 1,
    "name": NAME,
    "spacecraft": {"mass": "1.5 kg", "cross_section": "0.015 m2"},
    "phases": [
        {"start": "2030-06-01", "duration": "1 yr", "orbit": {"altitude": "420 km", "inclination": "51.64 deg"}}
    ],
    "components": PARTS,
    "disposal": {"reentry_samples": 20},
    "advice": False,
}
INK_INSIDE_AND_ON_THE_RIM = """() => {
  const image = document.querySelector(".risk .still"), [width, height] = [image.naturalWidth, image.naturalHeight];
  const pen = new OffscreenCanvas(width, height).getContext("2d");
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, width, height);
  pen.drawImage(image, 0, 0);
  const inked = (box) => pen.getImageData(...box).data.some((value) => value < 240);
  const rim = [[0, 0, width, 1], [0, height - 1, width, 1], [0, 0, 1, height], [width - 1, 0, 1, height]];
  return [inked([0, 0, width, height]), rim.some(inked)];
}"""
LIMITED = """
    format: 1
    components: {a: {failure_rate: 1000 FIT}}
    reliability: {top: a, horizon: 1 yr}
    requirements:
      standards: [iso-24113, nasa-8719, esa-2023]
      declared: {explosion_probability: 0.1}
"""


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    return spacerisk.assess(spacerisk.Model(**CUBESAT)).write(tmp_path_factory.mktemp("results"))


def test_the_report_opens_on_its_subject_draws_a_parts_list_and_prints_whole(report, open_report, tmp_path):
    page = open_report(report)
    subject = page.locator("#subject")
    assert all(
        text in subject.inner_text() for text in (NAME, "1.5 kg", "420 km, inclined 51.64°", "2030-06-01 to 2031")
    )
    assert subject.bounding_box()["y"] + subject.bounding_box()["height"] < 400
    assert "disposal.reentry_samples" in page.inner_text("#inputs")

    shapes = page.locator("figure.table", has_text="Enclosed volume")
    assert shapes.locator("tbody tr:visible").count() == 25
    shapes.get_by_label("Show all 30 rows").check()
    assert shapes.locator("tbody tr:visible").count() == 30
    shapes.get_by_label("Show all 30 rows").uncheck()

    texts = page.evaluate("document.querySelector('.risk .scene').data.flatMap((trace) => trace.text ?? [])")
    assert "<\u200bb>part 29" in texts and any(re.fullmatch(r"[125]0? c?m", text) for text in texts)
    page.wait_for_function("document.querySelector('.risk .still').naturalWidth > 0")
    assert page.evaluate(INK_INSIDE_AND_ON_THE_RIM) == [True, False]
    page.select_option(".risk .unit", label="<b>part 7")
    assert "0.027 × 0.03 × 0.04" in page.inner_text(".risk .card")

    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not installed")
    page.pdf(path=tmp_path / "report.pdf", format="A4")
    printed = subprocess.run(["pdftotext", "-layout", tmp_path / "report.pdf", "-"], capture_output=True, check=True)
    pages = printed.stdout.decode().split("\f")[:-1]
    assert all(f"Page {number} of {len(pages)}" in text for number, text in enumerate(pages, 1))
    assert len(pages) > 3 and all(text.lstrip().startswith(NAME) for text in pages[1:])
    assert re.search(r"<b>part 29 +unit +0.049 × 0.03", "".join(pages))  # a row that the screen folds away


def test_the_folder_leads_with_the_report(report):
    first = min(path for path in report.parent.iterdir() if not path.name.startswith("."))

    assert f'content="0; url={report.name}"' in first.read_text(encoding="utf-8")


def test_the_manual_names_every_file_that_the_source_writes():
    folder = ROOT / "src/spacerisk/report"
    paths = [folder / "folder.py", *(folder / "sections").rglob("*.py"), *(folder / "studies").glob("*.py")]
    source = "".join(path.read_text(encoding="utf-8") for path in paths)
    written = {f"{name}.csv" for name in re.findall(r'csv="([\w-]+)"', source)}
    written |= {f"{name}.csv" for name in re.findall(r'caption, "([a-z]+-[a-z-]+)"', source)}
    written |= set(re.findall(r'"([\w-]+\.(?:json|geojson|xml|vtk|glb|csv))"', source))
    page = (ROOT / "docs/results-folder.md").read_text(encoding="utf-8")

    assert len(written) > 50 and sorted(name for name in written if f"`{name}`" not in page) == []


@given(st.lists(st.tuples(*[st.just(0.0) | st.floats(1e-3, 10)] * 3).filter(any), min_size=2, max_size=45))
def test_parts_that_are_laid_out_never_hide_each_other(sizes):
    sizes_m = np.array(sizes)

    centres_m = laid_out(sizes_m)

    gaps_m = (np.abs(centres_m[:, None] - centres_m) - (sizes_m[:, None] + sizes_m) / 2)[..., 1:].max(axis=-1)
    assert (gaps_m[~np.eye(len(sizes), dtype=bool)] >= -1e-12).all()


@pytest.mark.parametrize("listed", [True, False])
def test_a_tile_is_marked_where_its_figure_is_too_kind(listed):
    parts = PARTS if listed else dict(list(PARTS.items())[:2])  # two of them are a fifteenth of the mass
    results = spacerisk.assess(spacerisk.Model(**CUBESAT | {"components": parts}))

    [summary] = [each.summary for each in sections(results, with_blocks=False) if each.name == "disposal"]

    [tile] = [each for each in summary.figures if "casualties" in each.label]
    assert (TOO_KIND in tile.note, tile.tone, bool(summary.warnings)) == (
        not listed,
        "" if listed else "unsure",
        not listed,
    )


def test_the_terminal_says_each_remedy_once(assess_text):
    text = " ".join(summary_text(assess_text(LIMITED).advised).split())

    assert text.count("its figure is declared") == 1
    assert text.count("Not assessed, so not shown to be met") == 1


def test_the_terminal_keeps_the_marginal_line_behind_other_misses():
    declared = {"explosion_probability": 0.1}
    requirements = {"standards": ["fcc", "iso-24113", "nasa-8719", "esa-2023"], "declared": declared}
    values = {"requirements": requirements, "phases.0.orbit.altitude": "520 km", "components": None}
    results = spacerisk.assess(spacerisk.Model(**CUBESAT).with_values(values))

    assert results.compliance.missed >= 2 and results.compliance.not_assessed
    assert "  Marginal: lifetime" in summary_text(results)


def test_a_map_across_the_date_line_names_true_longitudes():
    axis = longitude_axis(-215, -95)

    named = dict(zip(axis["tickvals"], axis["ticktext"], strict=True))

    assert (named[-200], named[-180], named[-160]) == ("160° E", "180°", "160° W")


def test_the_scale_of_a_parts_list_reaches_its_smallest_part(open_report, tmp_path):
    wing = {"shape": {"plate": ["2 m", "1 m"]}, "material": "al-6061-t6", "mass": "1 kg"}
    lump = {"shape": {"sphere": {"diameter": "7 cm"}}, "material": "tungsten", "mass": "3 kg"}
    model = spacerisk.Model(format=1, components={"wing": wing, "lump": lump})

    page = open_report(spacerisk.assess(model).write(tmp_path))

    assert page.locator(".risk .ramp span").last.inner_text() == "3"
