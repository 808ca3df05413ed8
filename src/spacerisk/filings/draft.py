"""A filing as it is drafted: its blocks so far, the blanks left in them, and the warnings shown beside its figures."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from spacerisk.compliance.coverage import Coverage, Omission, merged
from spacerisk.constants import YEAR_S
from spacerisk.errors import InputError
from spacerisk.filings.blocks import Block, Cell, Heading, Paragraph, Span, Table, Text, printable, strong
from spacerisk.filings.evidence import Evidence
from spacerisk.filings.styles import Page
from spacerisk.model.bounds import unit_of
from spacerisk.model.filing import Filing
from spacerisk.report.words import number, probability

_MOST_NOTES = 12


@dataclass(frozen=True)
class Blank:
    """Something that the applicant has yet to give, and the model key that gives it."""

    key: str
    what: str

    def __str__(self) -> str:
        return f"{self.key}: {self.what}"


@dataclass(frozen=True)
class Outline:
    """One kind of document. `tool` is the one that its authority names, and `words` are its words for the verdicts."""

    title: str
    standard: str
    page: Page
    tool: str
    words: Mapping[str, str]
    summary: Callable[[Draft], None]
    body: Callable[[Draft], None]
    lists_topics: bool = True
    """Whether its matrix has a row for each topic that is not computed."""


@dataclass
class Draft:
    """`places` holds the section that answers each clause or topic, and `moot` why a topic cannot apply."""

    outline: Outline
    evidence: Evidence
    blocks: list[Block] = field(default_factory=list)
    blanks: dict[str, Blank] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)
    moot: dict[str, str] = field(default_factory=dict)
    warned: set[str] = field(default_factory=set)
    own_warnings: list[str] = field(default_factory=list)
    section: str = ""
    _noted: set[object] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.results = self.evidence.results
        self.model = self.results.model
        self.said = self.model.filing or Filing()

    def heading(self, number: str, title: str, *, answers: Iterable[str] = ()) -> None:
        """A number such as 5.1 makes a heading of the second level, and the summary and section 1 start a page.

        `answers` are the titles of the standard's topics that are not computed and that this section speaks to.
        """
        self.blocks.append(Heading(f"{number}  {title}".strip(), 1 + ("." in number), new_page=number in ("", "1")))
        self.section, self._noted = number, set()
        self.places |= dict.fromkeys(answers, number)

    def set_aside(self, topic: str, clause: str, verdict: str, why: str) -> None:
        """A topic that is not computed does not apply if the clause that it hangs on has that verdict."""
        if any(row.clause == clause and row.verdict == verdict for row in self.evidence.findings):
            self.moot[topic] = why

    def text(self, *text: str | Span, style: str = "Normal") -> None:
        self.blocks.append(Paragraph(text, style))

    def note(self, lead: str, *text: str | Span) -> None:
        self.text(strong(f"{lead} "), *text, style="Note")

    def warn(self, text: str, key: str) -> None:
        """A warning about the `filing` section, for the document and the terminal."""
        self.note("Warning.", text)
        self.own_warnings.append(f"{key}: {text}")

    def table(self, title: str, columns: Sequence[str], rows: Iterable[Sequence[Cell]], *shares: float) -> None:
        if rows := list(rows):
            self.blocks.append(Table(title, columns, rows, shares))

    def blank(self, key: str, what: str) -> Span:
        """A marked blank, which is also listed for the applicant."""
        self.blanks.setdefault(key, Blank(key, what))
        return Span(f"[To be completed ({key}): {what}]", "Blank")

    def blank_for(self, name: str) -> Span:
        return self.blank(f"filing.{name}", Filing.model_fields[name].description or "")

    def stated(self, name: str) -> Text:
        """The applicant's words under a key of `filing`, for a table's cell, or else a blank."""
        lines = _paragraphs(getattr(self.said, name))
        return "\n".join(re.sub(r"^[-*] ", "• ", line) for line in lines) or self.blank_for(name)

    def statement(self, name: str, lead: str = "") -> None:
        """The applicant's words under a key of `filing` as paragraphs, or else a blank."""
        opening = [strong(f"{lead}. ")] if lead else []
        for line in (lines := _paragraphs(getattr(self.said, name))):
            if line[:2] not in ("- ", "* "):
                self.text(*opening, line)
            else:
                self.blocks += [Paragraph(opening, keep_with_next=True)] if opening else []
                self.text(line[2:], style="List Bullet")
            opening = []
        if not lines:
            self.text(*opening, self.blank_for(name))

    def figure(self, key: str) -> str:
        """The figure at a result key with its unit and its sampling error, or the bound on one that is null."""
        unit, coverage = unit_of(key).replace("2", "²").replace("3", "³"), self.results.coverage(key)
        if (value := self._value(key)) is None:
            bounds = {"over": coverage.over, "under": coverage.under}
            known = [f"{word} {amount(bound, unit)}" for word, bound in bounds.items() if bound is not None]
            return ", ".join(known) or "not computed"
        if stderr := self._value(f"{key}_stderr"):
            return f"{amount(value)} ±\u00a0{unbroken(f'{number(stderr, 1)} {unit}'.strip())}"
        return amount(value, unit)

    def _value(self, key: str) -> float | None:
        try:
            return self.results[key]
        except InputError:
            return None

    def figures(self, title: str, keys: Mapping[str, str], given: Sequence[Sequence[Cell]] = ()) -> None:
        """A table of the rows `given` and of the figures at these labelled result keys, with their cautions."""
        rows = [*given, *([label, self.figure(key)] for label, key in keys.items())]
        self.table(title, ["Quantity", "Value"], rows, 3, 2)
        self.cautions_on(keys.values())

    def cautions_on(self, keys: Iterable[str]) -> None:
        self.cautions(merged(self.results.coverage(key) for key in keys))

    def cautions(self, coverage: Coverage, *, to_mend: bool = False) -> None:
        """The omissions and the warnings of some figures, each once under a heading.

        With `to_mend`, an omission that keeps a verdict open is a blank too.
        """
        fresh = [each for each in coverage.omissions if each not in self._noted]
        alike: dict[tuple[str, str], list[Omission]] = {}
        for each in sorted(fresh, key=lambda each: not each.bars_a_pass):
            alike.setdefault((each.fix if each.bars_a_pass else each.reason, each.bias), []).append(each)
        for group in alike.values():
            self._omitted(group, to_mend)
        keys_of: dict[str, list[str]] = {}
        for warning in (each for each in coverage.warnings if each not in self._noted):
            keyed = re.fullmatch(r"([a-z_]+(?:\.[^:]*)?): (.*)", warning, re.S)
            keys_of.setdefault(keyed[2] if keyed else warning, []).extend([keyed[1]] if keyed else [])
        for text, keys in keys_of.items():
            self.note(f"Warning ({', '.join(keys)})." if keys else "Warning.", as_prose(text))
        self._noted.update(fresh, coverage.warnings)
        self.warned.update(coverage.warnings)

    def _omitted(self, group: list[Omission], to_mend: bool) -> None:
        first, whats = group[0], list(dict.fromkeys(each.what for each in group))
        what = as_prose(" ".join(whats[:_MOST_NOTES]))
        if len(whats) > _MOST_NOTES:
            what += f" There are {len(whats) - _MOST_NOTES:,} more of this kind."
        if first.reason:
            self.note("Left out on purpose.", f"{what} The applicant's reason: {first.reason}")
        elif first.bars_a_pass:
            marks = [self.blank(each.key, as_prose(each.fix)) for each in group if to_mend]
            self.note("Left out, which may understate the risk.", f"{what} ", *marks[:1])
        else:
            self.note("Left out, on the safe side.", what)


