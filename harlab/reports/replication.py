"""Running a paper's sweeps, and what its module in `experiments/` uses to turn them into tables."""

import io
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from harlab.errors import MissingData, counted
from harlab.evaluation.statistics import MIN_SUBJECTS, estimate
from harlab.reports.results import Results
from harlab.reports.section import Picture, Section
from harlab.reports.table import Table
from harlab.runner.config.plan import Plan, plan
from harlab.runner.store import Run
from harlab.runner.sweep import Observer, Sweep

PAPERS = ("response_time", "kinematic", "ameva", "combined_activity", "labeling")


@dataclass(frozen=True)
class Claim:
    """That the mean over subjects of some quantity lies in a range."""

    text: str
    quantity: str
    per_subject: pd.Series
    evidence: Sequence[Results]
    at_least: float = -np.inf
    at_most: float = np.inf

    def row(self) -> dict[str, Any]:
        found = estimate(self.per_subject)
        runs = Results(self.evidence[0].store, [run for results in self.evidence for run in results.runs[:1]])
        digits = 0 if "(ms)" in self.quantity else 3
        limits = [
            f"{word} {limit:g}"
            for word, limit in (("above", self.at_least), ("below", self.at_most))
            if np.isfinite(limit)
        ]
        return {
            "claim": self.text,
            "data": self.evidence[0].data,
            "verdict": found.verdict(self.at_least, self.at_most),
            "test": f"{self.quantity}, {' and '.join(limits)}",
            "mean": runs.cell(found.mean, digits=digits),
            "95 % from": runs.cell(found.low, digits=digits),
            "to": runs.cell(found.high, digits=digits),
            "people": found.subjects,
        }


class Replication:
    """A paper's printed tables, and the runs of its named grids."""

    def __init__(self, paper: str, grids: Mapping[str, Results], everything: Results) -> None:
        self.paper, self.grids, self.everything = paper, grids, everything

    def __getitem__(self, grid: str) -> Results:
        return self.grids.get(grid) or Results(self.everything.store, [])

    def printed(self, table: str) -> list[dict[str, str]]:
        """The rows as text, with the digits that the paper has."""
        data = files("harlab.experiments").joinpath(self.paper, f"{table}.csv").read_bytes()
        return pd.read_csv(io.BytesIO(data), dtype=str, keep_default_na=False).to_dict("records")

    def datasets(self, grid: str) -> Iterator[Results]:
        return (results for _, results in self[grid].each("dataset"))


def without_missing_data(planned: Plan) -> tuple[Plan, list[str]]:
    """The jobs whose data is here, and a sentence for each data set that is not."""
    missing: dict[str, str] = {}
    kept: dict[int, int] = {}  # each job's new number
    for number, job in enumerate(planned.jobs):
        try:
            job.source().require()
            kept[number] = len(kept)
        except MissingData as error:
            missing[job.names["dataset"]] = f"Left out: {job.names['dataset']}. {error}"
    grids = {name: [kept[n] for n in numbers if n in kept] for name, numbers in planned.grids.items()}
    return replace(planned, jobs=[planned.jobs[number] for number in kept], grids=grids), list(missing.values())


def run_available(
    overrides: Sequence[str], config_dir: str | Path | None, observer: Observer
) -> tuple[Plan, Results, list[Run], list[str]]:
    """Run what can be run. A data set that the person named must be there."""
    planned = plan(overrides, config_dir)
    notes: list[str] = []
    if not any(override.startswith("dataset=") for override in overrides):
        planned, notes = without_missing_data(planned)
    for note in notes:
        observer.warn(note)
    sweep = Sweep(planned, observer)
    runs = sweep.run()
    unfinished = (
        f"{r.params['method']} on {r.params['dataset']} {r.status}: {r.reason}" for r in runs if r.status != "finished"
    )
    return planned, Results(sweep.store, runs), runs, [*notes, *dict.fromkeys(unfinished)]


def reproduce(
    paper: str, overrides: Sequence[str], config_dir: str | Path | None, observer: Observer
) -> tuple[Section, list[Run], Path]:
    """Run a paper's sweeps and write its tables. Gives them, the runs, and the folder."""
    planned, results, runs, notes = run_available([f"experiment={paper}", *overrides], config_dir, observer)
    grids = {name: Results(results.store, [runs[n] for n in numbers]) for name, numbers in planned.grids.items()}
    module = import_module(f"harlab.experiments.{paper}.tables")
    made = list(module.build(Replication(paper, grids, results)))
    claims = [item.row() for item in made if isinstance(item, Claim) and item.per_subject.notna().any()]
    note = f"Means over people, with bootstrap intervals. Fewer than {MIN_SUBJECTS} people cannot tell."
    intro = [module.CITATION, "The paper's own recordings are not available, so this is its protocol on other data."]
    tables = [Table("claims", "The paper's claims", claims, note)]
    tables += [item for item in made if isinstance(item, Table) and item.rows]
    means: dict[str, dict[str, float]] = {}
    for row in claims:
        means.setdefault(row["data"], {})[row["claim"]] = round(row["mean"].value, 4)
    pictures = [item for item in made if isinstance(item, Picture)]
    section = Section(paper, module.TITLE, [*intro, *notes], tables, pictures, means)
    return section, runs, section.write(planned.settings.output / "reports")


def print_claims(section: Section) -> None:
    """Print each claim with its verdict and its evidence."""
    claims = section.tables[0]
    print("\n".join(["", section.title, *section.intro, ""]))
    for row in claims.rows:
        interval = f" ({row['95 % from']} to {row['to']})" if str(row["to"]) else ""
        people = counted(row["people"], "person", "people")
        print(f"  {row['verdict']:<14} {row['claim']}")
        print(f"{'':17}{row['data']}, {people}: {row['mean']}{interval}; needs {row['test']}")
    print(f"\n{claims.note}")
