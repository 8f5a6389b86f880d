"""Using a trained model on a recording, or on a stream of lines."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

from harlab.datasets.files import Files
from harlab.datasets.formats.text.lines import WHERE, lines_of
from harlab.datasets.live import read_live
from harlab.decisions import Decisions
from harlab.errors import InputError
from harlab.model import Model, load_model
from harlab.recording import ACTIVITY, GESTURE, NONE, Recording
from harlab.runner.config.compose import Composer


def open_model(path: str | Path, config_dir: str | Path | None) -> Model:
    """It may hold classes from the Python files of `config_dir`."""
    return load_model(path, [file.stem for file in Composer(config_dir).plugins.files])


def predict_pieces(
    model: Model, pieces: Sequence[Recording], warn: Callable[[str], None]
) -> tuple[Decisions, Decisions]:
    """The activities and the gestures as a wearer would have seen them, timed from the start of the file."""
    for warning in pieces[0].warnings:
        warn(warning)
    _check_rate(model, pieces[0].rate_hz, warn)
    decided = [(piece, model.predict(piece)) for piece in pieces]
    if not any(len(decisions) for _, decisions in decided):
        raise InputError(f"{pieces[0].name}: it is too short for one decision of this model.")
    activities, gestures = (
        Decisions.merge(own.on(track).live(piece.duration_s).shifted(piece.offset_s) for piece, own in decided)
        for track in (ACTIVITY, GESTURE)
    )
    return activities, gestures[gestures.label != NONE]


def predict_live(model: Model, lines: BinaryIO, options: Files, warn: Callable[[str], None]) -> Iterator[Decisions]:
    """Each decision on the activity, and each gesture, as soon as the lines that complete it have arrived."""
    start_s, count = None, 0
    for chunk in read_live(lines_of(lines), options, model.rate_hz, warn):
        if start_s is None:
            _check_rate(model, chunk.rate_hz, warn)
        if chunk.start_s != start_s:
            stream, start_s = model.stream(chunk.rate_hz), chunk.start_s
        made = stream.push(chunk.signals).shifted(chunk.start_s)
        count += len(made)
        yield made[(made.track == ACTIVITY) | ((made.track == GESTURE) & (made.label != NONE))]
    if not count:
        raise InputError(f"{WHERE}: it ended before one decision of this model.")


def _check_rate(model: Model, rate_hz: float, warn: Callable[[str], None]) -> None:
    if rate_hz < 0.8 * model.rate_hz:
        warn(f"the input's {rate_hz:g} Hz were raised to the model's {model.rate_hz:g} Hz, which cannot restore detail")
