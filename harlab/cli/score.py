"""harlab score"""

import re
from argparse import Namespace
from functools import partial
from pathlib import Path
from typing import Any

from harlab.cli import run
from harlab.cli.shared import add_command, add_overrides
from harlab.errors import InputError


def register(commands: Any) -> None:
    parser = add_command(commands, "score", "score a trained model, or another program's decisions, as a run", execute)
    parser.add_argument(
        "model",
        metavar="MODEL",
        help='a model\'s file, "pretrained", or a FILE.csv of decisions, whose method --name names',
    )
    add_overrides(parser, "dataset=hasc smoothing=viterbi")
    run.add_flags(parser)


def execute(options: Namespace) -> int:
    from harlab.model import PRETRAINED

    keys = [word.lstrip("+").partition("=")[0] for word in options.overrides]
    if "dataset" not in keys:
        raise InputError(f"Name the data to score it on, as in: harlab score {options.model} dataset=hasc")
    if "method" in keys:
        raise InputError('method=… does not apply: the model is the method. To compare it, see "harlab table".')
    if re.search(r"(?i)\.(csv|tsv|txt)(\.gz)?$", options.model):
        return _of_another_program(options, keys)
    quoted = options.model.replace("'", r"\'")
    model = ["method=pretrained"] if options.model == PRETRAINED else ["method=saved_model", f"method.model='{quoted}'"]
    options.overrides += model
    return run.execute(options)


def _of_another_program(options: Namespace, keys: list[str]) -> int:
    from harlab.runner.config.outside import STAND_IN, in_place_of

    for key in (key for key in keys if key.startswith(("method.", "search"))):
        raise InputError(f"{key} does not apply: the file holds the decisions.")
    file = Path(options.model).expanduser()
    name = options.name or re.sub(r"[^\w-]+", "_", file.name.partition(".")[0]).lstrip("-") or "decisions"
    options.name = name  # a named sweep is logged even if its run is stored, which tells the file that was scored last
    options.overrides.append(f"method={STAND_IN}")
    return run.execute(options, partial(in_place_of, file=file, name=name))
