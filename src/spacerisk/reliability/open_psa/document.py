"""The XML of an Open-PSA file, with line numbers and local includes. No entity is expanded and nothing is fetched."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote
from xml.parsers import expat

from spacerisk.errors import InputError
from spacerisk.files import read_bytes
from spacerisk.files.access import check_access
from spacerisk.files.text import decode
from spacerisk.files.travel import linked_path

_MOST_BYTES = 100_000_000
_MOST_ELEMENTS = 2_000_000
_DEEPEST = 100
_ROOTS = ("opsa-mef", "open-psa")  # the second is XFTA's
_REFERENCES = ("gate", "basic-event", "house-event", "sequence", "branch", "rule", "event-tree", "initiating-event")
_LEAVES: dict[str, set[str]] = {
    **{tag: {"name"} for tag in (*_REFERENCES, "initiating-event-group", "test-initiating-event")},
    **{tag: {"value"} for tag in ("bool", "constant")},
    **{tag: {"value", "unit"} for tag in ("float", "int")},
    **{tag: {"unit"} for tag in ("system-mission-time", "mission-time")},
    "event": {"name", "type"},
    "parameter": {"name", "unit"},
    "test-functional-event": {"name", "state"},
    "define-functional-event": {"name"},
}
_ATTRIBUTES = _LEAVES | {
    **{
        f"define-{kind}": {"name", "role"} for kind in ("fault-tree", "component", "gate", "basic-event", "house-event")
    },
    **{f"define-initiating-{kind}": {"name", "event-tree"} for kind in ("event", "event-group")},
    **{f"set-{kind}": {"name", "direction"} for kind in ("house-event", "gate")},
    "define-parameter": {"name", "role", "unit"},
    "define-CCF-group": {"name", "role", "model"},
    "atleast": {"min"},
    "cardinality": {"min", "max"},
    "factor": {"level"},
    "fork": {"functional-event"},
    "path": {"state"},
    "include": {"file", "href", "xpointer", "parse"},
}
"""The attributes that are read, by tag."""
_NAME = {"name"}
_DESCRIBES = re.compile(
    r"xml.*|xsi:.*|id|label|title|desc.*|comment|note|author|date|version|source|flavou?r|colou?r|x|y", re.IGNORECASE
)
"""Attributes that only describe or draw, and so change no result."""


@dataclass(slots=True, eq=False)
class Element:
    tag: str
    attributes: dict[str, str]
    file: Path
    line: int
    warnings: dict[str, list[Element]]
    """The whole document's: each text, and the elements that it is said of."""
    children: list[Element] = field(default_factory=list)

    def warn(self, text: str) -> None:
        if self not in (places := self.warnings.setdefault(text, []))[-1:]:
            places.append(self)

    def error(self, cause: str, fix: str) -> InputError:
        name = self.attributes.get("name")
        return InputError(
            cause, fix=fix, file=self.file, line=self.line, key=[f"{self.tag} {name}" if name else self.tag]
        )

    def attribute(self, name: str) -> str:
        if not (value := self.attributes.get(name, "")):
            raise self.error(f"the attribute '{name}' is missing", f'Add {name}="...".')
        return value

    def whole(self, name: str) -> int:
        if not re.fullmatch(r"\+?[0-9]{1,9}", value := self.attribute(name)):
            raise self.error(f"{name} is '{value[:40]}', not a whole number", "Give 0 or more.")
        return int(value)

    def truth(self) -> bool:
        if (value := self.attribute("value").lower()) not in ("true", "false", "1", "0"):
            raise self.error(f"'{value[:40]}' is not a truth value", "Write true or false.")
        return value in ("true", "1")

    def only_child(self, what: str) -> Element:
        if len(self.children) != 1:
            raise self.error(f"this holds {len(self.children)} elements", f"Give exactly one {what}.")
        return self.children[0]


