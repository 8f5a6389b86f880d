"""The whole part of a device's file. Where nothing is missing, these give back the very bytes that they took."""

import re

_CWA_SECTOR = 512
_PAGE_DIGITS = 3600  # a GENEActiv page is 300 samples of 12 hexadecimal digits


def cwa(data: bytes) -> bytes:
    """An Axivity file is a row of sectors."""
    return data[: -(len(data) % _CWA_SECTOR)] if len(data) % _CWA_SECTOR else data


def geneactiv(data: bytes) -> bytes:
    """A GENEActiv file is a row of pages, and its header says how many."""
    last = data.rfind(b"Recorded Data")
    page = re.search(rb"[0-9A-Fa-f]{%d}" % _PAGE_DIGITS, data[last:])
    if page is None:
        return data[: max(last, 0)]
    promised = re.search(rb"Number of Pages:(\d+)", data[:10_000])
    more = data[last + page.end() :].strip() or (promised and int(promised[1]) > data.count(b"Recorded Data"))
    return data[: last + page.end()] + b"\r\n\r\n" if more else data