def _paragraphs(text: str | None) -> list[str]:
    """Each line is a paragraph, but for one that plainly carries on the sentence above it."""
    joined = re.sub(r"(?<=[^\n.:!?]) *\n *(?=[a-z(])|(?<=,) *\n *(?![-*] )(?=\S)", " ", printable(text or ""))
    return [line.strip() for line in joined.split("\n") if line.strip()]


def as_prose(message: str) -> str:
    """One of the run's messages, without the marks around its keys."""
    return message.replace("`", "")


def unbroken(text: str) -> str:
    """A number that no line break can part."""
    return text.replace("e-", "e−").replace(" ", "\u00a0")


def amount(value: float | None, unit: str = "") -> str:
    """A result to three digits, but an altitude to the kilometre, and a brief time in hours or days."""
    if isinstance(value, int):
        return unbroken(f"{value:,} {unit}".strip())
    if value is not None and unit == "km" and abs(value) >= 100:
        return unbroken(f"{value:,.0f} km")
    if value and unit == "yr" and (hours := value * YEAR_S / 3600) < 240:
        return unbroken(f"{number(hours, 2)} h" if hours < 48 else f"{number(hours / 24, 2)} d")
    return unbroken(f"{number(value)} {unit}" if unit else probability(value))


def exact(value: float, unit: str = "") -> str:
    """An input, with the digits that it takes to repeat the run."""
    digits = f"{value:.10f}".rstrip("0") if 1e-4 <= value < 1e-3 else number(value, 6)
    return unbroken(f"{digits} {unit}".strip())
