"""What the lines above a table state: the rate, the start, the zone, the phone, and what codes stand for."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import tzinfo

from harlab.datasets.formats.text import names
from harlab.datasets.formats.text.dates import Stamp, read_stamp
from harlab.errors import InputError
from harlab.support.wall_clock import zone_named

_START = r"(?:\w+[ _])?(?:started|start|begin)[ _]?(?:date[ _/]?time|timestamp|date|time|at)?"


def stated(banner: Sequence[str], key: str) -> list[str]:
    """The values in the lines that read "key: value", or the like. `key` is a regular expression."""
    line = re.compile(rf"(?i)\W*(?:{key})\s*(?:\([^)]*\))?[\s:=,;\"]+(.*?)[\s,;\"]*")
    return [found[1] for text in banner if (found := line.fullmatch(text)) and found[1]]


def stated_rate(banner: Sequence[str], file_name: str = "") -> float | None:
    """The rate in Hz that a line above the header, or the file's name, gives."""
    patterns = (r"(?i)(\d+(?:[.,]\d+)?)\s*hz", r"(?i)(?:sampl\w*[ _]?rate|frequency|\bfs)\D{0,12}(\d+(?:\.\d+)?)")
    for interval in stated(banner, r"(?:sampl\w*[ _])?interval_ms"):
        if re.fullmatch(r"[1-9]\d*(\.\d+)?", interval):
            return 1000 / float(interval)
    found = (re.search(pattern, text) for text in (*banner, file_name) for pattern in patterns)
    return next((rate for match in found if match and (rate := float(match.group(1).replace(",", ".")))), None)


def stated_start(banner: Sequence[str]) -> Stamp | None:
    """When the recording began. The date and the time may have a line each. Unix time comes as a stamp in UTC."""
    for key in (f"{_START}|date|datum", "date|datum|time|zeit"):
        values = stated(banner, key)
        if unix := next((value for value in values if re.fullmatch(r"1\d{9}(\.\d*)?|1\d{12}", value)), None):
            return Stamp("1970-01-01", float(unix) / (1000 if float(unix) > 1e11 else 1), 0)
        stamps = [(":" in value, stamp) for value in values if (stamp := read_stamp(value))]
        if clock := next((stamp for timed, stamp in stamps if timed), None):
            day = clock.day or next((stamp.day for _, stamp in stamps if stamp.day), "")
            return Stamp(day, clock.time_of_day_s, clock.offset_s)
    return None


def stated_zone(banner: Sequence[str]) -> tzinfo | None:
    """The time zone, if a line names one that is known."""
    for value in stated(banner, r"(?:\w+ )?time[ _]?zone"):
        with suppress(InputError):
            return zone_named(value)
    return None


def legend(banner: Sequence[str], code: str) -> list[list[str]]:
    """The words of each line that explains a code, such as "Gyroscope = 1" or "2; WAIST; SensorTag"."""
    cells = ([cell.strip() for cell in re.split(r"[;,\t=]|: ", line.lstrip("#%/ "))] for line in banner)
    return [names.words_of(" ".join(row)) for row in cells if code in row and len(row) > 1]
