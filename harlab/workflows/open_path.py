"""Opening a path that a person names on the command line, whichever kind of data it holds."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from harlab.datasets.files import Files
from harlab.datasets.formats.archives import on_disk, walk
from harlab.datasets.public.catalogue import recognised
from harlab.errors import InputError, suggest
from harlab.recording import Dataset, Recording
from harlab.runner.config.compose import Composer
from harlab.runner.config.data_source import source_with
from harlab.runner.config.overrides import parse


def data_options(overrides: Sequence[str]) -> dict[str, Any]:
    """Overrides of the form dataset.KEY=VALUE, by KEY. Any other is refused."""
    options = {}
    for axis in (parse(override, lambda group: []) for override in overrides):
        if len(axis.values) > 1 or axis.key.split(".")[0] != "dataset":
            raise InputError(
                f"{axis.key}: only options of the data apply here, with one value each: dataset.KEY=VALUE."
            )
        options[axis.key.removeprefix("dataset.")] = axis.values[0]
    return options


def file_options(overrides: Sequence[str], **more: Any) -> Files:
    """The reader of `dataset=files` with these overrides."""
    return source_with(Composer(), "files", data_options(overrides) | more).files()


def open_recording(path: str, overrides: Sequence[str] = (), kinds: Collection[str] = ()) -> list[Recording]:
    """One recording, in its pieces between gaps, without any labels that lie beside it. `kinds` chooses sensors."""
    dataset = file_options(overrides, root=path)(labels=False, kinds=kinds)
    dataset = source_with(Composer(), "files", data_options(overrides)).selection()(dataset)
    files = list(dict.fromkeys(recording.name.split("#")[0] for recording in dataset))
    if len(files) > 1:
        raise InputError(f"{path} holds {len(files)} recordings ({', '.join(files[:3])}, …). Name one of them.")
    return [replace(r, tracks={}, warnings=tuple(w for w in r.warnings if "label" not in w)) for r in dataset]


def open_path(path: str, overrides: Sequence[str] = (), config_dir: str | Path | None = None) -> Dataset:
    """A data set by its name, a public data set by its files, or else a study as `dataset=files` reads it."""
    composer, options = Composer(config_dir), data_options(overrides)
    if not on_disk(Path(path).expanduser()).exists():
        if path not in composer.options("dataset"):
            advice = "" if "." in path or "/" in path else f" {suggest(path, composer.options('dataset'))}"
            raise InputError(f"{path}: no such file, folder or data set.{advice}")
        return source_with(composer, path, options).load()
    names = recognised(entry.path for entry in walk(Path(path).expanduser()))
    names = [options.pop("dataset")] if "dataset" in options else names or ["files"]
    parts = [source_with(composer, name, options | {"root": path}).load() for name in names]
    recordings = [recording for part in parts for recording in part]
    return replace(
        parts[0], name=" + ".join(names), title=" + ".join(part.title for part in parts), recordings=recordings
    )
