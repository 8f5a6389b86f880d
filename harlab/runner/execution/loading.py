"""The recordings that a job works on."""

import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import TypeVar

from harlab.datasets.combine import combined
from harlab.datasets.formats.archives import stamps_of
from harlab.datasets.public.catalogue import extent_of
from harlab.datasets.public.known import public_sets_in
from harlab.datasets.selection import at_one_rate
from harlab.datasets.warnings import doubts_of_scores, warnings_of
from harlab.errors import HarlabError
from harlab.evaluation.protocols import CrossDataset
from harlab.model import Model
from harlab.recording import Dataset
from harlab.runner.config.code_fingerprint import code_digest
from harlab.runner.config.compose import Composer
from harlab.runner.config.data_source import Source, source_with
from harlab.runner.config.development_data import built_in_data
from harlab.runner.config.given_models import models_in, refuse_known_people
from harlab.runner.config.job import Job
from harlab.runner.execution import cache
from harlab.support import mapped
from harlab.support.parameters import check_durations

T = TypeVar("T")
Listener = Callable[[str], None]


class Loader:
    """Reads each data set once, from the cache unless `afresh`, and passes on what is doubtful about it."""

    def __init__(
        self, cache_folder: Path, warn: Listener, afresh: bool = False, say: Listener = lambda _: None
    ) -> None:
        self._cache_folder, self._warn, self._afresh, self._say = cache_folder, warn, afresh, say
        self._sources: dict[str, Dataset] = {}  # as they are read
        self._loaded: dict[str, Dataset] = {}  # as they are run
        self._cleared: dict[tuple[str, int], Model] = {}  # given models that know none of a data set's people
        self._public: dict[str, tuple[str, ...]] = {}
        self._entries: dict[str, Path] = {}  # by the identity of their source
        self._wholes: dict[Path, Dataset] = {}  # by their entries
        self._read_from: list[Source] = []
        self._room: Path | None = cache_folder  # for samples that are too many for memory
        self.doubts: dict[Dataset, tuple[str, ...]] = {}  # of any score on data as it is run
        self.notes: dict[Dataset, tuple[str, ...]] = {}  # its warnings that are neither those nor guesses

    def load(self, job: Job) -> Dataset:
        job.require_steps()
        protocol = job.protocol()
        identity = job.source().identity + (repr(protocol.sources) if isinstance(protocol, CrossDataset) else "")
        if identity not in self._loaded:
            dataset = self._loaded[identity] = self._prepare(job)
            warnings, doubts = self._noted(job, dataset, _remarks_on)
            self.doubts[dataset] = tuple(doubts)
            self.notes[dataset] = tuple(note for note in warnings if note not in {*doubts, *dataset.guesses})
            for warning in warnings:
                self._warn(f"{dataset.title}: {warning}")
        dataset = self._loaded[identity]
        method = job.method()
        method.remarks_on(dataset.recordings, [])  # so that a refusal comes before anything is stored
        check_durations(method, "method", dataset[0].rate_hz)
        check_durations(protocol, "protocol", dataset[0].rate_hz)
        for key, model in models_in(method):
            if (identity, id(model)) not in self._cleared:
                refuse_known_people(key, model, self._read(job.source().whole()))
                self._cleared[identity, id(model)] = model
        if dataset[0].rate_hz < (needed := method.min_rate_hz):
            self._warn(
                f"{dataset.title}: its rate of {dataset[0].rate_hz:g} Hz is too low for {job.names['method']}, "
                f"which is meant for {needed:g} Hz or more"
            )
        return dataset

    def public_sets(self, job: Job) -> tuple[str, ...]:
        """The public data sets among a job's recordings, unless its config says which it is."""
        if (source := job.source()).identity not in self._public:
            is_plain = built_in_data(job.params) or self._read(source).origin == "simulated"
            found = () if is_plain else self._noted(job, self._read(source.whole()), public_sets_in)
            self._public[source.identity] = tuple(found)
        return self._public[source.identity]

    @property
    def large_entries(self) -> list[Path]:
        """Those in use that would take long to make again."""
        return [entry for entry, dataset in self._wholes.items() if is_large(dataset)]

    def places(self) -> tuple[list[Path], list[Path]]:
        """Where the data that it has read is to be found: in these entries, and in these files."""
        return list(self._wholes), [path for source in self._read_from for path in source.inputs().values()]

    def for_workers(self, job: Job, dataset: Dataset) -> Callable[[], Dataset]:
        """A function by which a worker loads the `dataset` of a `job` itself. No sample is sent or copied."""
        recipe = _Recipe(dataset.fingerprint, job, self._cache_folder, dict(self._entries))
        return partial(_loaded_again, recipe)

    def _noted(self, job: Job, dataset: Dataset, find_out: Callable[[Dataset], T]) -> T:
        """What takes a look at every sample is done once for the same data and code."""
        key = [find_out.__name__, cache.identity_of(dataset), code_digest({}, job.plugins, [__name__])]
        return find_out(dataset) if self._afresh else cache.noted(self._cache_folder, key, partial(find_out, dataset))

    def _prepare(self, job: Job) -> Dataset:
        with mapped.keeping_in(self._room):
            dataset, protocol = at_one_rate(self._read(job.source())), job.protocol()
        dataset = replace(dataset, extent=extent_of(dataset))
        if isinstance(protocol, CrossDataset):
            composer, sources = Composer(job.plugins.folder), protocol.sources.items()
            others = [source_with(composer, name, {"root": root} if root else {}) for name, root in sources]
            dataset = combined([self._read(other) for other in others], dataset)
        return dataset

    def _read(self, source: Source) -> Dataset:
        if source.identity not in self._sources:
            if source.identity not in self._entries:
                self._entries[source.identity] = cache.entry_for(source, self._cache_folder)
            if (entry := self._entries[source.identity]) not in self._wholes:
                self._wholes[entry] = self._whole(source, entry)
                self._read_from.append(source)
            whole = replace(self._wholes[entry], name=source.name, title=source.title)
            self._sources[source.identity] = source.selection()(whole)
        return self._sources[source.identity]

    def _whole(self, source: Source, entry: Path) -> Dataset:
        inputs = source.inputs().values() if self._afresh or not entry.exists() else ()
        if (size_bytes := sum(size for path in inputs for _, size, *_ in stamps_of(path))) > mapped.LARGE_BYTES:
            self._say(
                f"{source.title}: reading {size_bytes / 2**30:.1f} GB of files into the cache. That is done once."
            )
        return cache.cached(source, entry, self._afresh)


