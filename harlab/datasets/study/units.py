"""Step 4: every sensor in harlab's unit: g, rad/s, µT or hPa."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from harlab.datasets.formats.text.names import Meaning
from harlab.datasets.study import unit_guessing
from harlab.datasets.study.clock import TimedSheet
from harlab.datasets.study.columns import Sheet
from harlab.datasets.study.log import Log
from harlab.datasets.study.options import StudyOptions
from harlab.datasets.study.unit_guessing import UnknownUnit


@dataclass(eq=False)
class Take(TimedSheet):
    """A timed sheet in harlab's units, unless it has a `fault`. Another file of its recording may make up for that."""

    fault: UnknownUnit | None = None


def convert_units(
    timed: Sequence[TimedSheet], options: StudyOptions, log: Log, usual: Mapping[str, str] | None = None
) -> list[Take]:
    """The samples are converted in place. `usual` holds a format's own unit of each kind."""
    takes = []
    for _, of_one_file in groupby(timed, key=lambda one: one.sheet.file):
        own, fault = list(of_one_file), None
        try:
            factors = unit_factors([one.sheet for one in own], options, log, usual)
        except UnknownUnit as error:
            factors, fault = {}, error
        for one in own:
            for meaning, factor in factors.items():
                if factor != 1:
                    one.sheet.values[meaning] *= factor
            takes.append(Take(one.sheet, one.times_s, one.unit_s, fault))
    return takes


def unit_factors(
    sheets: Sequence[Sheet], options: StudyOptions, log: Log, usual: Mapping[str, str] | None = None
) -> dict[Meaning, float]:
    """What brings each sensor of like sheets to harlab's unit. Acceleration without gravity borrows a neighbour's."""
    file, found, factors = sheets[0].file, dict(usual or {}), {}
    notes: list[str] = []
    for meaning in sorted(sheets[0].values, key=lambda meaning: meaning.linear):
        kind = "acc" if meaning.kind == "gravity" else str(meaning.kind)
        values = np.concatenate([s.values[meaning] for s in sheets]) if sheets[1:] else sheets[0].values[meaning]
        whole = values[~np.isnan(values).any(axis=1)] if np.isnan(values).any() else values
        if len(whole):
            stated = getattr(options, f"{kind}_unit") or meaning.unit
            found[kind], reason = unit_guessing.unit_of(whole, kind, stated, file.where, notes, found.get(kind))
            factors[meaning] = unit_guessing.factor(whole, kind, found[kind])
            log.decided("units", file.path, f"{meaning.kind} is in {found[kind]}", reason, f"{kind}_unit")
    for sheet in sheets:
        sheet.notes += notes
    return factors
