"""The order in which people expect names and values."""

import re
from typing import Any


def natural(text: object) -> list[tuple[int, str]]:
    """A key by which p2 sorts before p10. It fixes the order of a study's files, and so its fingerprint."""
    return [(int(number or 0), word) for number, word in re.findall(r"(\d*)(\D*)", str(text))]


def by_value(value: Any) -> tuple[int, Any]:
    """A key for values of any type: numbers, rising, then texts, and None last."""
    return (0, value) if type(value) in (int, float) else (2, 0) if value is None else (1, natural(value))
