"""A newcomer's scores. A method of harlab's is run, and another program's are found among the stored runs."""

from collections.abc import Sequence
from typing import cast

from harlab.benchmark.definition import Task, values_in
from harlab.benchmark.running import Bench
from harlab.benchmark.scores import Score
from harlab.errors import InputError, suggest
from harlab.recording import Dataset
from harlab.runner.config.compose import Composer
from harlab.runner.config.outside import OUTSIDE
from harlab.runner.store import Run, Store
from harlab.runner.store.maintenance import is_new


def scores_of(bench: Bench, methods: Sequence[str], options: Sequence[str], tasks: Sequence[Task]) -> list[Score]:
    """On those of the `tasks` that can be had here. A name that no config has may be another program's."""
    configs = Composer(bench.config_dir).options("method")
    names = [
        OUTSIDE + name if name not in configs and OUTSIDE + name in _outside_names(bench) else name for name in methods
    ]
    if (outside := [name for name in names if name.startswith(OUTSIDE)]) and options:
        raise InputError(f"{options[0]} does not apply to {outside[0]}: its file holds the decisions.")
    scores = [score for name in outside for score in _outside_scores(bench, name, tasks)]
    trials = [trial for name in names if name not in outside for trial in bench.trials(name, options, tasks)]
    return scores + (bench.scores(trials) if trials else [])


def _outside_names(bench: Bench) -> set[str]:
    settings = bench.empty_plan.settings
    runs = [] if is_new(settings.output, settings.tracking) else Store(settings.output, settings.tracking).runs()
    return {run.params["method"] for run in runs if run.is_outside}


def _outside_scores(bench: Bench, name: str, tasks: Sequence[Task]) -> list[Score]:
    """For each task, the run that was last scored on its very data. Raises InputError if there is none at all."""
    if name not in (names := _outside_names(bench)):
        advice = (
            suggest(name, names) if names else f'"harlab score FILE.csv --name {name.removeprefix(OUTSIDE)}" makes one.'
        )
        raise InputError(f"{bench.empty_plan.settings.output} holds no run of {name}. {advice}")
    store = Store(bench.empty_plan.settings.output, bench.empty_plan.settings.tracking)
    by_id = {run.run_id: run for run in store.runs() if run.params["method"] == name and run.status == "finished"}
    runs = [by_id[i] for i in (*(i for _, ids in store.sweeps() for i in ids), *reversed(by_id)) if i in by_id]
    scores = []
    for task in (task for task in tasks if any(_could_be(run, task) for run in runs) and bench.data(task)):
        on_its_data = {run.run_id for run in store.finished(data=cast(Dataset, bench.data(task)).fingerprint).values()}
        if run := next((run for run in runs if run.run_id in on_its_data and _could_be(run, task)), None):
            scores.append(Score.of(task, name, f"{task.data} method={name}", run, store, "not known"))
            bench.notes[f"{name} on {task} is the run {str(run.run_id)[:8]}, of {run.params['method.file']}."] = None
        else:
            bench.leave_out(f"{name} on {task}", f"It was scored on other data. Use: harlab score FILE.csv {task.data}")
    if not scores and not bench.left_out():
        found = dict.fromkeys(f"{run.dataset_name} ({'offline' if run.offline else 'live'})" for run in runs)
        bench.leave_out(name, f"It has runs only on {', '.join(found)}. A file is live if it has the column emitted_s.")
    return scores


def _could_be(run: Run, task: Task) -> bool:
    """harlab cannot limit another program's labels or turn its sensors, and it gives no gestures beside activities."""
    values = values_in(task.data.split())
    is_plain = task.track.is_offline or not task.track.config
    same = all(str(run.params.get(key)) == str(values.get(key)) for key in ("dataset", "protocol", "protocol.train_on"))
    return is_plain and same and run.offline == task.track.is_offline and task.track.metric in run.metrics
