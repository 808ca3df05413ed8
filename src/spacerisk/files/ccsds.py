"""The syntax that CCSDS navigation messages share (CDM, OMM, OPM and OEM), in KVN and in XML."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from math import pi
from typing import NamedTuple
from xml.parsers import expat

from spacerisk.errors import InputError
from spacerisk.files.dates import parse_date
from spacerisk.files.numbers import parse_number

STATE_KEYS = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
HEADER_KEYS = ("CREATION_DATE", "ORIGINATOR", "MESSAGE_ID", "CLASSIFICATION")
FETCH_AGAIN = "Add it, or fetch the file again if it is cut short."

_KINDS = ("CDM", "OMM", "OPM", "OEM", "OCM", "AEM", "APM", "ACM", "TDM", "RDM")
_VERSION = re.compile(r"CCSDS_([A-Z]{3})_VERS")
_PAIR = re.compile(r"([A-Za-z_]\w*)\s*=(.*)")
_COMMENT = re.compile(r"COMMENT(?![A-Za-z_])[\s=]*(.*)|#(.*)", re.IGNORECASE)
_MARKER = re.compile(r"[A-Z]+_(?:START|STOP)", re.IGNORECASE)
_ROW = re.compile(r"\d{4}-\d")
_WITH_UNIT = re.compile(r"([^\[]*)\[([^\]]*)\]|(.*\d\.?)\s+([A-Za-z°].*)")
_PLAIN_NUMBER = re.compile(r"[+-]?(?:[0-9]{1,20}\.?|\.[0-9])[0-9]{0,30}(?:[eE][+-]?[0-9]{1,2})?")
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:[0-5]\d(?:\.\d+)?")

# For each unit of the standards, the others that may stand in brackets, with their size in it.
_UNITS: dict[str, dict[str, float]] = {
    "": {"n/a": 1.0, "-": 1.0, "1": 1.0, "none": 1.0, "nd": 1.0},
    "km": {"km": 1.0, "m": 1e-3},
    "m": {"m": 1.0, "km": 1e3},
    "s": {"s": 1.0, "min": 60.0},
    "km/s": {"km/s": 1.0, "m/s": 1e-3},
    "m**2": {"m2": 1.0, "km2": 1e6},
    "km**3/s**2": {"km3/s2": 1.0, "m3/s2": 1e-9},
    "deg": {"deg": 1.0, "degree": 1.0, "degrees": 1.0, "°": 1.0, "rad": 180 / pi},
    "rev/day": {"rev/d": 1.0, "revs/d": 1.0, "1/d": 1.0, "deg/d": 1 / 360, "deg/s": 240.0, "rad/s": 43_200 / pi},
}


class Entry(NamedTuple):
    """One keyword's value as written, with its unit if that is written apart from it."""

    key: str
    text: str
    line: int | None = None
    unit: str = ""


@dataclass
class Block:
    """Keywords that belong together: a header, one object of a CDM, one segment of an OEM or one manoeuvre."""

    line: int | None = None
    entries: dict[str, Entry] = field(default_factory=dict)
    comments: list[str] = field(default_factory=list)
    states: list[Block] = field(default_factory=list)
    decimal_mark: str | None = "."

    @classmethod
    def of(cls, record: Mapping[str, object], line: int | None = None, decimal_mark: str | None = ".") -> Block:
        """From a record of JSON, CSV or YAML."""
        given = ((str(key).strip().upper(), value) for key, value in record.items() if value is not None)
        return cls(line, {key: Entry(key, str(value).strip(), line) for key, value in given}, [], [], decimal_mark)

    def __contains__(self, key: str) -> bool:
        return bool(self.text(key))

    def text(self, key: str) -> str:
        """The value, or nothing if the keyword is absent or has only a unit."""
        text = self.entries[key].text if key in self.entries else ""
        return "" if text[:1] == "[" and text[-1:] == "]" else text

    def require(self, keys: Iterable[str]) -> None:
        if missing := [key for key in keys if key not in self]:
            raise InputError(f"no {', '.join(missing)}", fix=FETCH_AGAIN, line=self.line)

    def number(self, key: str, unit: str = "") -> float:
        """The value in `unit`, the standard's own. Another unit in brackets is converted."""
        _, text, _, stated = self.entries.get(key) or Entry(key, "")
        if not stated and self.decimal_mark == "." and _PLAIN_NUMBER.fullmatch(text):
            return float(text)  # an ephemeris holds millions of these
        self.require([key])
        if (" " in text or text[-1] == "]") and (split := _WITH_UNIT.fullmatch(" ".join(text.split())[:200])):
            text, stated = split[1] or split[3] or "", split[2] or split[4] or ""
        scale = _UNITS[unit].get(_plain_unit(stated)) if stated.strip() else 1.0
        if scale is None:
            raise self.error(key, f"'{stated[:30]}' is not a unit of it", f"Give it in {unit or 'no unit'}.")
        try:
            return parse_number(text, decimal_mark=self.decimal_mark) * scale
        except InputError as error:
            raise self._placed(key, error) from None

    def date(self, key: str) -> datetime:
        """The date as written, by month and day or by day of the year, whatever its time system."""
        self.require([key])
        try:
            return _date(self.entries[key].text)
        except InputError as error:
            raise self._placed(key, error) from None

    def error(self, key: str, cause: str, fix: str) -> InputError:
        return InputError(f"{key}: {cause}", fix=fix, line=self.entries[key].line if key in self.entries else self.line)

    def others(self, known: Collection[str]) -> list[str]:
        """The keywords with a value that are not among `known`."""
        return [key for key in self.entries if key not in known and key in self]

    def _placed(self, key: str, error: InputError) -> InputError:
        line = self.entries[key].line
        return InputError.of(replace(each, cause=f"{key}: {each.cause}", line=line) for each in error.problems)


