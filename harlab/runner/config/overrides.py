"""Hydra's override grammar, read into axes of plain values."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Glob, QuotedString, RangeSweep
from hydra.errors import HydraException

from harlab.errors import InputError

_PATH_KEY = re.compile(r"output|.*[._]root|dataset\.protocol|tracking\.uri|parallel\.address")


@dataclass(frozen=True)
class Axis:
    """One key and the values that it takes. `adds` is Hydra's +key."""

    key: str
    values: Sequence[Any]
    adds: bool = False


@dataclass(frozen=True)
class _Steps(Sequence[Any]):
    """Like `range`, for floats too: without the stop value, and without 0.30000000000000004."""

    start: float
    step: float
    size: int

    def __len__(self) -> int:
        return self.size

    def __getitem__(self, index: Any) -> Any:
        if index >= self.size:
            raise IndexError(index)
        return round(self.start + index * self.step, 12)


def parse(override: str, options_of: Callable[[str], list[str]]) -> Axis:
    """One override. `options_of` lists a group's configs, for glob(…)."""
    key, equals, text = override.partition("=")
    if not equals and not key.startswith("~"):
        raise InputError(f'"{override}" is not an override. Write key=value, as in method=response_time.')
    if text.endswith(","):
        raise InputError(f"{override} ends in a comma. Write the values without spaces between them.")
    if _PATH_KEY.fullmatch(key.lstrip("+")) and text[:1] not in "'\"$" and text != "null":
        return Axis(key.lstrip("+"), [text] if Path(text).exists() else text.split(","), key[0] == "+")
    try:
        parsed = OverridesParser.create().parse_override(key + equals + _escape_foreign(text))
    except HydraException as error:
        cause = str(error).splitlines()[0]
        raise InputError(
            f"Cannot read the override {override}: {cause}. Put quotes around a value with signs in it."
        ) from None
    value: Any = parsed._value
    if parsed.is_delete():
        values: Sequence[Any] = [None]
    elif isinstance(value, RangeSweep):
        if not value.step or value.start is None or value.stop is None:
            raise InputError(f"{override}: a range needs a step other than 0.")
        values = _Steps(value.start, value.step, max(0, math.ceil(round((value.stop - value.start) / value.step, 9))))
    elif isinstance(value, Glob):
        values = value.filter(options_of(parsed.key_or_group))
    elif parsed.is_interval_sweep():
        raise InputError(f"{override}: an interval has no steps. Use range(start,stop,step).")
    else:
        values = [_plain(one) for one in (parsed.sweep_iterator() if parsed.is_sweep_override() else [value])]
    if not len(values):
        raise InputError(f"{override} gives no values.")
    return Axis(parsed.key_or_group, values, parsed.is_add() or parsed.is_force_add())


def _escape_foreign(text: str) -> str:
    """Hydra's grammar takes letters beyond ASCII only in quotes, so they pass through it as _U003042_."""
    return re.sub(r"[^\x00-\x7f]", lambda match: f"_U{ord(match.group()):06x}_", text)


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {_plain(key): _plain(item) for key, item in value.items()}
    value = value.text if isinstance(value, QuotedString) else value
    return re.sub(r"_U([0-9a-f]{6})_", lambda match: chr(int(match[1], 16)), value) if isinstance(value, str) else value
