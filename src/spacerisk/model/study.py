"""The model's keys for study."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from spacerisk.errors import Problem
from spacerisk.model.base import Section

if TYPE_CHECKING:
    from spacerisk.model.model import Model


class StudyKeys(Section):
    pass


def check(model: Model) -> Iterator[Problem]:
    yield from ()
