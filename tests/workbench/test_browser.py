"""The workbench in headless Chromium, as a user drives it. Any console error or outside request fails a test."""

import contextlib
import re
import shutil
from itertools import groupby

import psutil
import pytest
from playwright.sync_api import TimeoutError as TimedOut
from playwright.sync_api import expect

import spacerisk
from spacerisk.examples import copy_example
from tools.workbench import go_to, served, visited

pytest.importorskip("nicegui")
pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not installed")
expect.set_options(timeout=240_000)

PASTE = """(cell, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    cell.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
}"""
UNLABELLED = """() => [...document.querySelectorAll("input, select, textarea, button, [contenteditable]")]
    .filter((each) => each.checkVisibility())
    .filter((each) => !(each.ariaLabel || each.labels?.length || each.matches("button") && each.innerText))
    .map((each) => each.outerHTML)"""
# Each state of the verdicts in turn, and whether its figures are marked as rough.
RECORD = """() => {
    const panel = document.getElementById("verdicts");
    window.shown = [];
    new MutationObserver(() => shown.push([panel.className, panel.textContent.includes("≈ 0.99")]))
        .observe(panel, {attributeFilter: ["class"]});
}"""
IS_WAITING = "getComputedStyle(verdicts, '::after').visibility === 'visible'"
MARKUP = "<img src=x onerror=alert(1)>{{ 6 * 7 }}"


@pytest.fixture
def visit(tmp_path):
    faults = []

    @contextlib.contextmanager
    def opened(*arguments, is_killed=False):
        with served(tmp_path, *arguments) as server, visited(server, [] if is_killed else faults) as page:
            yield server, page

    yield opened
    assert not faults


def clause(page, standard, title):
    return page.locator("#verdicts.current").get_by_role("region", name=standard).locator(".clause", has_text=title)


def unlabelled(page):
    """The controls with no label. The text editor gets its own a moment after it is drawn."""
    with contextlib.suppress(TimedOut):
        page.wait_for_function(f"!({UNLABELLED})().length", timeout=60_000)
        return []
    return page.evaluate(UNLABELLED)


