"""Conjunction Data Messages (CCSDS 508.0-B-1): each one's miss and position errors in the encounter plane."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache
from importlib.resources import files
from pathlib import Path

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.errors import InputError, Problem
from spacerisk.files import read_text
from spacerisk.files.access import check_access
from spacerisk.files.ccsds import FETCH_AGAIN, Block, Message, is_ccsds, parse_messages
from spacerisk.files.ledger import Ledger, record
from spacerisk.orbit.reference_systems import check_centre, inertial_state, utc

# Updates move the time of closest approach by seconds; the same pair's next pass is half a revolution later.
SAME_EVENT_S = 900.0

_COVARIANCE_KEYS = (("CR_R", "CT_R", "CN_R"), ("CT_R", "CT_T", "CN_T"), ("CN_R", "CN_T", "CN_N"))
_WITH_COVARIANCE = "Ask its originator for the message with both covariances, or take it out of the folder."
_RADIUS = re.compile(r"HBR\s*=(.+)", re.IGNORECASE)
_MOST_PROBLEMS = 10


@dataclass(frozen=True)
class Conjunction:
    """One conjunction message, reduced to its encounter plane.

    Attributes
    ----------
    objects : (str, str)
        The designators of the two objects.
    closest_approach : datetime
        The time of closest approach, in UTC.
    created : datetime or None
        When the message was made.
    speed_m_s : float
        Relative speed.
    miss_m : (float, float)
        The predicted miss along the minor and the major axis of the errors, in m.
    sigma_m : (float, float)
        The 1-sigma errors of both objects together along those axes, in m.
    radius_m, probability : float or None
        The hard-body radius and the collision probability that the message states.
    default_covariance : bool
        Whether a covariance is marked as a placeholder, and not as calculated.
    source : str
        The name of the file.
    """

    objects: tuple[str, str]
    closest_approach: datetime
    created: datetime | None
    speed_m_s: float
    miss_m: tuple[float, float]
    sigma_m: tuple[float, float]
    radius_m: float | None = None
    probability: float | None = None
    default_covariance: bool = False
    source: str = ""

    @property
    def lead_time_s(self) -> float:
        """How long before the closest approach the message was made; zero if it does not say."""
        return (self.closest_approach - (self.created or self.closest_approach)).total_seconds()


def read_conjunctions(path: Path) -> list[Conjunction]:
    """Read a CCSDS Conjunction Data Message, or every one in a folder and its subfolders.

    Each object's position covariance is turned from its own radial, transverse and normal axes into J2000. The two
    are added, and projected on the plane normal to the relative velocity. A faulty message raises `InputError`.

    Parameters
    ----------
    path : Path
        A file in KVN or XML, which may hold several messages, or a folder.

    Returns
    -------
    list of Conjunction
        One for each message, in the order of the files' names.

    Notes
    -----
    Valid range: short encounters about the Earth, with the two objects' errors independent.

    References
    ----------
    .. [1] CCSDS 508.0-B-1, Conjunction Data Message (not opened; written from its published examples and from real
       messages).
    """
    path = Path(path)
    found: list[Conjunction] = []
    problems: list[Problem] = []
    skipped: list[str] = []
    in_folder = path.is_dir()
    for file in _files_in(path) if in_folder else [path]:
        try:
            if in_folder and not _may_be_message(file):
                skipped.append(file.name)
            else:
                found += _conjunctions_in(file)
        except InputError as error:
            problems += [replace(each, file=file) for each in error.problems]
    if problems:
        more = [Problem(f"and {len(problems) - _MOST_PROBLEMS} more", file=path)] * (len(problems) > _MOST_PROBLEMS)
        raise InputError.of([*problems[:_MOST_PROBLEMS], *more])
    if not found:
        raise InputError("it holds no conjunction message", fix="Give CCSDS CDMs, in KVN or XML.", file=path)
    if skipped:
        _warn(f"{path.name}: not read, as they are not CDMs in KVN or XML: {few_of(skipped)}.")
    return found


def one_per_event(messages: Iterable[Conjunction], lead_time_s: float) -> list[Conjunction]:
    """Of each event's messages, the last that came `lead_time_s` or more before it, or else the first.

    Errors shrink as the event nears, so a message that came after the decision would flatter the avoidance.
    """
    events: list[list[Conjunction]] = []
    for each in sorted(messages, key=lambda each: (sorted(each.objects), each.closest_approach)):
        last = events[-1][-1] if events else None
        same_pair = last is not None and sorted(last.objects) == sorted(each.objects)
        if last and same_pair and (each.closest_approach - last.closest_approach).total_seconds() < SAME_EVENT_S:
            events[-1].append(each)
        else:
            events.append([each])

    def rank(each: Conjunction) -> tuple[bool, float, float]:
        spare_s = each.lead_time_s - lead_time_s
        return spare_s < 0, abs(spare_s), -each.sigma_m[0] * each.sigma_m[1]  # of twins, the wider errors

    return [min(event, key=rank) for event in events]


@cache
def typical_sigmas_m() -> tuple[tuple[float, float], ...]:
    """The minor and major sigma of each conjunction in the shipped table, which is from NASA CARA's messages."""
    text = files(__package__).joinpath("conjunction_errors.csv").read_text(encoding="utf-8")
    return tuple((minor, major) for minor, major in np.loadtxt(text.splitlines(), delimiter=",").tolist())


