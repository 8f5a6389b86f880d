"""Tables for the terminal."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from harlab.errors import counted
from harlab.results.settings import Bold, labelled

if TYPE_CHECKING:
    from harlab.runner.store import Run

HEADINGS = {
    "accuracy": "accuracy",
    "f1": "F1",
    "live_recall": "live recall",
    "live_f1": "live F1",
    "response_time_mean_ms": "response (ms)",
    "failure_rate": "failure rate",
    "settled_time_mean_ms": "settled (ms)",
    "unsettled_rate": "never settled",
    "false_switches_per_min": "false sw./min",
    "warm_up_share": "warm-up share",
    "unscored_share": "unscored share",
    "change_f1": "change F1",
    "event_recall": "event recall",
    "event_precision": "event precision",
    "event_f1": "event F1",
    "event_delay_mean_ms": "delay (ms)",
    "false_events_per_hour": "false events/h",
    "labelled_share": "share labelled",
}
MOST_STEPS = 8  # that are printed of one kind
CAVEATS = {
    "simulated": "simulated: scores on made-up motion say nothing about real recordings.",
    "semi-synthetic": "semi-synthetic: real gestures blended into other real recordings.",
    "optimistic": "optimistic: test windows have neighbours in the training data. subject_out is the fair test.",
    "development": "development data: it shaped the method's defaults, so expect somewhat less on other data.",
    "offline": "offline: the smoothing looks ahead, so it has no response times, and is no rival of live methods.",
    "outside": "outside: another program made these decisions. harlab scored them, and cannot vouch for its training.",
    "adapted to the wearer": "adapted to the wearer: each model had a few labelled seconds of its test person.",
    "seen subjects": "seen subjects: each model was trained on the person whom it is tested on.",
}


def number(name: str, value: float | None) -> str:
    """A metric's value, with as many digits as suit its unit."""
    if value is None or value != value:
        return ""
    return (
        f"{value:.0f}"
        if name.endswith("_ms")
        else f"{value:.1f}"
        if name.endswith(("_min", "_hour"))
        else f"{value:.3f}"
    )


def print_table(
    headings: Sequence[str], rows: Iterable[Sequence[object]], title: str = "", text_columns: int = 1
) -> None:
    """Nothing is cut short: on a narrow terminal the lines wrap instead."""
    cells = [[Text(str(cell), "bold" * isinstance(cell, Bold)) for cell in row] for row in rows]
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, padding=(0, 0, 0, 1))
    for index, heading in enumerate(headings):
        widest = max((row[index].cell_len for row in cells), default=0)
        stacked = heading if len(heading) <= widest else "\n".join(heading.rsplit(" ", 1))
        table.add_column(Text(stacked), justify="left" if index < text_columns else "right", no_wrap=True)
    for row in cells:
        table.add_row(*row)
    console = Console(width=10_000, highlight=False)
    if title:
        console.print(Text(title, style="bold"))
    console.print(table)


def print_runs(
    runs: Sequence["Run"], output: Path | None, metrics: Sequence[str] = tuple(HEADINGS), among: Sequence["Run"] = ()
) -> None:
    """Print the runs' table, with its caveats below. A sweep names its `output`; stored runs show their ids instead.

    Its parameters are those that tell the runs apart, or the runs that they were picked `among`.
    """
    from harlab.runner.store.naming import Labels, conditions
    from harlab.runner.store.runs import varied

    facts = {
        "dataset": [labelled(run.dataset_name, run.origin) for run in runs],
        "method": [run.method_name for run in runs],
        "protocol": [labelled(run.params["protocol"], run.caveat) for run in runs],
        "role": [f"{run.role} data" if run.role != "unknown" else "role unknown" for run in runs],
        "folds": [counted(run.folds, "fold") if run.folds else "" for run in runs],
    }
    same = {name: values[0] for name, values in facts.items() if len(set(values)) == 1 and name != "method"}
    columns = {} if output else {"run id": [str(run.run_id)[:8] for run in runs]}
    columns |= {name: values for name, values in facts.items() if name not in same}
    labels = Labels(among or runs)
    keys = dict.fromkeys([*varied(among or runs), *conditions(runs)])
    for key in (key for key in keys if any(key in run.params for run in runs)):
        heading = key.removeprefix("method.").removesuffix("._target_")
        columns[heading] = [labels.value(key, run.params[key]) if key in run.params else "" for run in runs]
    texts = len(columns)
    for name in metrics:
        if any(name in run.metrics or name in run.costs for run in runs):
            columns[HEADINGS.get(name, name)] = [number(name, {**r.metrics, **r.costs}.get(name)) for r in runs]
    if set(statuses := ["cached" if run.cached and output else run.status for run in runs]) != {"finished"}:
        columns["status"] = statuses
    print_table(list(columns), zip(*columns.values(), strict=True), ", ".join(filter(None, same.values())), texts)
    print()
    extents = dict.fromkeys(f"{run.dataset_name}: {run.extent}" for run in runs if run.extent)
    for line in (*_step_lines(runs), *extents, *_chance_lines(runs), *guess_lines(runs), *warning_lines(runs)):
        print(line)
    for mark in dict.fromkeys(mark for run in runs for mark in run.marks if mark in CAVEATS):
        print(CAVEATS[mark])
    if output and any(run.run_id for run in runs):
        print(f'Results are in {output}. See them with "harlab runs", "harlab plot", "harlab report" or "harlab ui".')


