"""A text file of any length, as blocks of whole lines in UTF-8."""

import codecs
from collections.abc import Iterator

from harlab.datasets.formats.archives import Entry
from harlab.datasets.formats.text.decode import marked_encoding, to_utf8
from harlab.errors import InputError

BLOCK_BYTES = 2**24


def blocks_of(entry: Entry, encoding: str | None, notes: list[str]) -> Iterator[tuple[bytes, bool]]:
    """Each block, and whether it is the last."""
    rest, held = b"", b""
    for data in _narrow(entry, encoding):
        data = rest + data
        cut = data.rfind(b"\n") + 1 or data.rfind(b"\r", 0, -1) + 1
        if len(data) - cut > 2 * BLOCK_BYTES:
            raise InputError(f"{entry.where}: a line is longer than {BLOCK_BYTES >> 19} MB. Write one sample a line.")
        if held and cut:
            yield _decoded(held, entry, encoding, notes), False
        held, rest = data[:cut] or held, data[cut:]
    yield _decoded(held + rest, entry, encoding, notes), True


def _narrow(entry: Entry, encoding: str | None) -> Iterator[bytes]:
    """In UTF-16 and UTF-32 a line end is not one byte, so they become UTF-8 before they are cut."""
    decoder = None
    for index, data in enumerate(entry.chunks(BLOCK_BYTES)):
        if not index and _is_wide(wide := encoding or marked_encoding(data)):
            decoder = codecs.getincrementaldecoder(str(wide))(errors="replace")
        yield decoder.decode(data).encode() if decoder else data


def _is_wide(encoding: str | None) -> bool:
    return str(encoding).lower().replace("_", "-").startswith(("utf-16", "utf-32", "utf16", "utf32"))


def _decoded(data: bytes, entry: Entry, encoding: str | None, notes: list[str]) -> bytes:
    text, said = to_utf8(data, entry.where, None if _is_wide(encoding) else encoding)
    notes += said
    return text
