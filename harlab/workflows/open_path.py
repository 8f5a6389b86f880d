"""Opening a path that a person names on the command line, whichever kind of data it holds."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from harlab.datasets.files import Files
from harlab.datasets.formats.archives import on_disk, walk
from harlab.datasets.public.catalogue import recognised
from harlab.datasets.study.files.find import is_description
from harlab.datasets.study.people.sessions import refuse_several
from harlab.errors import InputError, suggest
from harlab.recording import Dataset, Recording
from harlab.runner.config.compose import Composer
from harlab.runner.config.data_source import Source, source_with
from harlab.runner.config.overrides import parse
from harlab.support.parameters import declared


def data_options(overrides: Sequence[str]) -> dict[str, Any]:
    """Overrides of the form dataset.KEY=VALUE, by KEY. Any other is refused."""
    options = {}
    for axis in (parse(word, lambda key: key.removeprefix("dataset.") in declared(Files, Path)) for word in overrides):
        if len(axis.values) > 1 or axis.prefix == "~" or axis.key.split(".")[0] != "dataset":
            raise InputError(
                f"{axis.key}: only options of the data apply here, with one value each: dataset.KEY=VALUE."
            )
        options[axis.key.removeprefix("dataset.")] = axis.values[0]
    return options


def file_source(overrides: Sequence[str], **more: Any) -> Source:
    """`dataset=files` with these overrides."""
    return source_with(Composer(), "files", data_options(overrides) | more)


def file_options(overrides: Sequence[str], **more: Any) -> Files:
    """Its reader."""
    return file_source(overrides, **more).files()


def open_recording(path: str, overrides: Sequence[str] = ()) -> list[Recording]:
    """One recording, in its pieces between gaps, without any labels that lie beside it."""
    source = file_source(overrides, root=path)
    return pieces_of(source.selection()(source.files()(labels=False)), path)


def pieces_of(dataset: Dataset, path: str) -> list[Recording]:
    """The pieces of its one recording."""
    refuse_several(list(dict.fromkeys(recording.whole_name for recording in dataset)), path)
    return [replace(recording, tracks={}) for recording in dataset]


def open_study(path: str, overrides: Sequence[str] = ()) -> Dataset:
    """A path as a study with a description, even if it holds a public data set that has a reader of its own."""
    source = file_source(overrides, root=path)
    return source.selection()(replace(source.files().described(), name=source.name, title=source.title))


def open_path(path: str, overrides: Sequence[str] = (), config_dir: str | Path | None = None) -> Dataset:
    """A data set by its name, a public data set by its files, or else a study as `dataset=files` reads it."""
    composer, options = Composer(config_dir), data_options(overrides)
    if not on_disk(Path(path).expanduser()).exists():
        if path not in composer.options("dataset"):
            advice = "" if "." in path or "/" in path else f" {suggest(path, composer.options('dataset'))}"
            raise InputError(f"{path}: no such file, folder or data set.{advice}")
        return source_with(composer, path, options).load()
    if "dataset" in options:
        return source_with(composer, options.pop("dataset"), options | {"root": path}).load()
    entries, as_files = walk(Path(path).expanduser()), partial(source_with, composer, "files", options | {"root": path})
    is_described = any(map(is_description, entries)) or {"description", "layout"} & set(options)
    if is_described or not (names := recognised(entry.path for entry in entries)):
        return as_files().load()
    try:
        parts = [source_with(composer, name, options | {"root": path}).load() for name in names]
    except InputError as refusal:  # other studies name their files alike
        with suppress(InputError):
            dataset = as_files().load()
            note = f"its files are named as those of {names[0]}, but were read as a study of one's own: {refusal}"
            return replace(dataset, warnings=(*dataset.warnings, note.rstrip(".")))
        raise
    recordings = [recording for part in parts for recording in part]
    return replace(
        parts[0], name=" + ".join(names), title=" + ".join(part.title for part in parts), recordings=recordings
    )