def is_large(dataset: Dataset) -> bool:
    """Whether its samples are too many to send to workers, or to copy for them."""
    return dataset.nbytes > mapped.LARGE_BYTES


def is_as_cached(dataset: Dataset) -> bool:
    """Whether its samples are those of a large entry, and were not resampled."""
    return all(mapped.is_in_large_file(array) for recording in dataset for array in recording.signals.values())


def _remarks_on(dataset: Dataset) -> tuple[Sequence[str], Sequence[str]]:
    return warnings_of(dataset), doubts_of_scores(dataset)


@dataclass(frozen=True)
class _Recipe:
    """Two are equal if they are for the same data in one sweep."""

    fingerprint: str
    job: Job = field(compare=False)
    cache_folder: Path
    entries: dict[str, Path] = field(compare=False)
    token: str = field(default_factory=lambda: uuid.uuid4().hex)


class _WorkersLoader(Loader):
    """It maps the cache's entries if it sees them. Otherwise it reads the files, and leaves nothing behind."""

    def __init__(self, recipe: _Recipe) -> None:
        super().__init__(recipe.cache_folder, warn=lambda message: None)
        self._entries |= recipe.entries
        self._room = None

    def _whole(self, source: Source, entry: Path) -> Dataset:
        return cache.load(entry, source.name) or source.read()


@lru_cache(maxsize=1)
def _loaded_again(recipe: _Recipe) -> Dataset:
    try:
        dataset = _WorkersLoader(recipe)._prepare(recipe.job)
    except HarlabError as error:
        advice = "Each worker reads a large data set itself, so it must find it under the same path."
        raise HarlabError(f"A worker cannot load the data: {error} {advice}") from None
    if dataset.fingerprint != recipe.fingerprint:
        raise HarlabError("The data that a worker finds is not what the sweep began with. Run the same command again.")
    return dataset
