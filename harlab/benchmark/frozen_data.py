"""What each task's data was when the benchmark was frozen, and how a user's copy differs from that.

A hash of the samples would differ between processors, which round a resampled signal differently. So a person's
fingerprint has two parts: a hash of what is exact, and a weighted sum of the samples, which may differ by rounding.
"""

import hashlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import cache

import numpy as np

from harlab.benchmark.definition import FOLDER, Task
from harlab.errors import counted, first_few
from harlab.evaluation.protocols import Fold
from harlab.recording import Dataset, Recording

FILE = FOLDER / "data.json"
ROUNDING = 0.01  # of a sum. One sample that is off by 0.05 g moves it by more
_MIXER = 2654435761  # Knuth's multiplicative hash, which gives each sample its weight


@dataclass(frozen=True)
class FrozenData:
    """One task's data. `folds` holds each fold's test people, and `recordings` how many recordings it tests."""

    origin: str
    extent: str
    classes: dict[str, list[str]]  # by label track
    folds: list[list[str]]
    recordings: list[int]
    fingerprints: dict[str, str]  # by person

    @classmethod
    def of(cls, dataset: Dataset, folds: Sequence[Fold]) -> "FrozenData":
        classes = {name: dataset.labels(name) for name in sorted({name for r in dataset for name in r.tracks})}
        return cls(dataset.origin, dataset.extent, classes, *_tested(folds), fingerprints_of(dataset))

    @property
    def people(self) -> list[str]:
        """Those who are tested, in the order of a run's scores."""
        return sorted(person for fold in self.folds for person in fold)

    def differences(self, fingerprints: dict[str, str]) -> str:
        """How a copy with these `fingerprints` differs, in words. Empty if it is the same."""
        pairs = {p: (own.split(), fingerprints[p].split()) for p, own in self.fingerprints.items() if p in fingerprints}
        relabelled = [p for p, (frozen, found) in pairs.items() if frozen[0] != found[0]]
        changed = [p for p, (frozen, found) in pairs.items() if abs(float(frozen[1]) - float(found[1])) > ROUNDING]
        found = {
            "it lacks": [person for person in self.fingerprints if person not in fingerprints],
            "it also has": [person for person in fingerprints if person not in self.fingerprints],
            "the recordings or labels are others for": relabelled,
            "the samples are others for": [person for person in changed if person not in relabelled],
        }
        return "; ".join(
            f"{what} {counted(len(people), 'person', 'people')} ({first_few(people, 3)})"
            for what, people in found.items()
            if people
        )

    def has_folds(self, folds: Sequence[Fold]) -> bool:
        """Whether these test the frozen people together, on all their recordings."""
        return _tested(folds) == (self.folds, self.recordings)


def _tested(folds: Sequence[Fold]) -> tuple[list[list[str]], list[int]]:
    return [sorted({test.recording.subject for test in fold.tests}) for fold in folds], [len(f.tests) for f in folds]


def fingerprints_of(dataset: Dataset) -> dict[str, str]:
    """Each person's."""
    return {person: _fingerprint([r for r in dataset if r.subject == person]) for person in dataset.subjects}


def _fingerprint(recordings: Sequence[Recording]) -> str:
    exact = [
        [f"{r.rate_hz:.3f}", r.signals.length, *map(str, r.sensors)]
        + [
            f"{name} {start_s:.3f} {end_s:.3f} {label}"
            for name in sorted(r.tracks)
            for start_s, end_s, label in r.track(name)
        ]
        for r in recordings
    ]
    return f"{hashlib.sha256(json.dumps(exact).encode()).hexdigest()[:12]} {sum(_sums(recordings)):.3f}"


def _sums(recordings: Sequence[Recording]) -> Iterator[float]:
    """The arcsinh makes rounding as small for an air pressure as for an acceleration."""
    first = 0
    for samples in (array.ravel() for recording in recordings for array in recording.signals.values()):
        places = np.arange(first, first := first + samples.size, dtype=np.uint64)
        yield float(np.arcsinh(samples, dtype=float) @ (0.5 + (places * _MIXER % 2**32) / 2**32))


@cache
def _frozen() -> dict[str, FrozenData]:
    return {data: FrozenData(**fields) for data, fields in json.loads(FILE.read_text("utf-8")).items()}


def frozen_data(task: Task) -> FrozenData:
    """As it is recorded in the package."""
    return _frozen()[task.data]


def as_text(by_data: dict[str, FrozenData]) -> str:
    """The content of `FILE`, with a line for each field."""
    blocks = (
        f"{json.dumps(data)}: {{\n" + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in asdict(f).items())
        for data, f in by_data.items()
    )
    return "{\n" + "\n},\n".join(blocks) + "\n}\n}\n"
