"""A newcomer's scores. A method of harlab's is run, and another program's are found among the stored runs."""

from collections import defaultdict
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
    stored = _outside_runs(bench) if set(methods) - set(configs) else {}
    names = [OUTSIDE + name if name not in configs and OUTSIDE + name in stored else name for name in methods]
    if (outside := [name for name in names if name.startswith(OUTSIDE)]) and options:
        raise InputError(f"{options[0]} does not apply to {outside[0]}: its file holds the decisions.")
    for name in (name for name in outside if name not in stored):
        advice = f'"harlab score FILE.csv --name {name.removeprefix(OUTSIDE)}" makes one.'
        advice = suggest(name, stored) if stored else advice
        raise InputError(f"{bench.empty_plan.settings.output} holds no run of {name}. {advice}")
    scores = [score for name in outside for score in _outside_scores(bench, name, stored[name], tasks)]
    trials = [trial for name in names if name not in outside for trial in bench.trials(name, options, tasks)]
    return scores + (bench.scores(trials) if trials else [])


def _outside_runs(bench: Bench) -> dict[str, list[Run]]:
    """The finished runs of each other program, starting with the one that was scored last."""
    settings = bench.empty_plan.settings
    if is_new(settings.output, settings.tracking):
        return {}
    store, by_name = Store(settings.output, settings.tracking), defaultdict(list)
    by_id = {run.run_id: run for run in store.runs() if run.is_outside and run.status == "finished"}
    for run_id in dict.fromkeys([*(run_id for _, ids in store.sweeps() for run_id in ids), *reversed(by_id)]):
        if run := by_id.get(run_id):
            by_name[run.params["method"]].append(run)
    return dict(by_name)


def _outside_scores(bench: Bench, name: str, runs: Sequence[Run], tasks: Sequence[Task]) -> list[Score]:
    """For each task, the first of `runs` that is on its very data."""
    store, scores = Store(bench.empty_plan.settings.output, bench.empty_plan.settings.tracking), []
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
    """harlab cannot limit another program's labels or turn its sensors."""
    values = values_in(task.data.split())
    is_plain = task.track.is_offline or not task.track.config
    same = all(str(run.params.get(key)) == str(values.get(key)) for key in ("dataset", "protocol", "protocol.train_on"))
    return is_plain and same and run.offline == task.track.is_offline and task.track.metric in run.metrics
