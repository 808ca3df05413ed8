"""The model of one spacecraft while a project is being read."""

import unicodedata
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import count
from typing import Any

from spacerisk.errors import InputError
from spacerisk.names import Key, join_key
from spacerisk.projects.folder import File
from spacerisk.projects.text import Inline, Place, Sourced, amount

# The result keys that a thing left behind may flatter.
EVERYTHING = ("disposal",)
CASUALTIES = ("disposal.reentry",)
IMPACTS = ("impact", "disposal.success")
LIFETIMES = tuple(
    f"disposal.{name}_yr" for name in ("lifetime", "conservative_lifetime", "lifetime_from_launch", "natural_lifetime")
)
INSTANT = "1 s"
"""The length of a phase that only states an orbit."""

_ORDER = ("name", "spacecraft", "phases", "materials", "walls", "components", "blocks", "reliability", "disposal")
_LONGEST_NAME = 200


@dataclass
class Draft:
    """The sections of a model, what could not be carried into them, and the other tool's results."""

    name: str
    tool: str
    place: Place
    sections: dict[str, Any] = field(default_factory=dict)
    requirements: dict[str, Any] = field(default_factory=dict)
    not_carried: dict[str, Sourced] = field(default_factory=dict)
    results: list[Inline] = field(default_factory=list)

    def section(self, name: str) -> dict[str, Any]:
        """A section that is a mapping, made if it is not there yet."""
        section: dict[str, Any] = self.sections.setdefault(name, {})
        return section

    def leave(self, name: str, what: str, place: Place, *, may_flatter: Sequence[str] = ()) -> None:
        """Record something that the model does not hold. The figures that it `may_flatter` cannot pass."""
        entry = {"what": f"{what} ({place})"} | ({"may_flatter": list(may_flatter)} if may_flatter else {})
        self.not_carried[unique(name, self.not_carried)] = Sourced(entry, place)

    def text_of_results(self, file: File) -> str:
        """The text of a file on which no input rests. One that cannot be read costs its figures, and no more."""
        try:
            return file.text()
        except InputError as error:
            self.leave("unreadable", f"A file of results is passed over: {error.problems[0].cause}.", file.at())
            return ""

    def result(self, key: Key, value: float | bool, source: Place | str) -> None:
        """Record the other tool's figure for one of our result keys."""
        self.results.append(Inline(key=key if isinstance(key, str) else join_key(key), value=value, source=str(source)))

    def limit(self, key: str, bounds: dict[str, Any], place: Place, comment: str) -> None:
        self.requirements.setdefault("limits", {})[key] = Sourced(Inline(bounds), place, comment)

    def sentences(self) -> list[str]:
        """What could not be carried over."""
        return [entry.value["what"] for entry in self.not_carried.values()]

    def model(self, others: Sequence["Draft"] = ()) -> dict[str, Any]:
        """The sections in the order of a model file, with the project's `others` under `imported`."""
        for other in others:
            comment = "Another spacecraft of the project: it may miss no requirement of its own."
            self.limit(join_key(("imported", "others", other.name, "missed")), {"max": 0}, other.place, comment)
        imported: dict[str, Any] = {"tool": self.tool}
        if self.not_carried:
            comment = "Each is a warning, and what it `may_flatter` cannot pass. Delete one once it is dealt with."
            imported["not_carried"] = Sourced(self.not_carried, comment=comment)
        if self.results:
            imported["results"] = Sourced(self.results, comment=f"{self.tool}'s own figures, to set beside ours.")
        if others:
            models = {other.name: Sourced(other.model(), other.place) for other in others}
            imported["others"] = Sourced(models, comment="Each is a whole model, and is assessed with this one.")
        sections = {"name": self.name, **self.sections}
        ordered = {name: sections[name] for name in _ORDER if sections.get(name) or name == "disposal"}
        return ordered | ({"requirements": self.requirements} if self.requirements else {}) | {"imported": imported}


def tidy(name: str) -> str:
    """A name as a model file gives it back: composed, on one line, and of bounded length."""
    printable = "".join(letter if letter.isprintable() else " " for letter in name)
    return unicodedata.normalize("NFC", " ".join(printable.split()))[:_LONGEST_NAME].strip()


def unique(name: str, taken: Collection[str]) -> str:
    """The name, or else the first of "name (2)", "name (3)" and so on that is free."""
    if name not in taken:
        return name
    return next(numbered for number in count(2) if (numbered := f"{name} ({number})") not in taken)


def unique_names(names: Sequence[str]) -> list[str]:
    """Each name, with a number on any that repeats an earlier one. No name that is written once is changed."""
    taken, seen, found = set(names), dict[str, int](), []
    for name in names:
        if name in seen:
            seen[name] = next(number for number in count(seen[name] + 1) if f"{name} ({number})" not in taken)
            taken.add(name := f"{name} ({seen[name]})")
        seen.setdefault(name, 1)
        found.append(name)
    return found


def quoted(names: Iterable[str], most: int = 6) -> str:
    """The first few names, for a sentence."""
    names = [f"'{name}'" for name in dict.fromkeys(names)]
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def date_text(moment: datetime) -> str:
    return moment.replace(microsecond=0, tzinfo=None).isoformat().removesuffix("T00:00:00")


@dataclass(frozen=True)
class Elements:
    """An orbit in the units of both tools: km above the equatorial radius, and degrees."""

    perigee_km: float
    apogee_km: float
    inclination_deg: float
    raan_deg: float | None = None
    argument_of_perigee_deg: float | None = None

    def written(self) -> Inline:
        """The orbit as a model states it."""
        sizes = {"perigee": self.perigee_km, "apogee": self.apogee_km}
        sizes = {"altitude": self.perigee_km} if self.perigee_km == self.apogee_km else sizes
        angles = {
            "inclination": self.inclination_deg,
            "raan": self.raan_deg,
            "argument_of_perigee": self.argument_of_perigee_deg,
        }
        return Inline(
            {key: amount(km, "km") for key, km in sizes.items()}
            | {key: amount(deg, "deg") for key, deg in angles.items() if deg is not None}
        )