@dataclass
class Message:
    """One message. `segments` are a CDM's objects, an OEM's segments or an OPM's manoeuvres; `main` is the rest.

    `stray_lines` numbers the lines that are neither a keyword, a comment nor a state.
    """

    kind: str
    main: Block
    segments: list[Block] = field(default_factory=list)
    stray_lines: list[int] = field(default_factory=list)


def is_ccsds(text: str) -> bool:
    """Whether the text is XML, or has a line of the form KEYWORD = value."""
    return text.lstrip()[:1] == "<" or bool(re.search(r"^[ \t]*[A-Za-z_]\w*[ \t]*=", text, re.MULTILINE))


def parse_messages(text: str, usual: str = "OMM") -> list[Message]:
    """Every message in KVN or XML text. One with no version line is told by its keywords, or is the `usual`."""
    messages: list[Message] = []
    for entry in _xml_entries(text) if text.lstrip()[:1] == "<" else _kvn_entries(text):
        version = _VERSION.fullmatch(entry.key) if entry.key[:6] == "CCSDS_" else None
        if version and messages and not (messages[-1].main.entries or messages[-1].segments or messages[-1].kind):
            messages[-1].kind, messages[-1].main.line = version[1], entry.line  # only remarks came before
        elif version or not messages or _starts_another(messages[-1], entry):
            same = messages[-1].kind if messages else ""
            messages.append(Message(version[1] if version else same, Block(entry.line)))
        if not version:
            _add(messages[-1], entry)
    for message in messages:
        message.kind = message.kind or kind_by_keywords(message.main) or ("OEM" if message.segments else usual)
    return messages


def kind_by_keywords(block: Block) -> str:
    """The kind of message that alone has these keywords, if one does."""
    stated = (version[1] for key in block.entries if key[:6] == "CCSDS_" and (version := _VERSION.fullmatch(key)))
    return next(stated, "CDM" if "TCA" in block else "OPM" if "X_DOT" in block or "TRUE_ANOMALY" in block else "")


def _starts_another(message: Message, entry: Entry) -> bool:
    """Element sets are often joined with no version line between them, so a keyword that comes again starts one."""
    return message.kind in ("", "OMM") and not message.segments and entry.key in message.main.entries


def _add(message: Message, entry: Entry) -> None:
    key, segments = entry.key, message.segments
    opens = {"CDM": ("OBJECT",), "OEM": ("META_START",), "OPM": ("MAN_EPOCH_IGNITION",), "OMM": ()}
    if key in opens.get(message.kind, ("OBJECT", "MAN_EPOCH_IGNITION")):
        segments.append(Block(entry.line))
    in_manoeuvre = bool(segments) and "MAN_EPOCH_IGNITION" in segments[-1].entries
    block = segments[-1] if segments and (key[:4] == "MAN_" or not in_manoeuvre) else message.main
    if key == "COMMENT":
        block.comments.append(entry.text)
    elif key == "?" or (key == "ROW" and message.kind not in ("OEM", "")):
        message.stray_lines.append(entry.line or 0)
    elif key == "ROW":
        block.states.append(_state_of_row(entry))
        message.kind = "OEM"
    elif key == "STATE_START":
        block.states.append(Block(entry.line))
    elif not _MARKER.fullmatch(key):
        if block.states and (key == "EPOCH" or key in STATE_KEYS or key.endswith("_DDOT")):
            block = block.states[-1]
        if key in block.entries and block.entries[key].text != entry.text and message.kind in _KINDS[:4]:
            cause = f"{key} comes twice, here and on line {block.entries[key].line}"
            raise InputError(cause, fix="Keep one. Each message starts with its CCSDS_..._VERS line.", line=entry.line)
        block.entries[key] = entry