def _step_lines(runs: Sequence["Run"]) -> list[str]:
    """Each step as it was applied. Where methods differ in one, each kind gets a line."""
    applied: dict[str, dict[str, dict[str, None]]] = defaultdict(lambda: defaultdict(dict))
    for run in runs:
        for step, text in run.steps.items():
            applied[step][text][run.params["method"]] = None
    everyone = {run.params["method"] for run in runs if run.steps}
    lines = []
    for step, found in applied.items():
        if any(set(methods) != everyone for methods in found.values()):
            lines += [f"{step} of {', '.join(methods)}: {text}" for text, methods in list(found.items())[:MOST_STEPS]]
            lines += [f"{step} of the others: see --json"] * (len(found) > MOST_STEPS)
        else:
            lines.append(f"{step}: {'; '.join(list(found)[:MOST_STEPS])}{'; …' * (len(found) > MOST_STEPS)}")
    return lines


def _chance_lines(runs: Sequence["Run"]) -> list[str]:
    first = {}
    for run in reversed([run for run in runs if "chance_f1" in run.metrics]):
        scores = (f"{HEADINGS[m]} {run.metrics[f'chance_{m}']:.3f}" for m in HEADINGS if f"chance_{m}" in run.metrics)
        first[run.dataset_name] = ", ".join(scores)
    return [f"chance on {name} (always the commonest label): {scores}" for name, scores in reversed(first.items())]


def guess_lines(runs: Sequence["Run"]) -> list[str]:
    """What was guessed in reading the runs' data."""
    return list(dict.fromkeys(f"{run.dataset_name}: {guess}" for run in runs for guess in run.guesses))


def warning_lines(runs: Sequence["Run"]) -> list[str]:
    """The runs' other warnings, by method and data set."""
    warned = [
        (f"warning: {run.params['method']} on {run.dataset_name}", "", warning)
        for run in runs
        if run.params["method"] != "majority" or len(runs) == 1
        for warning in run.warnings
        if warning not in run.guesses
    ]
    return folded(warned, "more run")


def folded(warned: Iterable[tuple[str, str, str]], noun: str) -> list[str]:
    """Each item says who is warned, where, and of what. One's warnings that differ only in numbers make one line."""
    alike = defaultdict(list)
    for who, where, warning in warned:
        alike[who, re.sub(r"[\d.,]", "", warning)].append(f"{who}{where}: {warning}")
    return [first + f" (and {counted(len(rest), noun)})" * bool(rest) for first, *rest in alike.values()]


def unfinished(runs: Sequence["Run"]) -> list[str]:
    """A line for each run that failed or was skipped, with the reason."""
    from harlab.runner.store.runs import varied

    keys = ["dataset", "method", "protocol", *varied(runs)]
    return [
        f"{run.status}: {' '.join(f'{key}={run.params[key]}' for key in keys if key in run.params)}: {run.reason}"
        for run in runs
        if run.status != "finished"
    ]
