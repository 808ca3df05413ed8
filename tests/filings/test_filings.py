"""The filings, read back from their Word files and, where LibreOffice is installed, from its PDF."""

import io
import re
import shutil
import subprocess

import docx
import pytest
from docx.oxml.ns import qn
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

import spacerisk
from spacerisk.filings.blocks import Heading, Paragraph, Table
from spacerisk.filings.kinds import STANDARDS
from spacerisk.filings.styles import A4
from spacerisk.filings.topics.reentry import one_in
from spacerisk.filings.word import word_file
from spacerisk.model.filing import Filing
from spacerisk.report.subject import subject
from tests.projects.samples import ROOT as DAS_ROOT
from tests.projects.samples import das, payload, sara, sara_object, sara_text
from tools.paths import ROOT

CUBESAT = ROOT / "src/spacerisk/examples/cubesat/model.yaml"
QUICK = {"advice": False, "disposal.reentry_samples": 20}
PLAIN = """
format: 1
spacecraft: {mass: 100 kg, cross_section: 1 m2}
phases: [{start: 2030-01-01, duration: 2 yr, orbit: {altitude: 600 km, inclination: 51.6 deg}}]
environment: {debris: none, meteoroids: none}
disposal: {solar_activity: {f107: 150}, lifetime_limit: 200 yr}
"""


def text_of(element):
    return "".join(each.text or "" for each in element.iter(qn("w:t"))).replace("\u00a0", " ").replace("−", "-")


class Read:
    def __init__(self, path):
        self.document = docx.Document(path)
        self.body = self.document.element.body
        self.text = "\n".join(text_of(each) for each in self.body.iter(qn("w:p")))
        self.rows = [[text_of(cell) for cell in row.iter(qn("w:tc"))] for row in self.body.iter(qn("w:tr"))]
        self.fields = {each.text.split()[0] for each in self.body.iter(qn("w:instrText"))}

    def rows_of(self, start):
        return [row for row in self.rows if row[0].startswith(start)]


def bare(**filing):
    keys = {"components": {"radio": {"failure_rate": "100 FIT"}}, "reliability": {"top": "radio", "horizon": "1 yr"}}
    return spacerisk.assess(spacerisk.Model(format=1, **keys, filing=filing), threads=1)


@pytest.fixture(scope="module")
def cubesat():
    return spacerisk.assess(spacerisk.load(CUBESAT, QUICK), threads=1)


@pytest.fixture(scope="module")
def filed(cubesat, tmp_path_factory):
    folder = tmp_path_factory.mktemp("filings")
    return {kind: cubesat.filing(kind, folder / f"{kind}.docx") for kind in STANDARDS}


@pytest.mark.parametrize("kind", STANDARDS)
def test_each_figure_that_is_judged_stands_in_the_matrix_and_in_its_section(cubesat, filed, kind):
    read = Read(filed[kind].path)
    judged = [row for row in cubesat.compliance.clauses if row.standard == STANDARDS[kind] and row.figure is not None]

    assert len(judged) >= 3
    for row in judged:
        _, in_section = read.rows_of(f"{row.clause} {row.title}")
        assert float(in_section[1].split()[0]) == pytest.approx(row.figure, rel=6e-3)
        assert ("marginal" in in_section[-1]) == row.marginal
        assert all(warning.partition(": ")[2][:40].replace("`", "") in read.text for warning in row.warnings)


@pytest.mark.parametrize("kind", STANDARDS)
def test_it_is_a_real_word_document_whose_blanks_are_those_listed(filed, kind):
    read = Read(filed[kind].path)
    styled = [(each.style.name, each.text) for each in read.document.paragraphs]
    headings = [text for style, text in styled if style.startswith("Heading")]

    assert [text.split("\t")[0] for style, text in styled if style.startswith("toc ")] == headings
    assert read.fields == {"TOC", "PAGEREF", "SEQ"} and len(read.document.inline_shapes) == 4
    assert all(table.rows[0]._tr.find(f".//{qn('w:tblHeader')}") is not None for table in read.document.tables)
    assert "PAGE" in read.document.sections[0].footer._element.xml
    assert "They are not those of NASA's DAS or ESA's DRAMA" in read.text
    assert set(re.findall(r"\[To be completed \((\S+)\):", read.text)) == {each.key for each in filed[kind].blanks}


