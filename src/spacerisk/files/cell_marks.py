"""What a workbook's cells show besides their values: comments, and text that is struck out or raised in part."""

import posixpath
import zipfile
from typing import NamedTuple
from xml.etree.ElementTree import Element, iterparse

from spacerisk.files.sheets import Place

_RAISED = str.maketrans("0123456789+-−–", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻")


class Run(NamedTuple):
    """A stretch of a cell's text in one font. `is_struck` is None where that font is the cell's own."""

    text: str
    is_struck: bool | None


def runs_of(string: Element) -> list[Run]:
    """The runs of a string item; none if it is all in one font. Raised digits stay raised, so 10⁶ is not 106."""
    runs = []
    for run in string.iterfind("{*}r"):
        text, font = run.findtext("{*}t") or "", run.find("{*}rPr")
        if font is None:
            runs.append(Run(text, None))
            continue
        strike, is_raised = font.find("{*}strike"), font.find("{*}vertAlign[@val='superscript']") is not None
        is_struck = strike is not None and strike.get("val") not in ("0", "false")
        runs.append(Run(text.translate(_RAISED) if is_raised else text, is_struck))
    return runs


def shared_runs(archive: zipfile.ZipFile) -> dict[str, list[Run]]:
    """The runs of each shared string that has any, by its index as a cell writes it."""
    found: dict[str, list[Run]] = {}
    for name in _related(archive, "xl/workbook.xml", "sharedStrings"):
        with archive.open(name) as source:
            items = (element for _, element in iterparse(source) if element.tag.endswith("}si"))
            for index, item in enumerate(items):
                if runs := runs_of(item):
                    found[str(index)] = runs
                item.clear()
    return found


def comments_of(archive: zipfile.ZipFile, sheet_part: str) -> dict[Place, str]:
    """Each comment of a sheet, on one line."""
    from openpyxl.utils import coordinate_to_tuple

    found = {}
    for name in _related(archive, sheet_part, "comments"):
        with archive.open(name) as source:
            for _, element in iterparse(source):
                if element.tag.endswith("}comment"):
                    line, column = coordinate_to_tuple(element.attrib["ref"].partition(":")[0])
                    text = "".join(each.text or "" for each in element.iterfind(".//{*}t"))
                    if text.startswith("[Threaded comment]"):  # Excel puts a notice for older versions first
                        text = text.partition("Comment:")[2]
                    found[line, column - 1] = " ".join(text.split())
    return found


def _related(archive: zipfile.ZipFile, part: str, kind: str) -> list[str]:
    """The parts of this kind that a part links to."""
    folder, name = posixpath.split(part)
    if (links := f"{folder}/_rels/{name}.rels") not in archive.namelist():
        return []
    with archive.open(links) as source:
        targets = [each.get("Target", "") for _, each in iterparse(source) if each.get("Type", "").endswith(f"/{kind}")]
    paths = (posixpath.normpath(posixpath.join(folder, target)).lstrip("/") for target in targets)
    return [path for path in paths if path in archive.namelist()]
