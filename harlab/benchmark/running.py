"""Running methods on the benchmark's tasks, wherever the data that is here is the frozen data."""

import re
import shlex
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from harlab.benchmark.definition import Entrant, Task, Track, entrants, group_of
from harlab.benchmark.frozen_data import fingerprints_of, frozen_data
from harlab.benchmark.scores import Score
from harlab.datasets.public import catalogue
from harlab.errors import InputError, MissingData, NotApplicable, first_few
from harlab.evaluation.evaluate import split
from harlab.methods.base import Method
from harlab.recording import Dataset
from harlab.runner.config.code_fingerprint import machine
from harlab.runner.config.job import Job
from harlab.runner.config.outside import STAND_IN
from harlab.runner.config.plan import Plan, plan
from harlab.runner.execution.loading import Loader
from harlab.runner.store import Run
from harlab.runner.sweep import Observer, Sweep

_LIBRARIES = ("numpy", "scikit-learn", "torch", "aeon")  # whose versions a score names


class Trial(NamedTuple):
    """A method on a task, ready to run."""

    task: Task
    method: str
    config: str
    job: Job


@dataclass
class Bench:
    """The benchmark on this machine. `settings` are the overrides that change no score, such as output=…."""

    settings: Sequence[str]
    config_dir: str | None
    observer: Observer
    absent: dict[str, None] = field(default_factory=dict)  # the data sets that are not here
    notes: dict[str, None] = field(default_factory=dict)  # on whatever else was left out
    has_other_copy: bool = False
    failed: list[Run] = field(default_factory=list)
    _data: dict[str, Dataset | None] = field(default_factory=dict)

    def plan(self, config: Sequence[str]) -> Plan:
        return plan([*config, *self.settings], self.config_dir)

    @cached_property
    def empty_plan(self) -> Plan:
        """The settings, with no job."""
        return replace(self.plan([f"method={STAND_IN}", "dataset=hasc"]), jobs=[], name="benchmark")

    @cached_property
    def _loader(self) -> Loader:
        return Loader(self.empty_plan.settings.output / "cache", lambda warning: None, say=self.observer.say)

    def data(self, task: Task) -> Dataset | None:
        """None, with a note, unless it is here and is the frozen data."""
        if task.data not in self._data:
            self._data[task.data] = self._checked(task)
        return self._data[task.data]

    def _checked(self, task: Task) -> Dataset | None:
        try:
            dataset = self._loader.load(self.plan([*task.data.split(), f"method={STAND_IN}"]).jobs[0])
        except MissingData:
            self.absent |= dict.fromkeys([name for name in task.data_sets if not catalogue.find(name)] or [task.name])
            return None
        except InputError as error:
            differences = str(error).rstrip(".")
        else:
            if not (differences := frozen_data(task).differences(fingerprints_of(dataset))):
                return dataset
        self.has_other_copy = True
        self.leave_out(task.name, f"Your copy is not the frozen one, so no score compares: {differences}.")
        return None

    def trials(self, method: str, options: Sequence[str], tasks: Sequence[Task]) -> list[Trial]:
        """One for each task that it can take part in. A method of the leaderboard starts from its config there."""
        entrant = entrants().get(method)
        chosen = {group_of(word) for word in options if "." not in word.partition("=")[0]}
        usual = [word for word in (entrant.config.split() if entrant else ()) if group_of(word) not in chosen]
        built = self._built(words := [f"method={method}", *usual, *options])
        name, found = " ".join([method, *(word.removeprefix("method.") for word in options)]), list[Trial]()
        for task in tasks:
            if reason := _why_not(built, entrant, task.track):
                self.leave_out(f"{name} in the track {task.track.name}", reason)
            elif self.data(task):
                config = [*task.data.split(), *words] if built.looks_ahead else task.config(words)
                found += self.trial(task, name, " ".join(map(_quoted, config)))
        if (
            "smoothing" in map(group_of, options)
            and not built.looks_ahead
            and any(t.task.track.is_offline for t in found)
        ):
            self.notes[f"In the offline track, Viterbi smoothing takes the place of that of {name}."] = None
        return found

    def _built(self, words: Sequence[str]) -> Method:
        if len(jobs := self.plan(["dataset=hasc", *words]).jobs) > 1:
            raise InputError(
                f"These overrides make {len(jobs)} settings, and the benchmark takes one of each method. "
                'Choose among them with "harlab compare", on development data.'
            )
        if not (method := jobs[0].method()).learns:
            raise InputError(f'{words[0]} is trained already, and the benchmark tests training. Use "harlab score".')
        return method

    def trial(self, task: Task, method: str, config: str) -> Iterator[Trial]:
        """It, unless the method cannot be tested on the frozen folds."""
        job, dataset = self.plan(shlex.split(config)).jobs[0], self.data(task)
        assert dataset is not None
        try:
            job.require_steps()
            if frozen_data(task).has_folds(split(dataset.recordings, job.method(), job.protocol())):
                yield Trial(task, method, config, job)
                return
            reason = "It would not be tested on the frozen folds: it has a seed of its own, or leaves out recordings."
        except NotApplicable as error:
            reason = str(error)
        self.leave_out(f"{method} on {task.name}", reason)

    def scores(self, trials: Sequence[Trial], force: bool = False) -> list[Score]:
        """Runs them as one sweep, so that tracks share their training. Stored runs are not repeated without `force`."""
        titles = tuple(f"{trial.job.source().title}: " for trial in trials)

        def warn(message: str) -> None:  # the frozen data's own faults are known, and on its cards
            if not message.startswith(titles):
                self.observer.warn(message)

        jobs = {trial.job.identity: trial.job for trial in trials}
        sweep = Sweep(replace(self.empty_plan, jobs=list(jobs.values())), replace(self.observer, warn=warn), force)
        runs = dict(zip(jobs, sweep.run(), strict=True))
        self.failed += [run for run in runs.values() if run.status == "failed"]
        for trial in trials:
            if (run := runs[trial.job.identity]).status != "finished":
                reason = run.reason if run.status == "skipped" else "Its run failed."
                self.leave_out(f"{trial.method} on {trial.task.name}", reason)
        return [
            Score.of(trial.task, trial.method, trial.config, run, sweep.store, _machine_of(trial.job))
            for trial in trials
            if (run := runs[trial.job.identity]).status == "finished"
        ]

    def leave_out(self, what: str, reason: str) -> None:
        self.notes[f"Left out: {what}. {reason}"] = None

    def left_out(self) -> list[str]:
        """A sentence for each reason why something was not run."""
        absent = f"Left out, since they are not in {catalogue.data_folder()}: {first_few(list(self.absent), 20)}. "
        absent += '"harlab data fetch NAME" downloads one, and HARLAB_DATA names another folder.'
        return [absent] * bool(self.absent) + list(self.notes)


def _why_not(method: Method, entrant: Entrant | None, track: Track) -> str:
    if track.labels not in method.tracks:
        return f"It names no {track.labels}."
    if method.looks_ahead and not track.is_offline:
        return "Its smoothing looks ahead."
    return "It is entered for other tracks." * bool(entrant and not entrant.takes_part(track))


def _machine_of(job: Job) -> str:
    return ", ".join([machine(), *(f"{name} {job.versions[name]}" for name in _LIBRARIES if name in job.versions)])


def _quoted(word: str) -> str:
    """A plain list stays readable without quotes."""
    return word if re.fullmatch(r"[\w.=,+\[\]-]+", word) else shlex.quote(word)
