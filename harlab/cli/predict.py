"""harlab predict"""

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
        "--out", metavar="FILE", type=Path, help="for the intervals, with a picture beside it; else they are printed"
    )
    parser.add_argument("--plot", metavar="PNG", type=Path, help="where to draw the timeline")
    parser.add_argument("--force", action="store_true", help="replace files that exist")


def execute(options: Namespace) -> None:
    from harlab.workflows.predict import open_model

    model = open_model(options.model, options.config_dir)
    if model.origin != "real":
        warn(f"this model was trained on {model.origin} data")
    if options.recording == "-":
        _from_stream(model, options)
    else:
        _from_file(model, options)


def _from_file(model: "Model", options: Namespace) -> None:
    from harlab.plots.signal import signal_picture
    from harlab.recording import ACTIVITY, GESTURE
    from harlab.reports.intervals import as_csv, formatted, print_minutes
    from harlab.support import disk
    from harlab.workflows.open_path import open_recording
    from harlab.workflows.predict import predict_pieces

    out = options.out
    plot = options.plot or (out and out.with_suffix(".png"))
    second = out.with_suffix(".gestures.csv") if out and GESTURE in model.recogniser.tracks else None
    disk.refuse_overwrite([path for path in (out, second, plot) if path], options.force)
    pieces = open_recording(options.recording, options.overrides)
    activities, gestures = predict_pieces(model, pieces, warn)
    main = activities if len(activities) else gestures  # a model may know gestures alone
    files: dict[Path, str | bytes] = {}
    if out:
        files[out] = formatted(main, out, pieces, options.recording)
    else:
        print(as_csv(main), end="")
    if second and main is activities:
        files[second] = as_csv(gestures)
    if plot:
        files[plot] = signal_picture(pieces, {ACTIVITY: activities.spans(), GESTURE: gestures.spans()}, pieces[0].name)
    for path, content in files.items():
        disk.write(path, content)
    with redirect_stdout(sys.stdout if out else sys.stderr):
        print_minutes(main, pieces[0].name)
    say(f"Wrote {', '.join(map(str, files))}." if files else "Add --out FILE to keep this, with a picture.")


def _from_stream(model: "Model", options: Namespace) -> None:
    from harlab.reports.intervals import print_live
    from harlab.workflows.open_path import file_options
    from harlab.workflows.predict import predict_live

    if options.out or options.plot:
        raise InputError("A stream's decisions are printed as they are made. Keep them with > FILE.")
    print_live(predict_live(model, sys.stdin.buffer, file_options(options.overrides), warn))