def _state_of_row(row: Entry) -> Block:
    cells = re.sub(r"^(\S+) (?=\d\d:)", r"\1T", row.text).split()
    if len(cells) not in (7, 10):
        fix = "A state is a date, three of position and three of velocity. Fetch the file again if it is cut short."
        raise InputError(f"this line of the OEM has {len(cells)} values, not 7 or 10", fix=fix, line=row.line)
    keys = ("EPOCH", *STATE_KEYS)
    return Block(row.line, {key: Entry(key, cell, row.line) for key, cell in zip(keys, cells, strict=False)})


def _kvn_entries(text: str) -> Iterator[Entry]:
    covariance_from = 0
    for line, raw in enumerate(text.replace("\xa0", " ").split("\n"), 1):
        if not (content := raw.strip()):
            continue
        if covariance_from:
            covariance_from *= content.upper() != "COVARIANCE_STOP"
        elif _ROW.match(content):
            yield Entry("ROW", content, line)
        elif comment := _COMMENT.fullmatch(content):
            yield Entry("COMMENT", comment[1] or comment[2] or "", line)
        elif pair := _PAIR.fullmatch(content):
            yield Entry(pair[1].upper(), pair[2].strip(), line)
        elif content.upper() == "COVARIANCE_START":
            covariance_from = line
        else:
            yield Entry(content.upper() if _MARKER.fullmatch(content) else "?", "", line)
    if covariance_from:
        raise InputError("COVARIANCE_START has no COVARIANCE_STOP", fix=FETCH_AGAIN, line=covariance_from)


def _xml_entries(text: str) -> list[Entry]:
    """The entries that the same message would have in KVN."""
    if re.search(r"<!(?:DOCTYPE|ENTITY)", text):
        raise InputError("a CCSDS message has no DOCTYPE", fix="Remove it, or check that this is not a web page.")
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    entries: list[Entry] = []
    pieces: list[str] = []
    leaf: dict[str, str] | None = None
    kind, skipping = "", False

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal leaf, kind, skipping
        name, line, leaf = tag.rpartition(":")[2].upper(), parser.CurrentLineNumber, attributes
        pieces.clear()
        if name in _KINDS:
            kind = name
            entries.append(Entry(f"CCSDS_{name}_VERS", "", line))
        elif kind == "OEM" and name in ("SEGMENT", "STATEVECTOR"):
            entries.append(Entry("META_START" if name == "SEGMENT" else "STATE_START", "", line))
        skipping = skipping or (kind == "OEM" and name == "COVARIANCEMATRIX")

    def end(tag: str) -> None:
        nonlocal leaf, skipping
        name = tag.rpartition(":")[2].upper()
        if leaf is not None and not skipping and (value := "".join(pieces).strip()):
            key = f"{name}_{leaf.get('parameter', '').upper()}" if name == "USER_DEFINED" else name
            entries.append(Entry(key, value, parser.CurrentLineNumber, leaf.get("units", leaf.get("unit", ""))))
        leaf, skipping = None, skipping and name != "COVARIANCEMATRIX"

    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, pieces.append
    # Under one root, files that were joined read as one. Catalogues leave the & of a name as it is.
    body = re.sub(r"&(?!#?\w{1,8};)", "&amp;", re.sub(r"<\?xml[^>\n]*\?>", "", text))
    try:
        parser.Parse(f"<messages>{body}</messages>".encode(errors="replace"), True)
    except expat.ExpatError as error:
        cause = f"the XML is not a whole {kind or 'CCSDS message'}: {expat.ErrorString(error.code)}"
        raise InputError(cause, fix="Download the file again.", line=error.lineno) from None
    return entries


def _plain_unit(unit: str) -> str:
    """One spelling for km/s, KM/SEC, km*s**-1 and km·s⁻¹."""
    plain = re.sub(r"[\s*^×·.]", "", unicodedata.normalize("NFKC", unit).lower().replace("−", "-"))
    plain = re.sub(r"([sd])-(\d)$", r"/\1\2", plain.replace("sec", "s").replace("day", "d"))
    return re.sub(r"(?<=[a-z])1$", "", plain)


def _date(text: str) -> datetime:
    try:
        if _ISO_DATE.fullmatch(text):
            return datetime.fromisoformat(text).replace(tzinfo=UTC)
        plain, leap = re.subn(r"(?<=23:59:)60", "59", text)
        if by_day := re.fullmatch(r"([12]\d{3})-(\d{3})([Tt ].*)?", plain):
            first = parse_date(f"{by_day[1]}-01-01{by_day[3] or ''}")
            if (date := first + timedelta(days=int(by_day[2]) - 1)).year != first.year:
                raise ValueError
        else:
            date = parse_date(plain)
        return date + timedelta(seconds=leap)
    except InputError:
        raise
    except (ValueError, OverflowError):
        raise InputError(f"'{text[:60]}' is not a date", fix="Write it as in 2027-03-01T12:00:00.") from None