def tab_to(page, target):
    """Reach a control by the Tab key alone."""
    target.wait_for()
    for _ in range(80):
        if target.evaluate("(element) => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    pytest.fail("the control cannot be reached by keyboard")


def test_a_cubesat_from_the_guided_start_through_a_miss_and_its_fix_to_an_odar(visit, tmp_path):
    docx = pytest.importorskip("docx")
    with visit() as (_, page):
        assert "token" not in page.url
        answers = {"Name": f"Cube {MARKUP}", "Mass": "4", "Altitude": "600", "Inclination": "97.8"}
        for label, text in (answers | {"Launch date": "2028-06-01", "Mission length": "2"}).items():
            tab_to(page, page.get_by_role("textbox", name=label, exact=True))
            page.keyboard.type(text)
        tab_to(page, page.get_by_role("button", name="Assess it"))
        page.keyboard.press("Enter")

        lifetime = clause(page, "FCC", "Lifetime in low orbit")
        expect(lifetime.locator(".verdict")).to_have_text("missed")
        expect(page.get_by_role("heading", level=1)).to_have_text(answers["Name"])
        tab_to(page, page.get_by_role("button", name=re.compile("Apply: Fly the mission")))
        page.keyboard.press("Enter")
        expect(lifetime).to_contain_text("was missed")
        expect(lifetime.locator(".verdict")).to_have_text(re.compile("^met"))
        altitude = page.get_by_role("textbox", name="Altitude").input_value()
        assert float(altitude) < 600

        go_to(page, "Parts list")
        (cell := page.locator("[row-id='0'] [col-id=c0]")).click()
        rows = f"frame\t1\tal-6061-t6\tbox\t100\t100\t340.5\t1\n{MARKUP}\t30\tfibreglass\tplate\t90\t96\t\t0.1\tframe\n"
        cell.evaluate(PASTE, rows)
        expect(page.locator("[row-id='1'] [col-id=c0]")).to_have_text(MARKUP)
        expect(clause(page, "FCC", "Casualty risk").locator(".verdict")).to_have_text(re.compile("^met"))
        assert unlabelled(page) == []

        page.keyboard.press("Control+s")
        expect(page.get_by_text("Saved in")).to_be_visible()
        page.get_by_role("button", name="Filings").click()
        with page.expect_download() as download:
            page.get_by_text("ODAR").click()
        download.value.save_as(tmp_path / "odar.docx")
        page.get_by_role("dialog").get_by_role("button", name="Fill in").first.click()
        page.get_by_role("heading", name="Filing", level=2).wait_for()

    document = docx.Document(tmp_path / "odar.docx")
    cells = [cell.text for table in document.tables for row in table.rows for cell in row.cells]
    words = " ".join([*cells, *(paragraph.text for paragraph in document.paragraphs)])
    assert answers["Name"] in words
    assert re.search(rf"\b{altitude}\b", words)
    assert spacerisk.load(next(tmp_path.glob("*/model.yaml"))).phases[0].orbit.altitude == 1e3 * float(altitude)


def test_a_wall_of_the_demo_is_thickened_and_every_screen_opens(visit, tmp_path):
    model = copy_example("earth-observer", tmp_path / "demo")
    before = model.read_text(encoding="utf-8")
    with visit(model) as (_, page):
        figure = page.locator(".headlines dl div", has_text="no unit fails by impact")
        page.wait_for_selector("#verdicts.current")
        go_to(page, "Walls")
        page.get_by_role("button", name="baffle").click()
        page.evaluate(RECORD)
        page.get_by_role("group", name="Layer 3").get_by_role("textbox", name="Thickness").fill("4")
        page.wait_for_function("shown.at(-1)?.[0] === 'current'")
        stale, rough, current = ["stale", False], ["rough", True], ["current", False]
        # A page that is held up gets both answers at once.
        assert [state for state, _ in groupby(page.evaluate("shown"))] in ([stale, rough, current], [stale, current])
        expect(figure.locator(".change")).to_have_text(re.compile(r"^\+[^,]+$"))  # a gain, and past the noise
        page.keyboard.press("Control+s")
        expect(page.get_by_text("Saved in")).to_be_visible()
        expect(figure.locator(".change")).to_have_count(0)
        page.evaluate("document.querySelector('[data-working=true] .status button')?.click()")  # advice is not needed
        page.wait_for_selector("#verdicts.current[data-working=false]")

        go_to(page, "Spacecraft")
        page.wait_for_selector("canvas[data-drawn]:not([data-drawn=''])")
        page.locator("canvas").click()
        expect(page.get_by_role("combobox", name="Part", exact=True)).not_to_have_value("")
        go_to(page, "Rules")
        expect(page.get_by_role("img", name="Fault tree")).to_contain_text("no-mission")
        for screen in page.get_by_role("navigation").get_by_role("button").all_inner_texts():
            go_to(page, screen)
            page.wait_for_timeout(100)
            assert unlabelled(page) == [], screen
    baffle = "{gap: 20 mm}, {material: al-6061-t6, thickness: %s mm}"
    assert model.read_text(encoding="utf-8") == before.replace(baffle % 2, baffle % 4) != before


def test_typing_outlives_a_killed_server_and_a_change_on_disk(visit, write_model):
    text = "format: 1\nname: Old\n\ncomponents:\n  a: {failure_rate: 100 FIT}\nreliability: {horizon: 1 yr}\n"
    model = write_model(text)
    with visit(model, is_killed=True) as (server, page):
        name = page.get_by_role("textbox", name="Name")
        expect(name).to_have_value("Old")
        page.wait_for_function("socket.listenersAnyOutgoing().length")
        (busy := psutil.Process(server.process.pid)).suspend()
        try:
            name.fill("New")  # and never left
            page.wait_for_function(IS_WAITING)
        finally:
            busy.resume()
        page.wait_for_function(f"!({IS_WAITING})")
        expect(page.get_by_text("Not saved yet")).to_be_visible()
        server.process.kill()
        expect(page.get_by_role("dialog", name="The workbench has stopped")).to_be_visible()
        page.keyboard.type("er")  # would be lost, and would leave the figures behind
        assert page.locator("main input").first.input_value() == "New"
    with visit(model) as (_, page):
        expect(page.get_by_role("textbox", name="Name")).to_have_value("New")
        model.write_text(text.replace("100 FIT", "100"), encoding="utf-8")
        page.get_by_role("button", name="Combine both").click()
        go_to(page, "Walls")
        page.get_by_role("combobox", name="Name of a new entry in Walls").press_sequentially("skin\n")
        expect(page.get_by_role("combobox", name="Material", exact=True)).to_be_focused()
        page.keyboard.type("al-6061-t6")
        page.wait_for_timeout(300)  # for the form to be drawn again
        page.keyboard.press("Tab")
        page.keyboard.type("1.5")
        go_to(page, "Text")
        expect(page.locator(".cm-line.faulty-line")).to_contain_text("failure_rate: 100}")
        expect(page.locator(".line-fault")).to_contain_text("unit")
        go_to(page, "Equipment")
        page.locator("[row-id='0'] [col-id=c1]").dblclick()
        page.locator(".ag-cell input").fill("250")
        page.keyboard.press("Control+s")  # with the cell still open
        expect(page.get_by_text("Saved in")).to_be_visible()
    wall = "walls:\n  skin: {layers: [{material: al-6061-t6, thickness: 1.5 mm}]}\n"
    assert model.read_text(encoding="utf-8") == text.replace("100 FIT", "250 FIT").replace("Old", "New") + wall
