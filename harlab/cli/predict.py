"""harlab predict"""

import csv
import sys
from argparse import Namespace
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Any

from harlab.cli.shared import add_command, add_overrides, say, warn
from harlab.errors import InputError

if TYPE_CHECKING:
    from harlab.model import Model


def register(commands: Any) -> None:
    parser = add_command(commands, "predict", "recognise the activities in a recording, or in a live stream", execute)
    parser.add_argument("model", metavar="MODEL")
    parser.add_argument("recording", metavar="RECORDING", help="a file or folder; - reads samples from standard input")
    add_overrides(parser, "dataset.rate_hz=50")
    parser.add_argument(
        "--out",
        metavar="FILE",
        type=Path,
        help="for the intervals, with a picture beside it; by default they are printed",
    )
    parser.add_argument("--plot", metavar="PNG", type=Path, help="where to draw the timeline")
    parser.add_argument("--force", action="store_true", help="replace files that exist")


def execute(options: Namespace) -> None:
    from harlab.model import load_model
    from harlab.runner.compose import Composer

    plugins = Composer(options.config_dir).plugins
    model = load_model(options.model, [path.stem for folder in plugins.folders for path in folder.glob("*.py")])
    if model.origin != "real":
        warn(f"this model was trained on {model.origin} data")
    _from_stream(model, options) if options.recording == "-" else _from_file(model, options)


def _from_file(model: "Model", options: Namespace) -> None:
    from harlab import disk
    from harlab.decisions import Decisions
    from harlab.plots.signal import signal_picture
    from harlab.recording import ACTIVITY, GESTURE, NONE
    from harlab.reports.intervals import as_csv, formatted, print_minutes
    from harlab.runner.opening import open_recording

    out, plot = options.out, options.plot or (options.out and options.out.with_suffix(".png"))
    gesture_file = out and GESTURE in model.recogniser.tracks and out.with_suffix(".gestures.csv")
    disk.refuse_overwrite([path for path in (out, plot, gesture_file) if path], options.force)
    pieces = open_recording(options.recording, options.overrides)
    for warning in pieces[0].warnings:
        warn(warning)
    if pieces[0].rate_hz < 0.8 * model.rate_hz:
        warn(
            f"the recording's {pieces[0].rate_hz:g} Hz were raised to the model's {model.rate_hz:g} Hz, which "
            "cannot restore detail"
        )
    decided = [(piece, model.predict(piece)) for piece in pieces]
    activities, gestures = (
        Decisions.merge(d.on(track).live(piece.duration_s).shifted(piece.offset_s) for piece, d in decided)
        for track in (ACTIVITY, GESTURE)
    )
    gestures = gestures[gestures.label != NONE]
    if not any(len(decisions) for _, decisions in decided):
        raise InputError(f"{options.recording}: it is too short for one decision of this model.")
    main = activities if len(activities) else gestures
    disk.write(out, formatted(main, out, pieces, options.recording)) if out else print(as_csv(main), end="")
    if gesture_file and len(activities):
        disk.write(gesture_file, as_csv(gestures))
    if plot:
        disk.write(
            plot, signal_picture(pieces, {"activity": activities.spans(), "gesture": gestures.spans()}, pieces[0].name)
        )
    with redirect_stdout(sys.stdout if out else sys.stderr):
        print_minutes(main, pieces[0].name)
    say(
        f"Wrote {', '.join(str(p) for p in (out, len(activities) and gesture_file, plot) if p)}."
        if plot
        else "Add --out FILE to keep this, with a picture."
    )


def _from_stream(model: "Model", options: Namespace) -> None:
    """One line per decision on the activity, and one per gesture, each as soon as it is made."""
    from harlab.datasets.live import LiveReader, lines_of
    from harlab.recording import ACTIVITY, GESTURE, NONE
    from harlab.runner.opening import file_options

    if options.out or options.plot:
        raise InputError("A stream's decisions are printed as they are made. Keep them with > FILE.")
    files = file_options(options.overrides)
    writer, stream, start_s = csv.writer(sys.stdout, lineterminator="\n"), None, None
    decided = False
    for chunk in LiveReader(files, files.position, model.rate_hz, warn).read(lines_of(sys.stdin.buffer)):
        if stream is None:
            model.sources(tuple(chunk.signals))
            writer.writerow(("start_s", "end_s", "label", "confidence"))
        if stream is None or chunk.start_s != start_s:
            stream, start_s = model.stream(chunk.rate_hz), chunk.start_s
        for d in stream.push(chunk.signals).shifted(chunk.start_s):
            decided = True
            if d.track == ACTIVITY or (d.track == GESTURE and d.label != NONE):
                writer.writerow((f"{d.start_s:.3f}", f"{d.end_s:.3f}", d.label, f"{d.confidence:.3f}"))
        sys.stdout.flush()
    if not decided:
        raise InputError("standard input: it ended before one decision of this model.")
