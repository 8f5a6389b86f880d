"""The benchmark's tables as the README and the manual show them."""

from collections.abc import Sequence
from dataclasses import replace

from harlab.benchmark.definition import CONFIRMATION, DEVELOPMENT, SIMULATED, chosen_tasks, entrants
from harlab.benchmark.scores import Score, read_scores
from harlab.reports.benchmark.leaderboard import leaderboard, unscored
from harlab.reports.tables.pivot import MEAN_RANK
from harlab.reports.tables.table import Table

HEADLINE = f"live_{CONFIRMATION}"
_INTRO = "`harlab benchmark --out FOLDER` writes these tables. [The benchmark](../benchmark.md) explains them."


def _real() -> list[Score]:
    return [score for score in read_scores() if score.task.part != SIMULATED]


def _tables(scores: Sequence[Score], names: Sequence[str]) -> list[Table]:
    """Without their ranks."""
    return [
        replace(table, rows=[{column: row[column] for column in row if column != MEAN_RANK} for row in table.rows])
        for table in leaderboard(scores, only=names).tables
        if table.name in names
    ]


def full_page() -> str:
    """All tracks, with their paired tests and the methods' budgets."""
    notes = [_INTRO, *unscored(_real(), chosen_tasks([], [], development=False))]
    return leaderboard(_real(), notes=notes).markdown(level=1)


def for_results() -> list[Table]:
    return _tables(_real(), [f"overview_{CONFIRMATION}", HEADLINE, f"live_{DEVELOPMENT}"])


def for_readme() -> list[Table]:
    """The papers' methods are left out."""
    return _tables([score for score in _real() if entrants()[score.method].kind != "paper"], [HEADLINE])