def few_of(names: Sequence[str]) -> str:
    return ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")


def _warn(text: str) -> None:
    record(Ledger(warnings={text: None}))


def _files_in(folder: Path) -> list[Path]:
    """Hidden files are the operating system's, not the user's."""
    shown = (file for file in folder.rglob("*") if not any(p.startswith(".") for p in file.relative_to(folder).parts))
    return sorted(file for file in shown if file.is_file())


def _may_be_message(file: Path) -> bool:
    check_access(file)  # it may be a link
    if file.suffix.lower() == ".cdm":
        return True
    try:
        with file.open("rb") as stream:
            head = stream.read(20_000).replace(b"\0", b"")
    except OSError:
        return True  # reading it gives the error
    return bool(re.search(rb"(?im)CCSDS_CDM_VERS\s*=|<(\w+:)?cdm[\s>]|^[ \t]*TCA[ \t]*=", head))


def _conjunctions_in(file: Path) -> list[Conjunction]:
    text = read_text(file)
    messages = parse_messages(text) if is_ccsds(text) else []
    if not any(message.kind == "CDM" for message in messages):
        raise InputError("this is not a conjunction message", fix="Give a CCSDS CDM, in KVN or XML.")
    if others := sorted({message.kind for message in messages} - {"CDM"}):
        _warn(f"{file.name}: its {' and '.join(others)} messages are not read.")
    if stray := [str(line) for message in messages for line in message.stray_lines]:
        _warn(f"{file.name}: these lines are not of the form KEYWORD = value, and are not read: {few_of(stray)}.")
    return [_conjunction(message, file.name) for message in messages if message.kind == "CDM"]