def test_the_collision_table_is_under_the_debris_model_of_the_verdict(tmp_path):
    results = spacerisk.assess(spacerisk.load(CUBESAT, QUICK | {"requirements.standards": ["fcc"]}), threads=1)
    named = spacerisk.assess(results.model.with_values({"environment.debris": "ordem-like"}), threads=1)
    expected = named.disposal.collision.whole_life.probability_1cm

    (row,) = Read(results.filing("fcc", tmp_path / "f.docx").path).rows_of("Whole life")

    assert results.disposal.collision.whole_life.probability_1cm != pytest.approx(expected, rel=0.05)
    assert float(row[2]) == pytest.approx(expected, rel=6e-3)


def test_a_miss_of_a_standard_that_is_not_listed_leads_the_document_and_sets_the_exit_code(cli, tmp_path):
    (tmp_path / "m.yaml").write_text(PLAIN + "filing: {compliance: {25.283(e): compliant}}", encoding="utf-8")

    done = cli("filing", "fcc", tmp_path / "m.yaml", "--out", tmp_path / "f.docx")

    read = Read(tmp_path / "f.docx")
    assert done.code == 1 and done.out.startswith("Not met: 25.283(e)")
    assert "filing.launcher: The launch vehicle." in done.out and "the status is not used" in done.err
    assert "Finding\nNot met: 25.283(e)" in read.text
    assert [("Not met" in row) for row in read.rows_of("25.283(e) Lifetime")] == [True, True]
    assert "Not assessed" in read.rows_of("25.114(d)(14)(vii)(D)-casualty")[0]


def test_a_fleet_gets_its_totals_and_its_weighted_figures(assess_text, tmp_path):
    more = (
        "fleet: 120\ncomponents: {bus: {failure_rate: 0.05 /yr}}\nreliability: {top: bus, disposal: {needs: [bus]}}\n"
    )
    results = assess_text(PLAIN.replace("lifetime_limit: 200 yr", "perigee: 300 km") + more, threads=1)

    read = Read(results.filing("esa", tmp_path / "f.docx").path)

    assert read.rows_of("Counting failures alone")[0][1] == "0.905"  # exp(-0.05 × 2)
    assert float(read.rows_of("Satellites that fail")[0][1]) == pytest.approx(120 * 0.09516, rel=6e-3)
    weighted = float(read.rows_of("Lifetime after the mission or")[0][3].split()[0])
    assert weighted == pytest.approx(results.disposal.weighted.lifetime_yr, rel=6e-3)


@pytest.mark.parametrize("kind", STANDARDS)
def test_a_model_with_no_orbit_claims_nothing_and_leaves_no_section_empty(kind, tmp_path):
    read = Read(bare().filing(kind, tmp_path / "f.docx").path)
    styles = [each.style or "" if each.tag == qn("w:p") else "" for each in read.body]

    assert not any(re.match(r"(Compliant|Met)\b", cell) for row in read.rows for cell in row)
    assert not re.search(r"Heading2 Heading|Heading1 Heading1", " ".join(each or "text" for each in styles))


def test_every_key_of_the_section_fills_a_blank_of_some_filing(tmp_path):
    others = {"signatories", "picture", "launch_mass", "dry_mass", "compliance", "release_rationale"}
    words = {name: f"Said of {name}." for name in Filing.model_fields if name not in others}

    written = [bare(**words).filing(kind, tmp_path / f"{kind}.docx") for kind in STANDARDS]

    text = "".join(Read(each.path).text for each in written)
    assert [name for name, said in words.items() if said not in text] == []
    assert not {blank.key for each in written for blank in each.blanks} & {f"filing.{name}" for name in words}


def test_prose_keeps_its_paragraphs_and_a_stated_miss_reaches_the_cover(tmp_path):
    results = bare(
        mission="One sentence that is\nwrapped.\nAnother.",
        fluids=["a", "b"],
        compliance={"Passivation": "Not compliant"},
    )

    read = Read(results.filing("odar", tmp_path / "f.docx").path)

    assert "Mission. One sentence that is wrapped.\nAnother.\n" in read.text and "Fluids. \na\nb\n" in read.text
    assert "Not compliant, as the applicant states: Passivation" in read.text


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.lists(st.text(st.characters(), max_size=12), min_size=1, max_size=20))
def test_any_text_stays_text(texts):
    texts = [*texts, '\x13 INCLUDETEXT "x" \x15', "</w:t><w:fldSimple/>", "\ud800\u202e", "{ PAGE } 衛星 قمر"]
    blocks = [Heading(texts[0]), *map(Paragraph, texts), Table("T", ["a"], [[each] for each in texts])]

    read = Read(io.BytesIO(word_file(blocks, A4, title="".join(texts), author=texts[0], footer="f")))

    assert read.fields == {"SEQ"} and read.body.find(f".//{qn('w:fldSimple')}") is None
    for text, (cell,) in zip(texts, read.rows[1:], strict=True):
        assert [each for each in cell if each.isalnum()] == [each for each in text if each.isalnum()]