class Documents:
    """Reads each file once, however often it is included."""

    def __init__(self) -> None:
        self._seen: set[Path] = set()
        self._open: list[Path] = []
        self._count = 0
        self._warnings: dict[str, list[Element]] = {}

    def warnings(self) -> tuple[str, ...]:
        """Each warning once, at the first place where it holds."""
        found = []
        for text, (first, *others) in self._warnings.items():
            name = f" {first.attributes['name']}" if "name" in first.attributes else ""
            more = f" (and at {count} more places)" if (count := len(set(others) - {first})) else ""
            found.append(f"{first.file.name}:{first.line}: {first.tag}{name}: {text}{more}.")
        return tuple(found)

    def definitions(self, path: Path) -> list[Element]:
        """The children of a file's root, with labels and attributes left out and includes put in their place."""
        if path.resolve() in self._seen:
            return []
        self._seen.add(path.resolve())
        self._open.append(path.resolve())
        root, includes = self._parse(path)
        if root.tag not in _ROOTS:
            raise root.error("this is not an Open-PSA file", "Its outermost element must be <opsa-mef> or <open-psa>.")
        for parent, include in includes:
            place = parent.children.index(include)
            parent.children[place : place + 1] = self._included(include)
        self._open.pop()
        return root.children

    def _included(self, include: Element) -> list[Element]:
        target = include.attributes.get("file") or unquote(include.attribute("href"))
        if re.match(r"[A-Za-z][A-Za-z0-9+.-]+:|[/\\]{2}", target) or "\0" in target or len(target) > 250:
            raise include.error(f"'{target[:80]}' is not a local file", "Copy it beside the tree, and give its name.")
        pointer = include.attributes.get("xpointer", "xpointer(/opsa-mef/*)")
        is_whole = pointer in [f"xpointer(/{root}/*)" for root in _ROOTS]
        if not is_whole or include.attributes.get("parse", "xml") != "xml":
            raise include.error("only a whole file can be included", 'Write xpointer="xpointer(/opsa-mef/*)".')
        check_access(path := linked_path(include.file.parent, target))
        if not path.is_file():
            raise include.error(f"no such file: {target}", "The path starts from the including file's folder.")
        if path.resolve() in self._open or len(self._open) > 20:
            raise include.error(f"the includes form a loop through {path.name}", "Remove this include.")
        return self.definitions(path)

    def _parse(self, path: Path) -> tuple[Element, list[tuple[Element, Element]]]:
        parser = expat.ParserCreate("utf-8")
        stack, includes = [Element("", {}, path, 0, self._warnings)], []
        parser.buffer_text = True

        def start(tag: str, attributes: dict[str, str]) -> None:
            for name, value in attributes.items():
                attributes[name] = value.strip()
            element = Element(tag.rpartition(":")[2], attributes, path, parser.CurrentLineNumber, self._warnings)
            self._count += 1
            if len(stack) > _DEEPEST or self._count > _MOST_ELEMENTS:
                raise element.error("the file is nested past 100 levels, or has over 2e6 elements", "Make it smaller.")
            if len(stack) == 1 or _is_read(element, stack[-1]):
                stack[-1].children.append(element)
                if element.tag == "include":
                    includes.append((stack[-1], element))
            stack.append(element)

        def text(content: str) -> None:
            if not content.isspace() and all(each.tag not in ("label", "attributes") for each in stack):
                stack[-1].warn("the text inside it is not used")

        def refuse_entity(*_: object) -> None:
            fix = "Write its text in place. Entities are never expanded or fetched."
            raise InputError(
                "the file declares or uses an XML entity", fix=fix, file=path, line=parser.CurrentLineNumber
            )

        parser.StartElementHandler, parser.EndElementHandler = start, lambda _: stack.pop()
        parser.CharacterDataHandler = text
        parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
        try:
            parser.Parse(_text(path).encode("utf-8", "replace"), True)
        except expat.ExpatError as error:
            cause = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
            raise InputError(cause, fix="Mend the file, or export it again.", file=path, line=error.lineno) from None
        return stack[0].children[0], includes


def _is_read(element: Element, parent: Element) -> bool:
    """Whether an element is part of the model. Whatever is passed over, and could matter, gets a warning."""
    tag = element.tag
    if tag in ("label", "attributes") or parent.tag == "label":
        return False
    if parent.tag == "attributes":
        if not _DESCRIBES.fullmatch(name := element.attributes.get("name", tag)):
            element.warn(f"the attribute '{name[:40]}' is another program's, and is not used")
        return False
    if parent.tag in _LEAVES:
        parent.warn(f"the <{tag}> inside it is not used")
        return False
    if not element.attributes.keys() <= (known := _ATTRIBUTES.get(tag, _NAME)):
        for name in element.attributes:
            if name not in known and not _DESCRIBES.fullmatch(name):
                element.warn(f"the attribute '{name[:40]}' is not used")
    return True


def _text(path: Path) -> str:
    """A file's text. Its bytes are trusted over its declared encoding, which editors leave stale."""
    content = read_bytes(path, max_bytes=_MOST_BYTES)
    declared = re.match(rb"""<\?xml[^>]*encoding=["']((?i:iso-8859|windows)-\d{1,4})""", content)
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        try:
            if declared:
                return content.decode(declared[1].decode())
        except (LookupError, UnicodeDecodeError):
            pass
    # A declaration after blank lines is not well-formed; it has served its turn, and the line numbers must stay.
    return re.sub(r"\A(\s*)<\?xml\s[^>\n]*\?>", r"\1", decode(content, path))