def _conjunction(message: Message, source: str) -> Conjunction:
    head, objects = message.main, message.segments
    if len(objects) != 2:
        cause = f"a CDM describes two objects, each with its state and covariance, and this has {len(objects)}"
        raise InputError(cause, fix=FETCH_AGAIN, line=head.line)
    when = utc(head, head.date("TCA"))
    (place, velocity, errors), (other_place, other_velocity, other_errors) = (_object(each, when) for each in objects)
    relative_m_s = other_velocity - velocity
    if not relative_m_s.any():
        raise objects[1].error("X_DOT", "the two objects have the same velocity", "Check their states.")
    plane = np.linalg.svd(relative_m_s[None])[2][1:]
    variances, axes = np.linalg.eigh(plane @ (errors + other_errors) @ plane.T)
    if not variances[0] > 1e-6:
        cause = "the two covariances give no positive variance in the encounter plane"
        raise InputError(cause, fix=_WITH_COVARIANCE, line=objects[0].line)
    miss_m, sigma_m = np.abs(axes.T @ plane @ (other_place - place)).tolist(), np.sqrt(variances).tolist()
    first, second = (_designator(each) for each in objects)
    return Conjunction(
        objects=(first, second),
        closest_approach=when,
        created=head.date("CREATION_DATE") if "CREATION_DATE" in head else None,
        speed_m_s=float(np.linalg.norm(relative_m_s)),
        miss_m=(miss_m[0], miss_m[1]),
        sigma_m=(sigma_m[0], sigma_m[1]),
        radius_m=_stated_radius_m(message),
        probability=_stated(head, "COLLISION_PROBABILITY", ""),
        default_covariance=any(each.text("COVARIANCE_METHOD").upper() == "DEFAULT" for each in objects),
        source=source,
    )


def _designator(block: Block) -> str:
    return block.text("OBJECT_DESIGNATOR").lstrip("0") or block.text("OBJECT_NAME").upper()


def _object(block: Block, when: datetime) -> tuple[Floats, Floats, Floats]:
    """Position, velocity and position covariance in J2000."""
    check_centre(block, "ORBIT_CENTER")
    name = f"{block.text('OBJECT')} ({block.text('OBJECT_NAME')[:40] or 'no name'})"
    keys = dict.fromkeys(key for row in _COVARIANCE_KEYS for key in row)
    if missing := [key for key in keys if block.text(key).upper().split(" ")[0] in ("", "NAN", "NULL", "N/A")]:
        cause = f"{name} has no covariance in its RTN axes: no {', '.join(missing)}"
        raise InputError(cause, fix=_WITH_COVARIANCE, line=block.line)
    covariance = np.array([[block.number(key, "m**2") for key in row] for row in _COVARIANCE_KEYS])
    if not covariance.any():
        raise block.error("CR_R", f"{name} has no covariance: every term is zero", _WITH_COVARIANCE)
    if not _is_covariance(covariance):
        cause = f"the covariance of {name} is not one: it has a negative or an absurd variance"
        raise block.error("CR_R", cause, _WITH_COVARIANCE)
    position, velocity = inertial_state(block, block, when)
    normal = np.cross(position, velocity)
    if not np.linalg.norm(normal) > 1.0:
        raise block.error("X_DOT", f"{name} is not in orbit", "Check its state.")
    axes = np.array([position, np.cross(normal, position), normal])
    axes /= np.linalg.norm(axes, axis=1, keepdims=True)
    return position, velocity, axes.T @ covariance @ axes


def _is_covariance(matrix: Floats) -> bool:
    """Terms printed to four digits can make a long, thin ellipsoid slightly indefinite, which is let pass."""
    variances = np.diag(matrix)
    if variances.min() < 0 or np.abs(matrix).max() > 1e20:
        return False
    scale = np.sqrt(np.maximum(variances, 1e-12))
    return bool(np.linalg.eigvalsh(matrix / np.outer(scale, scale))[0] > -0.01)


def _stated_radius_m(message: Message) -> float | None:
    """The first issue of the standard has no keyword for it, so NASA writes it in a comment."""
    comments = (comment for block in (message.main, *message.segments) for comment in block.comments)
    if stated := next(filter(None, map(_RADIUS.match, comments)), None):
        return _stated(Block.of({"HBR": stated[1]}), "HBR", "m")
    first, second = (_stated(each, "HBR", "m") for each in message.segments)
    return None if first is None or second is None else first + second


def _stated(block: Block, key: str, unit: str) -> float | None:
    """A figure that no result rests on, so that a NaN or a remark in its place does not refuse the message."""
    try:
        return block.number(key, unit)
    except InputError:
        return None
