"""A claim, the evidence for it, and the verdict."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from harlab.evaluation.metrics.names import limits_of
from harlab.evaluation.statistics import UNLIMITED, Estimate, Limits, chosen_on_others, estimate
from harlab.results.settings import Cell, Results, ids_of

DEPENDS = "depends"


@dataclass(frozen=True)
class Evidence:
    """One value per person, and the runs that it comes from. Subtracting pairs the people."""

    per_subject: pd.Series
    run_ids: tuple[str, ...] = ()
    limits: Limits = UNLIMITED

    @classmethod
    def of(cls, runs: Results, metric: str) -> "Evidence":
        return cls(runs.per_subject(metric), runs.cell(metric).run_ids, limits_of(metric))

    @classmethod
    def tuned(cls, runs: Results, metric: str) -> "Evidence":
        """Each person's score under whichever setting among the runs is best for the other people."""
        scores = pd.DataFrame({number: setting.per_subject(metric) for number, setting in enumerate(runs.settings())})
        return cls(chosen_on_others(scores), ids_of(runs.runs), limits_of(metric))

    def __bool__(self) -> bool:
        return bool(self.per_subject.notna().any())

    def __sub__(self, other: "Evidence") -> "Evidence":
        return Evidence(
            self.per_subject - other.per_subject, self.run_ids + other.run_ids, self.limits.less(other.limits)
        )

    def estimate(self) -> Estimate:
        """The mean over people, with its interval."""
        return estimate(self.per_subject, self.limits)

    def cell(self, digits: int = 3) -> Cell:
        """The mean over people."""
        return Cell(float(self.per_subject.mean()), self.run_ids, digits)


@dataclass(frozen=True)
class Claim:
    """That the mean over people of some quantity lies in a range.

    Args:
        text: The claim.
        section: Where the paper makes it. Empty for a question of our own, which no author has to answer for.
        data: Runs on the data that it is judged on.
        quantity: What is measured.
        evidence: That quantity.
        at_least: The claim holds if the true mean is above this…
        at_most: …and below this.
        readings: The same quantity under other choices for what the paper leaves open, by their names.
    """

    text: str
    section: str
    data: Results
    quantity: str
    evidence: Evidence
    at_least: float = -np.inf
    at_most: float = np.inf
    readings: Mapping[str, Evidence] = field(default_factory=dict)

    def verdict(self) -> tuple[str, str]:
        """The verdict, and what it turns on. It stands only if every reading that was tried leads to it."""
        ours = self.evidence.estimate().verdict(self.at_least, self.at_most)
        others: dict[str, list[str]] = {}
        for name, evidence in self.readings.items():
            if evidence and (found := evidence.estimate().verdict(self.at_least, self.at_most)) != ours:
                others.setdefault(found, []).append(name)
        if not others:
            return ours, ""
        return DEPENDS, "; ".join(
            [f"here: {ours}", *(f"{', '.join(names)}: {found}" for found, names in others.items())]
        )

    def row(self, kind: str) -> dict[str, Any]:
        """`kind` says how like the paper's its data is."""
        found, (verdict, turns_on) = self.evidence.estimate(), self.verdict()
        limits = (("above", self.at_least), ("below", self.at_most))
        figures = {"mean": found.mean, "95 % from": found.low, "to": found.high}
        return {
            "claim": self.text,
            **({"section": self.section} if self.section else {}),
            "data": self.data.data,
            **({"kind": kind} if self.section else {}),
            "verdict": verdict,
            "test": f"{self.quantity}, {' and '.join(f'{word} {x:g}' for word, x in limits if np.isfinite(x))}",
            **{
                name: Cell(x, self.evidence.run_ids, 0 if "(ms)" in self.quantity else 3) for name, x in figures.items()
            },
            "people": found.subjects,
            "turns on": turns_on,
        }
