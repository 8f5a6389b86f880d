"""Measure the model that ships, and write the tables of its card, docs/pretrained.md.

python -m harlab.experiments.pretrained.card results
"""

import re
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from harlab.experiments.marked_tables import with_tables
from harlab.experiments.pretrained.training import SOURCES, examples_of, trained_on

from harlab.recording import UNKNOWN
from harlab.reports.tables.marks import role_of_all
from harlab.reports.tables.table import Table
from harlab.results.settings import Results
from harlab.runner.config.plan import plan
from harlab.runner.sweep import Sweep

CARD = Path("docs", "pretrained.md")
OTHERS_OF_SELFBACK = ",".join(f"'{number:03}'" for number in range(7, 26) if number not in (14, 15, 17))
# Each data set with its positions. Of two that mirror each other, the right one is taken.
UNSEEN = {
    "dataset=hasc": "waist",
    "dataset=hapt": "waist",
    "dataset=actrectut_walk": "waist thigh wrist ankle",
    f"dataset=selfback dataset.subjects=[{OTHERS_OF_SELFBACK}]": "wrist",
    "dataset=motionsense": "thigh",
    "dataset=usc_had": "waist",
    "dataset=hugadb": "right_thigh right_leg right_foot",
    "dataset=umafall": "torso waist thigh wrist ankle",
    "dataset=weda_fall": "wrist",
}
LEFT_OUT = {
    "dataset=dsads": "torso right_arm right_leg",
    "dataset=selfback": "thigh wrist",
    **{f"dataset=fallalld dataset.device={device}": device for device in ("neck", "waist", "wrist")},
    "dataset=wisdm_watch": "wrist",
    "dataset=classyglass": "head",
}

Case = tuple[str, str, list[str]]  # a data set's name, a position, and the overrides that choose them
Row = dict[str, Any]


def _places(data: dict[str, str]) -> Iterator[Case]:
    for words, positions in data.items():
        for position in positions.split():
            yield words.split()[0].partition("=")[2], position, [*words.split(), f"dataset.positions=[{position}]"]


def _run(words: Sequence[str], output: Path) -> Results:
    sweep = Sweep(plan([*words, f"output='{output}'"]))
    return Results(sweep.store, sweep.run())


_examples_of = cache(examples_of)


def _without(name: str, output: Path) -> list[str]:
    """The overrides for a model that is trained in the same way, but never on this data set."""
    if not (path := output / "pretrained" / f"without_{name}.harlab").exists():
        trained_on([_examples_of(other) for other in SOURCES if other != name]).save(path)
    return ["method=saved_model", f"method.model='{path}'"]


def _scores(words: Sequence[str], output: Path) -> Row:
    live, offline = (_run([*words, f"smoothing={name}"], output) for name in ("default", "viterbi"))
    return {
        "people": len(live.per_subject("live_f1")),
        "classes": int((live.table("per_class").support > 0).sum()),
        "live F1": live.cell("live_f1", digits=2),
        "offline": offline.cell("live_f1", digits=2),
        "chance": live.cell("chance_live_f1", digits=2),
        "role": role_of_all(live.runs),
    }


def _scores_in_training(words: Sequence[str], output: Path) -> Row:
    """A run knows only what shaped `causal_net`. These sets shaped this model's design too."""
    return _scores(words, output) | {"role": "development"}


def _unknown(words: Sequence[str], output: Path) -> Row:
    """Nothing, if the data has only the model's own classes."""
    results = _run([*words, "method.score_unknown=true"], output)
    counts = (
        results.table("confusion_per_subject").groupby(["truth", "output_label"])["count"].sum().unstack().fillna(0)
    )
    if UNKNOWN not in counts.index:
        return {}
    of_others, of_own = counts.loc[UNKNOWN] / counts.loc[UNKNOWN].sum(), counts.drop(UNKNOWN).sum()
    return {
        "other activities": re.findall(rf"([^;]+) as {UNKNOWN}", results.runs[0].steps["labels"])[0].strip(),
        "called unknown": f"{of_others.get(UNKNOWN, 0):.0%}",
        "else mostly": f"{of_others.drop(UNKNOWN).idxmax()}, {of_others.drop(UNKNOWN).max():.0%}",
        "its own classes called unknown": f"{of_own.get(UNKNOWN, 0) / of_own.sum():.0%}",
    }


def measure(output: Path) -> Iterator[Table]:
    """Stored runs and models are not made again."""
    unseen = [(name, at, [*words, "method=pretrained"]) for name, at, words in _places(UNSEEN)]
    yield _table("unseen", _scores, unseen, output)
    left_out = [(name, at, [*words, *_without(name, output)]) for name, at, words in _places(LEFT_OUT)]
    yield _table("left_out", _scores_in_training, left_out, output)
    yield _table("unknown", _unknown, unseen + left_out, output)


def _table(name: str, row_of: Callable[[Sequence[str], Path], Row], cases: Sequence[Case], output: Path) -> Table:
    rows = [(data, at, row_of(words, output)) for data, at, words in cases]
    return Table(name, name, [{"data": data, "position": at, **row} for data, at, row in rows if row])


if __name__ == "__main__":
    for measured in measure(Path(sys.argv[1])):
        CARD.write_text(with_tables(CARD.read_text("utf-8"), [measured]), "utf-8")
