"""The base of every section of the model."""

from functools import cache
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationInfo, model_validator

from spacerisk.errors import InputError
from spacerisk.names import fold

_LARGEST = 1e18  # a count past this does not fit numpy's integers


class Section(BaseModel):
    """Frozen, with unknown keys refused. A validator reports a mistake by raising `InputError`.

    The error's `key`, if it has one, is taken from this section down.
    """

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _as_typed(cls, data: Any, info: ValidationInfo) -> Any:
        if not isinstance(data, dict):
            return data
        choices = _choices(cls)
        tidy = dict(data)
        for key, value in data.items():
            if key not in choices:
                if info.context is not None:  # pydantic's error does not say which keys were allowed
                    info.context.setdefault("allowed", {})[key, id(value)] = list(choices)
            elif isinstance(value, bool) and _is_number(cls, key):
                tidy[key] = str(value).lower()  # pydantic would take true for 1
            elif isinstance(value, int | float) and abs(value) > _LARGEST and _is_number(cls, key):
                raise InputError("this is too large to be real", fix="Check its exponent.", key=(key,))
            elif choices[key] and isinstance(value, str):
                tidy[key] = choices[key].get(fold(value), value)
        return tidy


@cache
def _choices(section: type[Section]) -> dict[str, dict[str, str]]:
    """Each key of a section, with the words that it may take under their loose spellings."""
    return {field.alias or name: _words(field.annotation) for name, field in section.model_fields.items()}


def _is_number(section: type[Section], key: str) -> bool:
    annotation = next(field.annotation for name, field in section.model_fields.items() if (field.alias or name) == key)
    forms = {get_args(form)[0] if get_origin(form) is Annotated else form for form in _forms(annotation)}
    return bool(forms & {int, float}) and bool not in forms


def _forms(annotation: Any) -> tuple[Any, ...]:
    return get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)


def _words(annotation: Any) -> dict[str, str]:
    if get_origin(annotation) is Literal:
        words = [word for word in get_args(annotation) if isinstance(word, str)]
        loose = {fold(word): word for word in words}
        return loose if len(loose) == len(words) else {}  # "+x" and "-x" fold alike
    if get_origin(annotation) in (Union, UnionType):
        return {loose: word for option in get_args(annotation) for loose, word in _words(option).items()}
    return {}
