"""Photograph or print a report: python -m tools.screenshot REPORT.html OUT.png [--section NAME] [--width 390]."""

import argparse
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

_FLAGS = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-background-networking"]


@contextmanager
def opened(report: Path, faults: list[str], width: int = 1280) -> Iterator[Page]:
    """The report once drawn. Console errors and network requests are added to `faults`."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=_FLAGS)
        page = browser.new_page(viewport={"width": width, "height": 900}, offline=True)
        page.set_default_timeout(120_000)
        page.on("console", lambda message: faults.append(message.text) if message.type == "error" else None)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on(
            "request", lambda sent: None if sent.url[:5] in ("file:", "data:", "blob:") else faults.append(sent.url)
        )
        page.goto(report.resolve().as_uri())
        while not faults and not page.query_selector("body[data-ready]"):
            page.wait_for_timeout(100)
        yield page
        browser.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("report", type=Path)
    parser.add_argument("out", type=Path, help="a .png or a .pdf")
    parser.add_argument("--section", help="only this section, such as summary or impact")
    parser.add_argument("--width", type=int, default=1280)
    options = parser.parse_args()
    faults: list[str] = []
    with opened(options.report, faults, options.width) as page:
        if options.out.suffix == ".pdf":
            page.pdf(path=options.out, format="A4")
        elif options.section:
            page.locator(f"#{options.section}").screenshot(path=options.out)
        else:
            page.screenshot(path=options.out, full_page=True)
    print("\n".join(faults) or "No console error and no network request.")


if __name__ == "__main__":
    main()
