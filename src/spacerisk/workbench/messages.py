"""What the page asks of the process that computes, and what comes back."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from spacerisk.errors import Problem
from spacerisk.files.access import Stamp

if TYPE_CHECKING:
    from spacerisk.report.overview import Overview
    from spacerisk.report.part_meshes import PartMeshes, PartRisks


@dataclass(frozen=True)
class Design:
    """The files as they stand at one moment. Designs with equal `id`s have equal results."""

    id: str
    contents: dict[Path, bytes]


@dataclass(frozen=True)
class Job:
    """Assess `design`, then `saved` for comparison. Any later message cuts it short.

    `epoch` grows when a file that is not edited here changes on disk. `opened` is the model as it was opened, until
    the files that it names within other files have been `Granted`. `export` is "report", "results" or a filing.
    """

    number: int
    model: Path
    design: Design
    saved: Design
    allowed: frozenset[Path]
    epoch: int = 0
    opened: bytes | None = None
    export: str = ""


@dataclass(frozen=True)
class Granted:
    paths: frozenset[Path]


@dataclass(frozen=True)
class Checked:
    """A design's errors, if any, and the stamp of each named file from before it was first read."""

    design: str
    problems: tuple[Problem, ...]
    files: dict[Path, Stamp]
    materials: tuple[str, ...] = ()


@dataclass(frozen=True)
class Shapes:
    design: str
    meshes: PartMeshes | None


@dataclass(frozen=True)
class Answer:
    design: str
    rough: bool
    overview: Overview
    risks: list[PartRisks]
    fault_tree: str | None


@dataclass(frozen=True)
class Baseline:
    """The saved design's figures; None if it has errors."""

    design: str
    overview: Overview | None


@dataclass(frozen=True)
class Exported:
    """A document with its `finding` and the `blanks` left in it (key, what), or else its `failure`."""

    kind: str
    name: str = ""
    content: bytes = b""
    blanks: tuple[tuple[str, str], ...] = ()
    finding: str = ""
    failure: str = ""


@dataclass(frozen=True)
class Working:
    """`share` is None where the length of the work is unknown."""

    label: str
    share: float | None = None


@dataclass(frozen=True)
class Finished:
    """A job has ended, whole or cut short. `failure` tells of a fault of ours."""

    number: int
    failure: str = ""


Reply = Granted | Checked | Shapes | Answer | Baseline | Exported | Working | Finished
