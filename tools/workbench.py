"""Start a workbench and drive it in headless Chromium: python -m tools.workbench OUT.png photographs the demo."""

import io
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, sync_playwright

from spacerisk.examples import copy_example

_FLAGS = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-background-networking"]
LAPTOP = {"width": 1366, "height": 768}


@dataclass(frozen=True)
class Server:
    process: subprocess.Popen
    address: str

    @property
    def origin(self) -> str:
        return self.address.partition("/?")[0]


@contextmanager
def served(folder: Path, *arguments: object) -> Iterator[Server]:
    """`spacerisk open`, started in a folder."""
    command = [sys.executable, "-m", "spacerisk", "open", "--no-browser", *map(str, arguments)]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        try:
            if not (address := process.stdout.readline().strip()):
                raise RuntimeError(f"the workbench did not start: exit code {process.wait()}")
            yield Server(process, address)
        finally:
            process.terminate()
            try:
                process.wait(20)
            except subprocess.TimeoutExpired:  # on a busy machine
                process.kill()


@contextmanager
def visited(server: Server, faults: list[str]) -> Iterator[Page]:
    """The page at laptop size. Console errors, and requests to any other address, are added to `faults`."""
    ours = (f"{server.origin}/", f"{server.origin.replace('http', 'ws')}/", "data:", f"blob:{server.origin}/")

    def note(url: str) -> None:
        faults.extend([] if url.startswith(ours) else [url])

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=_FLAGS)
        page = browser.new_page(viewport=LAPTOP, reduced_motion="reduce")
        page.set_default_timeout(240_000)  # the first run on a machine compiles its kernels
        page.on("console", lambda message: faults.append(message.text) if message.type == "error" else None)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda request: note(request.url))
        page.on("websocket", lambda socket: note(socket.url))
        page.goto(server.address)
        page.wait_for_function("window.did_handshake")
        yield page
        browser.close()


def go_to(page: Page, screen: str) -> None:
    page.get_by_role("navigation").get_by_role("button", name=screen).first.click()
    page.get_by_role("heading", name=screen, level=2).wait_for()


def photograph(out: Path) -> None:
    """The demo with a thicker wall on its tank."""
    faults: list[str] = []
    with tempfile.TemporaryDirectory() as folder:
        model = copy_example("earth-observer", Path(folder, "earth-observer"))
        with served(Path(folder), model) as server, visited(server, faults) as page:
            go_to(page, "Walls")
            page.get_by_role("button", name="tank-shell").click()
            page.get_by_role("textbox", name="Thickness").fill("1.6")
            go_to(page, "Spacecraft")
            page.get_by_role("combobox", name="Part", exact=True).select_option("tank")
            page.wait_for_selector("#verdicts.current[data-working=false] .change")
            page.wait_for_timeout(1000)
            picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    picture.quantize(256, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE).save(out, optimize=True)
    print("\n".join(faults) or "No console error and no outside request.")


if __name__ == "__main__":
    photograph(Path(sys.argv[1]))
