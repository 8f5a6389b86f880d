"""What time it was where a file was recorded, if the file says so in any way."""

from datetime import tzinfo

from harlab.datasets.formats.text.banner import stated_start, stated_zone
from harlab.datasets.formats.text.dates import Stamp, possible_midnights, read_stamp, stated_order
from harlab.datasets.study.columns import Sheet
from harlab.datasets.study.options import StudyOptions
from harlab.support.wall_clock import DAY_S, HOUR_S, QUARTER_S, Shifts, WallClock, has_date, offsets_of, zone_named

SERIAL_1970_S = 25_569 * DAY_S  # a spreadsheet counts its days from 1899
NO_ZONE = "its clock is in UTC, and the local time was taken to be that too. If it was not, set dataset.time_zone=…"
NO_ORDER = "its date was read with the day first. If the month is first, set dataset.date_order=mdy"


def wall_clock_of(sheet: Sheet, unit_s: float, first_s: float, options: StudyOptions) -> tuple[WallClock | None, str]:
    """The wall clock of a sheet whose own clock reads `first_s` at its first row, and where that comes from."""
    layout, calendar = sheet.layout, sheet.calendar
    zone = zone_named(options.time_zone) if options.time_zone else stated_zone(layout.banner)
    start, source = _start(sheet)
    start_s, doubt = _local_s(start, sheet, options) if start else (0.0, "")
    if calendar.offsets:
        return _of_unix_time(calendar.offsets, zone if options.time_zone else None, first_s), "its own stamps"
    if sheet.is_dated:
        if has_date(first_s):
            return _of_local_time(0, first_s, zone, NO_ORDER * calendar.unsure), "its own stamps"
        if calendar.period_s == DAY_S and first_s >= 60:  # else it counts from its start
            return _of_local_time(start_s // DAY_S * DAY_S, first_s, zone, doubt), "its own stamps"
    if unit_s == DAY_S:
        return _of_local_time(-SERIAL_1970_S, first_s, zone), "a spreadsheet's serial date"
    if 9.5e8 < first_s < 4e9:
        ahead_s = round((start_s - first_s) / QUARTER_S) * QUARTER_S
        beside = start and abs(ahead_s) <= 14 * HOUR_S and abs(start_s - first_s - ahead_s) < 60
        return _of_unix_time(((first_s, ahead_s if beside else 0),), zone, first_s), "Unix time"
    if start is None:
        return None, ""
    shift_s = start_s - (0 if source == "its banner" and 0 <= first_s < 60 else first_s)
    if start.offset_s is None:
        return _of_local_time(shift_s, first_s, zone, doubt), source
    to_utc_s = shift_s - start.offset_s
    unix = _of_unix_time(((0, start.offset_s),), zone, first_s + to_utc_s)
    return WallClock(_from_readings(unix.shifts, to_utc_s), to_utc_s, unix.doubt or doubt), source


def _start(sheet: Sheet) -> tuple[Stamp | None, str]:
    """From the first row of a column of dates, if the sheet begins there, or else from the banner."""
    layout = sheet.layout
    if sheet.plan.dates and sheet.lines[0] <= layout.first_row + 10:
        written = " ".join(cell for i in sheet.plan.dates for cell in layout.cells(i)[:1])
        if ":" in written and (stamp := read_stamp(written)) and not stamp.short:
            return stamp, f'its column "{layout.names[sheet.plan.dates[-1]]}"'
    return stated_start(layout.banner), "its banner"


def _local_s(stamp: Stamp, sheet: Sheet, options: StudyOptions) -> tuple[float, str]:
    order = options.date_order or stated_order(sheet.layout.banner)
    days = [one[stamp.day] for one in possible_midnights([stamp.day], order).values()] if stamp.day else []
    return (days or [0])[0] + stamp.seconds, NO_ORDER * (len(set(days)) > 1)


def _of_unix_time(offsets: Shifts, zone: tzinfo | None, first_s: float) -> WallClock:
    if zone:
        return WallClock(offsets_of(zone, first_s), 0.0)
    return WallClock(offsets, 0.0, "" if any(offset for _, offset in offsets) else NO_ZONE)


def _of_local_time(shift_s: float, first_s: float, zone: tzinfo | None, doubt: str = "") -> WallClock:
    """A clock that showed local time, less `shift_s`, at its start. It runs on evenly when the clocks change."""
    if zone is None or not has_date(first_s + shift_s):
        return WallClock(((first_s, shift_s),), None, doubt)
    offsets = offsets_of(zone, first_s + shift_s)
    to_utc_s = WallClock(offsets).readings(first_s + shift_s)[0] - first_s
    return WallClock(_from_readings(offsets, round(to_utc_s, 3)), round(to_utc_s, 3), doubt)


def _from_readings(offsets: Shifts, to_utc_s: float) -> Shifts:
    return tuple((unix_s - to_utc_s, offset_s + to_utc_s) for unix_s, offset_s in offsets)
