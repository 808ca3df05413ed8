"""The error for a user's mistake: where it is, what is wrong and how to mend it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from spacerisk.names import Key, join_key


@dataclass(frozen=True)
class Problem:
    """One mistake. A `key` alone is enough: the model's file and line are added later."""

    cause: str
    fix: str = ""
    key: Key | None = None
    file: Path | str | None = None
    line: int | None = None

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.file and self.line else self.file
        key = self.key if isinstance(self.key, str | None) else join_key(self.key)
        head = ": ".join(str(part) for part in (place, key, self.cause) if part)
        return f"{head}\n  {self.fix}" if self.fix else head


class InputError(ValueError):
    """One or more mistakes in the user's input. The command line prints them and exits with code 2."""

    def __init__(
        self,
        cause: str,
        *,
        fix: str = "",
        file: Path | str | None = None,
        line: int | None = None,
        key: Key | None = None,
    ) -> None:
        super().__init__(cause)
        self.problems: tuple[Problem, ...] = (Problem(cause, fix, key, file, line),)

    @classmethod
    def of(cls, problems: Iterable[Problem]) -> InputError:
        """One error that carries several problems, each once."""
        error = cls("")
        error.problems = tuple({str(problem): problem for problem in problems}.values())
        return error

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    def __reduce__(self) -> tuple[Any, ...]:
        return InputError.of, (self.problems,)


def missing_extra(extra: str, purpose: str, *, file: Path | None = None) -> InputError:
    """The error for a feature whose optional dependency is not installed."""
    return InputError(
        f"{purpose} needs the extra '{extra}', which is not installed",
        fix=f'In the project\'s folder, run: pip install ".[{extra}]"',
        file=file,
    )
