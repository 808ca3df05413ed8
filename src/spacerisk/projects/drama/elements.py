"""SARA's XML files as elements that know their lines."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from spacerisk.errors import InputError
from spacerisk.files import parse_number
from spacerisk.projects.folder import File
from spacerisk.projects.text import Place

_DEEPEST = 100
_SAVE_AGAIN = "Copy the file again, or save the project in DRAMA 3."


@dataclass(eq=False)
class Element:
    tag: str
    place: Place
    text: str = ""
    children: list[Element] = field(default_factory=list)

    def all(self, tag: str) -> list[Element]:
        return [child for child in self.children if child.tag == tag]

    def find(self, path: str) -> Element | None:
        """The first element at a path such as "sesam/initialState"."""
        tag, _, rest = path.partition("/")
        found = next(iter(self.all(tag)), None)
        return found.find(rest) if found and rest else found

    def need(self, path: str) -> Element:
        if (found := self.find(path)) is None or not (found.text or found.children):
            raise self.place.error(f"<{self.tag}> has no <{path}>", "Add it, or save the project in DRAMA 3.")
        return found

    def word(self, path: str) -> str:
        return found.text if (found := self.find(path)) else ""

    def number(self, path: str, default: float | None = None) -> float:
        return self.need(path).value() if default is None or self.word(path) else default

    def positive(self, path: str) -> float:
        if not 1e-12 <= (value := self.number(path)) <= 1e12:
            cause = f"{value:g} is {'out of range' if value > 0 else 'not above zero'}"
            raise self.need(path).place.error(cause, "Give a positive number, in m, kg or K.", path)
        return value

    def value(self) -> float:
        try:
            return parse_number(self.text)
        except InputError as error:
            raise self.place.error(error.problems[0].cause, error.problems[0].fix, self.tag) from None

    def below(self) -> Iterator[Element]:
        for child in self.children:
            yield child
            yield from child.below()


def read_xml(file: File, root: str) -> Element:
    """The file's root element, which must be `root`. A document type is refused, so no entity is ever expanded."""
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    opened, texts = [Element("", file.at())], [list[str]()]

    def start(tag: str, _: object) -> None:
        element = Element(tag.rpartition(":")[2], file.at(parser.CurrentLineNumber))
        if len(opened) > _DEEPEST:
            raise element.place.error(f"nesting goes past the limit of {_DEEPEST} levels", _SAVE_AGAIN)
        opened[-1].children.append(element)
        opened.append(element)
        texts.append([])

    def end(_: str) -> None:
        opened.pop().text = "".join(texts.pop()).strip()

    def refuse(*_: object) -> None:
        raise file.at(parser.CurrentLineNumber).error("DRAMA's files have no DOCTYPE", "Remove it.")

    parser.StartElementHandler, parser.EndElementHandler, parser.StartDoctypeDeclHandler = start, end, refuse
    parser.CharacterDataHandler = lambda text: texts[-1].append(text)
    try:
        parser.Parse(file.text().encode(), True)
    except expat.ExpatError as error:
        cause = f"the file is cut short or damaged: {expat.ErrorString(error.code)}"
        raise file.at(error.lineno).error(cause, _SAVE_AGAIN) from None
    [top] = opened[0].children
    if top.tag != root:
        raise top.place.error(f"this is not DRAMA 3's file: it starts with <{top.tag}>, not <{root}>", _SAVE_AGAIN)
    return top
