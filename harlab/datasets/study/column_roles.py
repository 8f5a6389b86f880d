"""What one table's header says: which column is the time, which a sensor, and which a label."""

import re
from dataclasses import dataclass, field, replace

from harlab.datasets.formats.text import names
from harlab.datasets.formats.text.layout import Layout, NoTable
from harlab.datasets.formats.text.names import Meaning
from harlab.datasets.study import unit_guessing as units
from harlab.datasets.study.options import Column, StudyOptions
from harlab.errors import InputError, suggest
from harlab.recording import ACTIVITY, GESTURE, UNITS


@dataclass
class Plan:
    """The columns of a table, by index."""

    sensors: dict[Meaning, list[int]]
    time: list[int] = field(default_factory=list)  # none, one, or a date and a clock
    texts: dict[str, int] = field(default_factory=dict)  # the subject's, and one per label track

    @property
    def values(self) -> list[int]:
        return [index for group in self.sensors.values() for index in group]


def column_index(layout: Layout, column: Column, option: str, where: str) -> int:
    """The index of a column that a person named, or numbered from 1, in an option."""
    if isinstance(column, int) and 1 <= column <= len(layout.names):
        return column - 1
    for index, name in enumerate(layout.names):
        if str(column).strip().casefold() in (name.casefold(), names.split_unit(name)[0].casefold()):
            return index
    advice = (
        suggest(str(column), layout.names) if any(layout.names) else f"Give a number from 1 to {len(layout.names)}."
    )
    raise InputError(f'{where}: it has no column "{column}" for dataset.{option}. {advice}')


def stated_rate(layout: Layout, file_name: str) -> float | None:
    """The rate in Hz that a line above the header, or the file's name, gives."""
    patterns = (r"(?i)(\d+(?:[.,]\d+)?)\s*hz", r"(?i)(?:sampl\w*[ _]?rate|frequency|\bfs)\D{0,12}(\d+(?:\.\d+)?)")
    found = (re.search(pattern, text) for text in (*layout.banner, file_name) for pattern in patterns)
    return next((rate for match in found if match and (rate := float(match.group(1).replace(",", ".")))), None)


def plan_columns(layout: Layout, where: str, file_name: str, options: StudyOptions) -> Plan:
    """Each column's role: as the options give it, or else by its name, or else by its place."""
    plan = Plan({})
    for key, role, given in (
        (ACTIVITY, "label", options.label_column),
        (GESTURE, "gesture", None),
        ("subject", "subject", options.subject_column),
        ("source", "source", None),
    ):
        found = [i for i, name in enumerate(layout.names) if names.has_role(name, role)]
        found.sort(key=lambda i: layout.kinds[i] != "text")
        if given not in (None, "none"):
            found = [column_index(layout, given or 0, f"{role}_column", where)]
        if found and given != "none":
            plan.texts[key] = found[0]
    free = [i for i, kind in enumerate(layout.kinds) if kind != "text" and i not in plan.texts.values()]
    plan.time = _time_columns(layout, free, where, options)
    in_name = names.meaning_of(file_name.rsplit(".", 1)[0] + "_")
    free = [i for i in free if i not in plan.time and layout.kinds[i] == "number"]
    if options.columns:
        plan.sensors = _given_sensors(layout, where, options.columns)
    elif any(layout.names):
        plan.sensors = _named_sensors(layout, free, in_name, where)
    else:
        plan.sensors = _unnamed_sensors(layout, free, in_name, where)
        words = [i for i, kind in enumerate(layout.kinds) if kind == "text" and i not in plan.texts.values()]
        if len(words) == 1 and options.label_column is None:
            plan.texts[ACTIVITY] = words[0]
    if not plan.time and not (options.rate_hz or stated_rate(layout, file_name)):
        listed = f' among "{", ".join(layout.names)}"' if any(layout.names) else ""
        raise InputError(
            f"{where}, line {max(layout.first_row, 1)}: no time column{listed}. "
            "Name it with dataset.time_column=… or give dataset.rate_hz=…."
        )
    return plan


def _time_columns(layout: Layout, free: list[int], where: str, options: StudyOptions) -> list[int]:
    if options.time_column == "none":
        return []
    if options.time_column is not None:
        return [column_index(layout, options.time_column, "time_column", where)]
    dates = [i for i in free if layout.kinds[i] == "date"]
    clock = dates[:2] if len(dates) > 1 and dates[1] == dates[0] + 1 and _is_day_only(layout, dates[0]) else dates[:1]
    if not any(layout.names):
        return clock or (free[:1] if len(free) == 2 or len(free) % 3 == 1 or (len(free) > 4 and len(free) % 3) else [])
    numbers = [i for i in free if layout.kinds[i] == "number" and names.is_time(layout.names[i])]
    numbers = [i for i in numbers if names.meaning_of(layout.names[i]).axis is None]
    # Files recorded together share the wall clock, and not the time since each one's start.
    numbers.sort(key=lambda i: bool(re.search("(?i)elapsed|since", layout.names[i])))
    return numbers[:1] or clock


