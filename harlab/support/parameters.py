"""Types for parameters, and the check of values against them."""

import inspect
from collections.abc import Callable, Mapping
from functools import cache
from typing import Annotated, Any, Literal, get_args, get_origin, get_type_hints

from pydantic import ConfigDict, Field, TypeAdapter, ValidationError

from harlab.errors import InputError, suggest

Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]
NonNegative = Annotated[float, Field(ge=0, allow_inf_nan=False)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Count = Annotated[int, Field(ge=1)]
Seed = Annotated[int, Field(ge=0, lt=2**32)]

_UNITS = {"s": "s", "ms": "ms", "hz": "Hz", "g": "g", "g2": "g²", "deg": "°", "hpa": "hPa"}
_LENIENT = ConfigDict(arbitrary_types_allowed=True, coerce_numbers_to_str=True)


@cache
def _checks(target: Callable[..., Any]) -> dict[str, tuple[Any, TypeAdapter[Any]]]:
    try:
        hints = get_type_hints(target, include_extras=True)
    except NameError:  # a plug-in whose annotations name types that it does not import
        return {}
    taken = inspect.signature(target).parameters
    # Inside a tuple, since pydantic takes no config for a bare dataclass.
    wrapped: dict[str, Any] = {name: tuple.__class_getitem__(hints[name]) for name in hints if name in taken}
    return {name: (hints[name], TypeAdapter(hint, config=_LENIENT)) for name, hint in wrapped.items()}


def checked(target: Callable[..., Any], values: Mapping[str, Any], prefix: str) -> dict[str, Any]:
    """The values as the types that a function or dataclass declares for them."""
    result = dict(values)
    for name, (_, adapter) in _checks(target).items():
        if name not in values:
            continue
        try:
            (result[name],) = adapter.validate_python((values[name],))
        except ValidationError as error:
            choices = choices_of(target, name)
            advice = suggest(values[name], choices) if choices else f"{error.errors()[0]['msg']}."
            key = f"{prefix}.{name}".lstrip(".")
            raise InputError(f"{key}={values[name]!r} is not valid. {advice}") from None
    return result


def choices_of(target: Callable[..., Any], name: str) -> list[Any]:
    """The words that a parameter may be, if it lists them."""
    hint = _checks(target).get(name, (None,))[0]
    return [choice for own in (hint, *get_args(hint)) if get_origin(own) is Literal for choice in get_args(own)]


def unit_of(name: str) -> str:
    """The unit that the end of a parameter's name gives, or nothing."""
    return _UNITS.get(name.rpartition("_")[2], "") if "_" in name else ""


def in_words(name: str) -> str:
    """A parameter's name as an axis shows it: "window (s)" for window_s."""
    unit = unit_of(name)
    return f"{name.rpartition('_')[0].replace('_', ' ')} ({unit})" if unit else name.replace("_", " ")
