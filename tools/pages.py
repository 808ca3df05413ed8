"""A generated page of the manual, with one part for each area."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from tools.paths import ROOT

_CHAIN = ("environment", "rays", "geometry", "ballistics", "impact", "reliability", "mission", "launch", "disposal")


def areas_of(folder: Path) -> list[str]:
    """The modules of a folder that have a `TITLE`, in the order of the analyses."""
    names = [path.stem for path in sorted(folder.glob("*.py")) if "\nTITLE = " in path.read_text(encoding="utf-8")]
    return sorted(names, key=lambda name: _CHAIN.index(name) if name in _CHAIN else len(_CHAIN))


def write_page(
    name: str, introduction: str, areas: list[str], chosen: Sequence[str], part: Callable[[str], str]
) -> None:
    """Make the `chosen` areas' parts again (all, if none is chosen), and keep the others as they stand."""
    if unknown := set(chosen) - set(areas):
        raise SystemExit(f"No area {', '.join(unknown)}. Choose from: {', '.join(areas)}.")
    page = ROOT / "docs" / name
    pieces = re.split(r"\n<!-- (\w+) -->\n", page.read_text(encoding="utf-8") if page.exists() else "")
    parts = dict(zip(pieces[1::2], pieces[2::2], strict=True))
    for area in chosen or areas:
        parts[area] = part(area)
        print(parts[area], flush=True)
        body = "".join(f"\n<!-- {each} -->\n{parts[each]}" for each in areas if each in parts)
        page.write_text(introduction + body, encoding="utf-8")