def _is_day_only(layout: Layout, column: int) -> bool:
    return ":" not in layout.sample[column]


def _given_sensors(layout: Layout, where: str, columns: dict[str, list[Column]]) -> dict[Meaning, list[int]]:
    sensors = {}
    for key, chosen in columns.items():
        kind = key.rpartition("_")[2]
        if kind not in UNITS or len(chosen) != (1 if kind == "pressure" else 3):
            raise InputError(
                f"dataset.columns.{key}: give acc, gyro or mag (or the like of wrist_acc) three columns, "
                "or pressure one."
            )
        indices = [column_index(layout, column, f"columns.{key}", where) for column in chosen]
        unit = names.split_unit(layout.names[indices[0]])[1]
        sensors[Meaning(kind, None, key.rpartition("_")[0] or None, unit or None)] = indices
    return sensors


def _named_sensors(layout: Layout, free: list[int], in_name: Meaning, where: str) -> dict[Meaning, list[int]]:
    axes: dict[Meaning, dict[int, int]] = {}
    named = [
        i for i, name in enumerate(layout.names) if i in free or (name and names.meaning_of(name).axis is not None)
    ]
    for index in named:
        meaning = names.meaning_of(layout.names[index])
        words = set(names.words_of(names.split_unit(layout.names[index])[0]))
        bare = meaning.axis is not None and (words <= {"x", "y", "z", "axis", "value", "values"} or meaning.position)
        if meaning.kind is None and (bare or words <= {"value", "values"}):
            by_unit = units.kind_of_unit(meaning.unit or "")
            kind = in_name.kind or by_unit or ("acc" if bare else None)
            meaning = replace(meaning, kind=kind, linear=in_name.linear, uncalibrated=in_name.uncalibrated)
        if meaning.kind and not meaning.derived and (meaning.axis is None) == (meaning.kind == "pressure"):
            key = next((k for k in axes if replace(k, unit=None) == replace(meaning, axis=None, unit=None)), None)
            group = axes.setdefault(key or replace(meaning, axis=None), {})
            if group.setdefault(meaning.axis or 0, index) != index and meaning.kind != "pressure":
                raise InputError(
                    f'{where}: "{layout.names[group[meaning.axis or 0]]}" and "{layout.names[index]}" seem to be '
                    "the same channel. Choose with dataset.columns='{wrist_acc:[…,…,…],hip_acc:[…,…,…]}'."
                )
    for meaning, group in axes.items():
        if meaning.kind == "acc" and len(group) < 3:
            lacking = ", ".join("xyz"[axis] for axis in range(3) if axis not in group)
            raise InputError(f'{where}: the accelerometer has no {lacking} axis among "{", ".join(layout.names)}".')
    whole = {m: [g[a] for a in sorted(g)] for m, g in axes.items() if len(g) == 3 or m.kind == "pressure"}
    if not whole and any(names.has_role(name, "start") for name in layout.names):
        raise NoTable(f"{where}: it holds intervals. To use them as labels, name it as in walk1.labels.csv.")
    if not whole:
        raise NoTable(
            f'{where}, line {layout.first_row}: no sensor columns among "{", ".join(layout.names)}". '
            "Name them with dataset.columns='{acc:[…,…,…]}'."
        )
    return whole


def _unnamed_sensors(layout: Layout, free: list[int], in_name: Meaning, where: str) -> dict[Meaning, list[int]]:
    if in_name.kind == "pressure" and free:
        return {Meaning("pressure"): free[:1]}
    described = any(re.search(r"(?i)acceleromet.*x", line) for line in layout.banner)
    if len(free) == 3 or (len(free) > 3 and (described or in_name.kind)):
        return {Meaning(in_name.kind or "acc", linear=in_name.linear): free[:3]}
    raise (InputError if len(free) > 3 else NoTable)(
        f"{where}, line {layout.first_row + 1}: it has no header, and {len(free)} columns of numbers besides the "
        "time. Say which is which, counting from 1, as in dataset.columns='{acc:[2,3,4],gyro:[5,6,7]}'."
    )
