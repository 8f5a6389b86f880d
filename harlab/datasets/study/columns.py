"""Step 2: each file's columns, read by their roles."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from harlab.datasets.formats.archives import Entry
from harlab.datasets.formats.text.dates import DAY_S
from harlab.datasets.formats.text.layout import Layout, NoTable
from harlab.datasets.formats.text.names import Meaning
from harlab.datasets.formats.text.table import Table, read_table
from harlab.datasets.study.column_roles import Plan, plan_columns
from harlab.datasets.study.log import Log
from harlab.datasets.study.options import StudyOptions
from harlab.errors import InputError
from harlab.recording import ACTIVITY, GESTURE, Array
from harlab.tracks import runs


@dataclass(eq=False)
class Sheet:
    """What one file holds of one person, still in the file's own units and order."""

    file: Entry
    layout: Layout
    plan: Plan
    person: str | None  # as a column names them
    stamps: Array  # the time column, or else the number of each row
    lines: Array  # each row's line in the file
    values: dict[Meaning, Array]
    labels: dict[str, pd.Categorical]  # by track
    notes: list[str]


def read_columns(files: Sequence[Entry], options: StudyOptions, log: Log) -> list[Sheet]:
    """A file that holds no table of samples is passed over."""
    sheets: list[Sheet] = []
    for file in files:
        try:
            sheets += _sheets_of(file, options, log)
        except NoTable as error:
            log.passed_over.append(error)
    return sheets


def _sheets_of(file: Entry, options: StudyOptions, log: Log) -> Iterator[Sheet]:
    plans: list[Plan] = []

    def choose(layout: Layout) -> tuple[list[int], list[int]]:
        plans.append(plan := plan_columns(layout, file.where, file.path.name, options))
        return [*plan.time, *plan.values], list(plan.texts.values())

    table, plan = read_table(file, options, choose), plans[0]
    _log_roles(file, table.layout, plan, options, log)
    if "source" in plan.texts:
        refuse_mixed_rows(table.columns[plan.texts["source"]], table.layout, plan, file.where)
    stamps = table.columns.pop(plan.time[0]) if plan.time else np.arange(len(table.lines), dtype=float)
    if len(plan.time) > 1:  # a day and a clock
        stamps += table.columns[plan.time[1]] % DAY_S
    values = {meaning: _as_samples([table.columns.pop(i) for i in group]) for meaning, group in plan.sensors.items()}
    for person, rows in _by_subject(table, plan):
        own = {meaning: array[rows] for meaning, array in values.items()}
        labels = {key: table.columns[i][rows] for key, i in plan.texts.items() if key in (ACTIVITY, GESTURE)}
        yield Sheet(file, table.layout, plan, person, stamps[rows], table.lines[rows], own, labels, list(table.notes))


def _log_roles(file: Entry, layout: Layout, plan: Plan, options: StudyOptions, log: Log) -> None:
    guessed = "by the header" if any(layout.names) else "by the order, as there is no header"
    roles = [("the clock", plan.time, "time_column")]
    roles += [(str(meaning.kind), columns, "columns") for meaning, columns in plan.sensors.items()]
    for role, name, key in ((ACTIVITY, "the label", "label_column"), ("subject", "the person", "subject_column")):
        roles.append((name, [plan.texts[role]] if role in plan.texts else [], key))
    for name, columns, key in roles:
        if columns:
            shown = ", ".join(f'"{layout.names[i]}"' if layout.names[i] else f"column {i + 1}" for i in columns)
            log.decided(
                "columns", file.path, f"{name} is {shown}", "as given" if getattr(options, key) else guessed, key
            )


def refuse_mixed_rows(sources: pd.Categorical, layout: Layout, plan: Plan, where: str) -> None:
    """Rows of several sensors in turn would read as one sensor at twice the rate."""
    if len(runs(sources.codes)[0]) > len(sources) / 50 + 2:
        raise InputError(
            f'{where}: by its column "{layout.names[plan.texts["source"]]}", its rows come from several '
            f"sensors in turn ({', '.join(sources.categories[:4])}). Save each as a file of its own, "
            "such as wrist_acc.csv and ankle_acc.csv."
        )


def _as_samples(columns: list[Array]) -> Array:
    """Side by side as float32, in blocks that stay in the processor's cache."""
    samples = np.empty((len(columns[0]), len(columns)), dtype=np.float32)
    for rows in (slice(first, first + 2**15) for first in range(0, len(samples), 2**15)):
        for axis, column in enumerate(columns):
            samples[rows, axis] = column[rows].clip(-1e30, 1e30)
    return samples


def _by_subject(table: Table, plan: Plan) -> list[tuple[str | None, Any]]:
    if "subject" not in plan.texts:
        return [(None, slice(None))]
    column = table.columns[plan.texts["subject"]]
    if "" in column.categories and (empty := np.flatnonzero(column == "")).size:
        raise InputError(f"{table.where}, line {table.lines[empty[0]]}: its subject is empty. Fill it in.")
    return [(str(column.categories[code]), np.flatnonzero(column.codes == code)) for code in np.unique(column.codes)]
