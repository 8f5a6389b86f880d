"""A remembered order of activities, as people write it down."""

import re
from pathlib import Path

from harlab.datasets.formats.spelling import spelt
from harlab.datasets.formats.text.decode import to_text
from harlab.errors import InputError

_SEPARATOR = re.compile(r"\s*(?:-+>|=+>|[,;>→⇒➡➔、，；\t\r\n])+\s*")
_BULLET = re.compile(r"(?m)^\s*(?:\d+[.)]|[-*•])\s+")


def read_sequence(given: str) -> tuple[str, ...]:
    """From the text itself or from the file that it names: with commas, arrows, or one activity a line."""
    looks_like_path = not _SEPARATOR.search(given) and len(given) < 1024
    if looks_like_path and Path(given).is_file():
        given = to_text(Path(given).read_bytes(), given)
    elif looks_like_path and re.search(r"\.(txt|csv)$|/", given):
        raise InputError(f"--sequence {given}: no such file.")
    text = _BULLET.sub("", re.sub(r"(?m)^\s*#.*$", "", given))
    # Quotes keep a name with a comma in it whole.
    pieces = re.split(r'"([^"]*)"', text)
    names = [name for i, piece in enumerate(pieces) for name in ([piece] if i % 2 else _SEPARATOR.split(piece))]
    sequence = tuple(label for name in names if (label := spelt(name.strip(" .。"))))
    if not sequence:
        raise InputError('--sequence names no activity. Write them in order, as in "sit, walk, stairs, sit".')
    if len(sequence) == 1 and len(sequence[0].split()) > 2:
        raise InputError(f'--sequence: "{sequence[0][:60]}" would be one activity. Put commas between them.')
    return sequence
