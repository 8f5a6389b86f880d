"""The benchmark's tables as the README and docs/results.md show them."""

import re
from collections.abc import Sequence
from dataclasses import replace

from harlab.experiments.leaderboard import published

from harlab.benchmark.definition import CONFIRMATION, DEVELOPMENT, SIMULATED, chosen_tasks, entrants, version
from harlab.benchmark.scores import Score, read_scores
from harlab.reports.benchmark import leaderboard, unscored
from harlab.reports.tables.pivot import MEAN_RANK
from harlab.reports.tables.table import Table

SHOWN = (
    *(f"{name}_{part}" for name in ("overview", "live", "gestures") for part in (CONFIRMATION, DEVELOPMENT)),
    "methods",
)
_HEADLINE = re.compile(r"(?s)(<!-- benchmark -->\n).*?(<!-- end -->)")
_PUBLISHED = """## Beside published figures

Two other benchmarks, on their own ground. `python -m harlab.experiments.leaderboard.published` runs them.
A method sees each test window alone, so `ensemble` has no use of its memory or its smoothing.

{table}
- **WHAR** (the WHAR Arena, arXiv:2606.13194): all 45 channels, windows of 3 s every 1.5 s, leave-one-subject-out.
- **HARBench** (github.com/litchi7777/harbench): the five accelerometers, windows of 5 s, and four folds that each
  train on four people. Its 0.878 is of a network that was pretrained on 14 other data sets.

These differences remain:

- **In both**, only the first 30 of each activity's 60 segments are read here. Like theirs, these runs keep what
  harlab's reader takes out, since it flatters: two activities that DSADS has under two people, and the magnetic
  field's strength.
- **WHAR's forest** has their features and settings, from scikit-learn alone.
- **WHAR's TinyHAR** has 32 filters and a GRU, where ours has the paper's 20 and an LSTM. It stops by windows of its
  training people, and ours by other people. Its batches have 64 windows, and ours 32.
- **HARBench** resamples to 30 Hz. Its two validation people are not used here. Its networks were not run: the ResNet
  has 22 million weights, and the others need their pretraining. WHAR's forest stands in as a peer.
"""


def _tables(scores: Sequence[Score]) -> dict[str, Table]:
    return {table.name: table for table in leaderboard([s for s in scores if s.task.part != SIMULATED]).tables}


def sections() -> dict[str, str]:
    """Those of docs/results.md, by name."""
    tables = _tables(read_scores())
    lacking = [f"{note}\n" for note in unscored(read_scores(), chosen_tasks([], [], development=False))]
    intro = (
        f"## Leaderboard\n\nThis is version {version()} of [the benchmark](benchmark.md), on real recordings unless "
        "marked. `harlab benchmark --out FOLDER` writes all tracks, with their paired tests.\n"
    )
    return {
        "benchmark": "\n".join([intro, *lacking, *(tables[name].markdown() for name in SHOWN if name in tables)]),
        "published": _PUBLISHED.format(table=published.table().markdown()),
    }


def with_headline(readme: str) -> str:
    """The README, with the live track on confirmation data between its marks. The papers' methods are left out."""
    table = _tables([score for score in read_scores() if entrants()[score.method].kind != "paper"])[
        f"live_{CONFIRMATION}"
    ]
    rows = [{column: cell for column, cell in row.items() if column != MEAN_RANK} for row in table.rows]
    text = replace(table, rows=rows, note="").markdown().partition("\n\n")[2]
    return _HEADLINE.sub(lambda found: f"{found[1]}\n{text}\n{found[2]}", readme)
