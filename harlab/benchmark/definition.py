"""What the benchmark is: its tracks, their tasks, and the methods that have scores."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

import yaml

from harlab.errors import InputError, suggest
from harlab.recording import ACTIVITY, GESTURE
from harlab.runner.config.development_data import KEPT_FOR_CONFIRMATION

FOLDER = Path(__file__).with_name("v1")
CONFIRMATION, DEVELOPMENT, SIMULATED = PARTS = ("confirmation", "development", "simulated")


@dataclass(frozen=True)
class Track:
    """One question, which is asked on several data sets."""

    name: str
    title: str
    about: str
    metric: str
    config: str = ""  # the overrides that make it

    @property
    def labels(self) -> str:
        """The label track that a method must decide on."""
        return GESTURE if self.metric.startswith("event_") else ACTIVITY

    @property
    def is_offline(self) -> bool:
        return "smoothing=viterbi" in self.config


@dataclass(frozen=True)
class Task:
    """A track on one data set. `data` is the overrides for that data and its folds."""

    track: Track
    name: str
    data: str
    number: int  # its place among all tasks

    @property
    def data_sets(self) -> list[str]:
        """The one that is tested on, and then any other that is trained on."""
        values = values_in(self.data.split())
        return [values[key] for key in ("dataset", "protocol.train_on") if key in values]

    @property
    def part(self) -> str:
        """Simulated tasks are in no ranking. They let a machine without data try the benchmark, and verify it."""
        tested = self.data_sets[0]
        return (
            SIMULATED if tested.startswith("sim_") else CONFIRMATION if tested in KEPT_FOR_CONFIRMATION else DEVELOPMENT
        )

    def config(self, method: Sequence[str]) -> list[str]:
        """The overrides of a method's run. A step that the track sets replaces the method's own."""
        replaced = {key.split(".")[0] for key in values_in(self.track.config.split())}
        kept = [word for word in method if group_of(word) not in replaced]
        return [*self.data.split(), *kept, *self.track.config.split()]

    def __str__(self) -> str:
        return f"{self.name} ({self.track.name})"


@dataclass(frozen=True)
class Entrant:
    """A method of the leaderboard. v1/methods.yaml explains the fields."""

    name: str
    kind: Literal["ours", "peer", "paper", "chance"]
    config: str = ""
    budget: str = "all data, up to its learner's max_rows"
    tracks: Sequence[str] = ()
    tolerance: float = 0.0

    def config_on(self, task: Task) -> list[str]:
        """All overrides of its run."""
        return task.config([f"method={self.name}", *self.config.split()])

    def takes_part(self, track: Track) -> bool:
        return track.name in self.tracks if self.tracks else track.labels == ACTIVITY


def values_in(words: Sequence[str]) -> dict[str, str]:
    """The last value that some overrides give each key."""
    return {key.lstrip("+"): value for key, _, value in (word.partition("=") for word in words)}


def group_of(word: str) -> str:
    """The first part of an override's key."""
    return word.lstrip("+~").partition("=")[0].split(".")[0]


@cache
def _file(name: str) -> dict[str, Any]:
    return yaml.safe_load((FOLDER / name).read_text("utf-8"))


def version() -> int:
    """It changes whenever a task does."""
    return _file("tasks.yaml")["version"]


@cache
def tasks() -> tuple[Task, ...]:
    """All tasks, track by track."""
    found: list[Task] = []
    for name, node in _file("tasks.yaml")["tracks"].items():
        track = Track(name, **{key: value for key, value in node.items() if key != "tasks"})
        for task, data in node["tasks"].items():
            values = values_in(f"{_file('tasks.yaml')['config']} {data}".split())
            keys = sorted(values, key=lambda key: (not key.startswith("dataset"), key))
            found.append(Task(track, task, " ".join(f"{key}={values[key]}" for key in keys), len(found)))
    return tuple(found)


@cache
def entrants() -> Mapping[str, Entrant]:
    """By name."""
    return {name: Entrant(name, **node) for name, node in _file("methods.yaml").items()}


def chosen_tasks(tracks: Sequence[str], data_sets: Sequence[str], development: bool) -> list[Task]:
    """Those of some tracks and data sets, or of all. Simulated ones count only where their data is named."""
    for asked_by, names, valid in (
        ("--track", tracks, {task.track.name for task in tasks()}),
        ("dataset", data_sets, {task.data_sets[0] for task in tasks()}),
    ):
        for name in (name for name in names if name not in valid):
            other = ' For other data, use "harlab compare".' * (asked_by == "dataset")
            raise InputError(f'{asked_by}: the benchmark has no "{name}". {suggest(name, valid)}{other}')
    chosen = [
        task
        for task in tasks()
        if task.track.name in (tracks or [task.track.name])
        and (task.data_sets[0] in data_sets if data_sets else task.part != SIMULATED)
        and not (development and task.part == CONFIRMATION)
    ]
    if not chosen:
        raise InputError('No task of the benchmark fits all of that. "harlab benchmark --tasks" lists them.')
    return chosen
