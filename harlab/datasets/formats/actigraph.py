"""What actfast leaves undone in an ActiGraph's file, after the maker's description (actigraph/GT3X-File-Format)."""

import io
import re
import struct
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress

import numpy as np

from harlab.recording import Array

_PACKED, _PLAIN, _PARAMETERS = 0x00, 0x1A, 0x15  # types of record. One of the first two holds a second of samples
_BYTES_PER_SAMPLE = {_PACKED: 4.5, _PLAIN: 6.0}
_SCALE = (0, 55)  # the parameter with the counts in 1 g


def completed(samples: dict[str, Array], data: bytes, info: Mapping[str, str]) -> dict[str, Array]:
    """actfast takes every device to count 256 in 1 g, and skips the records that the GT9X and later ones write."""
    older = info.get("Serial Number", "").startswith(("NEO", "CLE"))
    scale = float(info.get("Acceleration Scale", "341" if older else "256").replace(",", "."))
    if len(samples["acceleration"]):
        return samples | {"acceleration": samples["acceleration"] * np.float32(256 / scale)}
    log = zipfile.ZipFile(io.BytesIO(data)).read("log.bin")
    records = [record for record in _records(log) if record[1] == _PLAIN and len(record) > 10]
    counts = np.array([(len(record) - 9) // 6 for record in records], dtype=int)
    seconds = np.array([int.from_bytes(record[2:6], "little") for record in records], dtype=np.int64)
    within = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    content = b"".join(record[8 : 8 + 6 * count] for record, count in zip(records, counts, strict=True))
    return {
        "datetime": 10**9 * np.repeat(seconds, counts) + 10**9 * within // counts.max(initial=1),
        "acceleration": np.frombuffer(content, "<i2").reshape(-1, 3) / np.float32(scale),
    }


def whole_part(data: bytes) -> bytes:
    """An ActiGraph file is a zip. Cut off, it lacks its index, and mostly `info.txt`, which the log can replace."""
    if zipfile.is_zipfile(io.BytesIO(data)):
        return data
    members = dict(_members(data))
    records = list(_records(members.get("log.bin", b"")))
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("log.bin", b"".join(records))
        archive.writestr("info.txt", _info(records) + members.get("info.txt", b"").rpartition(b"\n")[0])
    return out.getvalue()


def _members(data: bytes) -> Iterator[tuple[str, bytes]]:
    for found in re.finditer(rb"(?s)PK\x03\x04.{26}(log\.bin|info\.txt)", data):
        packed, size, extra = struct.unpack_from("<8xH8xI6xH", data, found.start())
        content = data[found.end() + extra :][: size or None]
        with suppress(zlib.error):
            yield found[1].decode(), zlib.decompressobj(-15).decompress(content, 20 * len(data)) if packed else content


def _records(log: bytes) -> Iterator[bytes]:
    """A record is a mark, a type, a time, a size, its content and a checksum."""
    place = 0
    while (place := log.find(b"\x1e", place)) >= 0 and place + 8 <= len(log):
        end = place + 9 + int.from_bytes(log[place + 6 : place + 8], "little")
        if end > len(log):
            return
        yield log[place:end]
        place = end


def _info(records: list[bytes]) -> bytes:
    rates = Counter(round((len(r) - 9) / _BYTES_PER_SAMPLE[r[1]]) for r in records if r[1] in _BYTES_PER_SAMPLE)
    lines = [f"Sample Rate: {rate}\n" for rate, _ in rates.most_common(1)]
    for record in (record for record in records if record[1] == _PARAMETERS):
        for space, key, value in struct.iter_unpack("<HHI", record[8 : 8 + (len(record) - 9) // 8 * 8]):
            if (space, key) == _SCALE:  # a fraction of 23 bits, times a power of two
                lines.append(f"Acceleration Scale: {(value & 0xFFFFFF) / 2**23 * 2 ** (value >> 24)}\n")
    return "".join(lines).encode()
