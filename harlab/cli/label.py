"""harlab label"""

from argparse import Namespace
from pathlib import Path
from typing import Any

from harlab.cli.shared import add_command, add_overrides, warn


def register(commands: Any) -> None:
    parser = add_command(commands, "label", "label a recording from the remembered order of its activities", execute)
    parser.add_argument("recording", metavar="RECORDING")
    add_overrides(parser, "method=labeling or dataset.rate_hz=50")
    parser.add_argument("--sequence", required=True, help='such as "sit, walk, stairs, sit", or a file that holds it')
    parser.add_argument(
        "--out", metavar="FILE", type=Path, required=True, help="CSV, or HASC's format if it ends in .label"
    )
    parser.add_argument("--force", action="store_true", help="replace FILE and its picture if they exist")


def execute(options: Namespace) -> None:
    from harlab.datasets.formats.sequence import read_sequence
    from harlab.datasets.formats.spelling import probable_typos
    from harlab.methods.labeling.aligned import DOUBTFUL
    from harlab.methods.labeling.paper import BOUNDED
    from harlab.plots.signal import signal_picture
    from harlab.recording import ACTIVITY
    from harlab.reports.intervals import formatted, print_minutes
    from harlab.support import disk
    from harlab.workflows.label import departures, label_pieces, labeler_of
    from harlab.workflows.open_path import open_recording

    out, plot = options.out, options.out.with_suffix(".png")
    disk.refuse_overwrite([out, plot], options.force)
    sequence = read_sequence(options.sequence)
    for_data = [override for override in options.overrides if override.startswith("dataset.")]
    method = labeler_of([override for override in options.overrides if override not in for_data], options.config_dir)
    pieces = open_recording(options.recording, for_data)
    for warning in (*probable_typos(sequence, "activities", "correct the sequence"), *pieces[0].warnings):
        warn(warning)
    decided = label_pieces(method, pieces, sequence)
    if len(decided.on(BOUNDED)):
        warn("there were too many assignments to search exactly, so this is the best of a bounded search")
    labels = decided.on(ACTIVITY)
    for warning in departures(labels.label.tolist(), sequence):
        warn(warning)
    doubtful = labels[labels.confidence < DOUBTFUL].spans()
    disk.write(out, formatted(labels, out, options.recording, pieces[0].clock_s))
    sensors = [sensor for sensor in pieces[0].sensors if sensor.kind in ("acc", "pressure")][:4]
    disk.write(plot, signal_picture(pieces, {"labels": labels.spans()}, pieces[0].name, sensors, doubtful))
    print_minutes(labels, pieces[0].name)
    advice = "check them, the hatched stretches first" if doubtful else "check them"
    print(f"\nWrote {out} and {plot}. These labels are a model's: {advice}.")
