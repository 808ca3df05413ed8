"""The checked model."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache, cached_property
from typing import Any

from pydantic import PrivateAttr

from spacerisk.model.building import build_as, source_of_data
from spacerisk.model.environment import Environment
from spacerisk.model.sections import Component, Sections

__all__ = ["Component", "Model"]


@cache
def _default_environment() -> Environment:
    return Environment()


class _Checking(type(Sections)):  # type: ignore[misc]
    def __call__(cls, **keys: Any) -> Model:
        """`Model(...)` makes every check that a file gets, and keeps the data as written."""
        return build_as(Model, source_of_data(keys))


class Model(Sections, metaclass=_Checking):
    """A mission, with every quantity in SI. Make one with `spacerisk.load`, or from the keys of a model file."""

    _assumed_environment: Environment | None = PrivateAttr(None)

    @property
    def environment_in_use(self) -> Environment:
        """The model's environment or, where it has none, the one that is assumed."""
        return self.environment or self._assumed_environment or _default_environment()

    def with_environment(self, environment: Environment) -> Model:
        """A copy in another environment. One that was only assumed stays so, and asks for no more analyses."""
        if self.environment is not None:
            return self.model_copy(update={"environment": environment})
        copy = self.model_copy()
        copy._assumed_environment = environment
        return copy

    @cached_property
    def title(self) -> str:
        return self.name or (self.source.path.stem if self.source.path else "Model")

    def with_values(self, values: Mapping[str, Any]) -> Model:
        """A checked copy with each dotted key set to its value, as `--set` does."""
        return build_as(Model, self.source.with_values(values))
