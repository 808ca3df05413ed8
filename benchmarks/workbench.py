"""From a key stroke in the workbench to new figures on the page, timed in headless Chromium."""

import shutil
import statistics
import tempfile
from collections.abc import Callable, Iterator
from importlib.util import find_spec
from pathlib import Path

from benchmarks.common import Row
from spacerisk.examples import copy_example

TITLE = "Workbench"

# From the last input event: the time until the figures are no longer stale, and until they are refined.
_STOPWATCH = """() => {
    const panel = document.getElementById("verdicts");
    let typed, wasStale, first;
    window.times = null;
    addEventListener("input", () => (typed = performance.now()), {capture: true});
    const watcher = new MutationObserver(() => {
        if (panel.matches(".stale")) return void (wasStale = true);
        if (!wasStale) return;
        first ??= performance.now() - typed;
        if (!panel.matches(".current")) return;
        window.times = [first / 1000, (performance.now() - typed) / 1000];
        watcher.disconnect();
    });
    watcher.observe(panel, {attributeFilter: ["class"]});
}"""


def _row(page, what: str, edit: Callable[[str], None], values: list[str], target_s: float | None) -> Row:
    """Each edit is made as soon as the last is refined, and so cuts short the search for advice."""
    times = []
    for value in values:
        page.evaluate(_STOPWATCH)
        edit(value)
        times.append(page.wait_for_function("window.times", polling=200).json_value())
    first_s, refined_s = (statistics.median(column) for column in zip(*times, strict=True))
    slowest_s = max(first for first, _ in times)
    measured = (
        f"{first_s:.2f} s to rough figures (slowest of {len(times)}: {slowest_s:.2f} s); {refined_s:.1f} s refined"
    )
    if target_s is None:
        return Row(what, measured)
    return Row(what, measured, f"under {target_s:g} s", slowest_s < target_s)


def _cell(page, row: int, column: int) -> Callable[[str], None]:
    def edit(value: str) -> None:
        page.locator(f"[row-id='{row}'] [col-id=c{column}]").dblclick()
        page.locator(".ag-cell input").fill(value)
        page.keyboard.press("Enter")

    return edit


def _cubesat(page, go_to) -> Iterator[Row]:
    altitude = page.get_by_role("textbox", name="Altitude").fill
    yield _row(page, "CubeSat: its altitude, from 450 to 600 km", altitude, ["520", "600", "450"], 1)
    yield _row(page, "CubeSat: 750 km, where it stays for about a century", altitude, ["750"], None)
    _row(page, "", altitude, ["475"], None)
    go_to(page, "Parts list")
    yield _row(page, "CubeSat: a part's material", _cell(page, 4, 2), ["ti-6al-4v", "copper", "steel-316"], 1)


def _demo(page, go_to) -> Iterator[Row]:
    go_to(page, "Walls")
    page.get_by_role("button", name="panel").click()
    thickness = page.get_by_role("group", name="Layer 3").get_by_role("textbox", name="Thickness").fill
    yield _row(page, "Demo: the wall of its bus", thickness, ["1", "0.6"], 2)
    go_to(page, "Equipment")
    yield _row(page, "Demo: a failure rate", _cell(page, 5, 1), ["900", "1500"], 2)


def measure() -> list[Row]:
    if not (shutil.which("chromium") and find_spec("nicegui")):
        return [Row("An edit in the workbench", "not measured: it needs Chromium and the extra 'workbench'")]
    from tools.workbench import go_to, served, visited

    rows: list[Row] = []
    faults: list[str] = []
    for example, edits in (("cubesat", _cubesat), ("earth-observer", _demo)):
        with tempfile.TemporaryDirectory() as folder:
            model = copy_example(example, Path(folder))
            with served(Path(folder), model) as server, visited(server, faults) as page:
                page.wait_for_selector("#verdicts.current")
                rows += edits(page, go_to)
    if faults:
        raise RuntimeError(faults)
    return rows
