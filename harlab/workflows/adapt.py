"""Adapting a trained model to one wearer: personalisation, from a few labelled seconds of each activity."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from threadpoolctl import threadpool_limits

from harlab.datasets.fingerprints import fingerprints_of
from harlab.datasets.selection import at_one_rate, relabelled
from harlab.datasets.warnings import warnings_of
from harlab.errors import InputError, suggest
from harlab.evaluation.evaluate import prepared
from harlab.model import Model
from harlab.recording import ACTIVITY, Dataset, Recording
from harlab.runner.config.compose import Composer
from harlab.runner.config.data_source import Source, source_with
from harlab.runner.config.overrides import words_of
from harlab.runner.config.places import declared_places
from harlab.runner.config.stored_config import as_today
from harlab.tracks import seconds_per_label
from harlab.vocabulary import class_for
from harlab.workflows.open_path import data_options
from harlab.workflows.train import PEAKS


def adapt(
    model: Model,
    wearer: str | Sequence[str] | Dataset,
    config_dir: str | Path | None = None,
    trained_on: str | Path | Dataset | None = None,
    warn: Callable[[str], None] = lambda message: None,
) -> Model:
    """Adapt a model to one person's labelled recordings, as `harlab adapt` does.

    `ensemble` and its two members take seconds. Any other method is fitted again, and so needs its training data.

    Args:
        model: The trained model. It stays as it is.
        wearer: The recordings, or the words that name them: "dataset=files dataset.root=anna".
        config_dir: A folder with configs and Python files of your own.
        trained_on: The model's training data, or its folder or zip. A public data set is looked up by its name.
        warn: Is called with each warning about the data.

    Returns:
        The adapted model. `save` writes it to a file.
    """
    composer = Composer(config_dir)
    dataset = wearer if isinstance(wearer, Dataset) else _named(words_of(wearer), composer).load()
    if len(dataset.subjects) != 1:
        raise InputError(
            f"A model is adapted to one wearer, but {dataset.title or 'the data'} has {len(dataset.subjects)} people. "
            f"Choose one with dataset.subjects=[{dataset.subjects[0]}]."
        )
    for warning in warnings_of(dataset):
        warn(f"{dataset.title}: {warning}")
    dataset = _in_its_classes(dataset, model, warn)
    if not (labelled := [model.as_input(recording) for recording in dataset if any(recording.tracks.values())]):
        raise InputError('The wearer\'s data has no labels. "harlab data inspect" shows what was read.')
    labelled = prepared(labelled, model.recogniser)
    seconds = seconds_per_label(interval for recording in labelled for interval in recording.track())
    _check_labels(model, list(seconds), warn)
    train = [] if model.recogniser.adapts_alone else _training_recordings(model, trained_on, composer)
    with threadpool_limits(1):
        recogniser = model.recogniser.adapted(labelled, train)
    config = {**model.config, "adapted_to": {dataset.subjects[0]: {k: round(s, 1) for k, s in seconds.items()}}}
    more = {"people": dataset.subjects, "fingerprints": fingerprints_of(dataset, PEAKS // 5)}
    more |= {"activities": [] if recogniser.adapts_alone else list(seconds)}
    config |= {key: list(dict.fromkeys([*config[key], *added])) for key, added in more.items() if key in config}
    return replace(model, recogniser=recogniser, config=config)


def _named(words: Sequence[str], composer: Composer) -> Source:
    options = data_options(words)
    if "dataset" not in options:
        raise InputError("Name the wearer's recordings, as in dataset=files dataset.root=anna.")
    return source_with(composer, options.pop("dataset"), options)


def _in_its_classes(dataset: Dataset, model: Model, warn: Callable[[str], None]) -> Dataset:
    """A label that the model has under another name takes that name. Any other stays as it is."""
    names = {label: class_for(label, model.activities) or label for label in dataset.labels()}
    if changed := [f"{label} as {name}" for label, name in names.items() if name != label]:
        warn(f"the wearer's labels were taken as the model's classes: {', '.join(changed)}")
    return relabelled(dataset, lambda track, label: names[label] if track == ACTIVITY else label)


def _check_labels(model: Model, labels: Sequence[str], warn: Callable[[str], None]) -> None:
    known = model.activities or labels
    advice = "If it is one of the model's, rename it with dataset.labels='{old:new}'."
    if labels and not set(labels) & set(known):
        raise InputError(
            f'The model knows none of the wearer\'s labels, such as "{labels[0]}". {advice} {suggest(labels[0], known)}'
        )
    for label in (label for label in labels if label not in known):
        fate = "was left out" if model.recogniser.adapts_alone else "was learned from the wearer alone"
        warn(f'"{label}" is new to the model, and {fate}. {advice}')


def _training_recordings(model: Model, place: str | Path | Dataset | None, composer: Composer) -> list[Recording]:
    """A model holds no samples, nor where they lay. Its fingerprint tells whether these are the right ones."""
    why = f"{type(model.recogniser).__name__} is adapted by being fitted again, which needs its training data"
    dataset = place if isinstance(place, Dataset) else None
    try:
        dataset = at_one_rate(dataset or _training_source(model, place, composer).load())
    except InputError as error:
        raise InputError(f"{why}. Name its folder with --trained-on. {error if place else ''}".strip()) from None
    if model.config.get("data_fingerprint", dataset.fingerprint) != dataset.fingerprint:
        raise InputError(f"{why}, but the samples or labels of {dataset.title} are not those. Check --trained-on.")
    return prepared(dataset.recordings, model.recogniser)


def _training_source(model: Model, place: object, composer: Composer) -> Source:
    if "dataset" not in model.config:
        raise InputError("This model does not say what that was.")
    node = as_today({"method": {}, "dataset": model.config["dataset"]})["dataset"]
    roots = {key.removeprefix("dataset."): None for key in declared_places({"dataset": node}) if key.endswith("root")}
    return Source(
        model.config["names"]["dataset"], roots | node | ({"root": str(place)} if place else {}), composer.plugins
    )