@given(st.floats(1e-12, 0.9))
def test_odds_are_never_rounded_in_the_applicants_favour(risk):
    assert 0.99 / risk <= float(one_in(risk)[2:].replace(",", "")) <= (1 + 1e-9) / risk


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["odra", "--out", "f.docx"], "Did you mean 'odar'"),
        (["odar", "--out", "m.yaml"], "ends in .docx"),
        (["odar", "--out", "f.docx", "--set", "filing.picture=m.yaml"], "cannot be read as a picture"),
        (["odar", "--out", "f.docx", "--set", "filing.tethers=false"], "in words"),
        (["odar", "--out", "f.docx", "--set", "filing.compliance.passivation=fine"], "is not a status"),
    ],
)
def test_a_bad_request_is_refused_and_loses_nothing(cli, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.yaml").write_text("format: 1\n", encoding="utf-8")
    (tmp_path / "f.docx").write_bytes(b"earlier")

    done = cli("filing", arguments[0], "m.yaml", *arguments[1:])

    assert done.code == 2 and message in done.err
    assert {each.name: each.read_bytes().strip() for each in tmp_path.iterdir()} == {
        "m.yaml": b"format: 1",
        "f.docx": b"earlier",
    }


def test_the_applicants_picture_is_placed_in_its_proportions(tmp_path):
    Image.new("RGBA", (300, 100)).save(tmp_path / "craft.png")

    (shape,) = Read(
        bare(picture=tmp_path / "craft.png").filing("odar", tmp_path / "f.docx").path
    ).document.inline_shapes

    assert shape.width / shape.height == pytest.approx(3, rel=1e-3)


def test_a_das_project_is_filed_with_all_its_parts(cli, shared, tmp_path):
    done = cli("filing", "odar", shared / "data/das/electra", "--out", tmp_path / "odar.docx")

    rows = Read(tmp_path / "odar.docx").rows
    assert done.code == 0
    assert ["4", "Battery Cells", "3", "4", "steel-316", "Cylinder", "18 × 65", "0.046"] in rows  # as in reentry.csv


@pytest.mark.skipif(not (shutil.which("soffice") and shutil.which("pdftotext")), reason="needs LibreOffice and poppler")
def test_the_contents_list_gives_the_pages_that_libreoffice_lays_out(filed, tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    files = [each.path for each in filed.values()]
    subprocess.run(["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path, *files], check=True)

    for kind in filed:
        command = ["pdftotext", "-layout", tmp_path / f"{kind}.pdf", "-"]
        pages = subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout.split("\f")
        lines = [{" ".join(line.split()) for line in page.splitlines()} for page in pages]
        entries = re.findall(r"^\s*(\S.*?)\.{4,}\s*(\d+)$", pages[1], re.M)
        assert len(entries) > 20
        assert [title for title, page in entries if " ".join(title.split()) not in lines[int(page) - 1]] == []


def test_a_projects_manoeuvre_is_filed_as_one_and_a_fragments_row_adds_up(tmp_path):
    rows = [DAS_ROOT, "2,Tank,1,1,Titanium (6 Al-4 V),Sphere,3,0.3,,,,,,,", "3,Valve,2,1,Iron,Sphere,1,0.07,,,,,,,"]
    folder = das(tmp_path / "das", payloads=[payload(orbit="700,700,98", held="n", to="400,400,98")], reentry=rows)
    results = spacerisk.assess(spacerisk.load(folder, QUICK), threads=1)

    read = Read(results.filing("odar", tmp_path / "odar.docx").path)

    assert next(row for row in read.rows_of("Method") if row[1] != "Source")[1].startswith("A move to the orbit")
    (landed,) = [row for row in read.rows if row[1:3] == ["Tank", "1"] and row[-1] in ("Yes", "No")]
    mass_kg, speed_m_s, energy_j = (float(cell.replace(",", "")) for cell in landed[4:7])
    assert 3 < mass_kg <= 4 and mass_kg * speed_m_s**2 / 2 == pytest.approx(energy_j, rel=0.01)
    assert next(each.value for each in subject(results) if each.label == "Orbit").startswith("700 km")


def test_the_orbit_that_stands_in_for_saras_is_not_filed_as_the_missions(tmp_path):
    folder = sara(tmp_path, sara_object("ball"), settings=sara_text(state=(6498.137, 0, 53, 0, 0, 0)))

    filing = spacerisk.assess(spacerisk.load(folder, QUICK), threads=1).filing("esa", tmp_path / "esa.docx")

    assert "phases" in [blank.key for blank in filing.blanks]
    assert "200 km is a stand-in" in Read(filing.path).text
