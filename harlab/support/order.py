"""The order in which people expect names and values."""

import re
from typing import Any


def natural(text: str) -> list[tuple[int, str]]:
    """A key by which "cluster 2" sorts before "cluster 10"."""
    return [(int(part), part) if part.isdecimal() else (-1, part) for part in re.split(r"(\d+)", text)]


def by_value(value: Any) -> tuple[int, Any]:
    """A key for values of any type: numbers, rising, then texts, and None last."""
    return (0, value) if type(value) in (int, float) else (2, 0) if value is None else (1, natural(str(value)))
