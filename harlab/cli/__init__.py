"""The `harlab` command. Each subcommand is one module, which imports its libraries only when it runs.

A module's `register` adds its parser, and its `execute` takes the parsed options and gives the exit status.
"""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from harlab import __version__
from harlab.cli import (
    adapt,
    benchmark,
    cache,
    compare,
    completion,
    data,
    export,
    label,
    merge,
    methods,
    notebook,
    plot,
    predict,
    report,
    reproduce,
    rerun,
    run,
    runs,
    score,
    table,
    train,
    ui,
)
from harlab.errors import HarlabError, InputError
from harlab.masking import masked
from harlab.runner.execution.startup import collect_rarely, start_fork_server
from harlab.support import scratch

COMMANDS = (
    *(run, runs, table, plot, rerun, compare, benchmark, reproduce, report, ui, merge),
    *(methods, data, train, adapt, score, predict, export, label, notebook, cache, completion),
)
_HYDRAS_FLAGS = {
    ("--config-path", "-cp"): "Name a folder of configs with --config-dir",
    ("--resolve", "--package", "-p", "--info", "-i", "-c"): "--cfg prints the resolved configs",
    ("--shell-completion", "-sc"): 'See "harlab completion --help"',
    ("--experimental-rerun",): 'See "harlab rerun --help"',
}


class _Parser(argparse.ArgumentParser):
    """argparse quotes the words that it does not understand. Of too few words, it takes the last for missing."""

    def error(self, message: str) -> NoReturn:
        wanted = [action for action in self._actions if action.required and action.help and not action.option_strings]
        if wanted[1:] and f"required: {wanted[-1].metavar}" in message:
            message += f". Give {', and then '.join(f'{action.metavar} ({action.help})' for action in wanted)}"
        super().error(masked(message))


def main(arguments: Sequence[str] | None = None) -> int:
    """The exit status: 0 done, 1 a run failed, 2 bad input or usage."""
    parser = _Parser("harlab", description="Reproducible experiments in activity recognition.")
    parser.add_argument("--version", action="version", version=f"harlab {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in COMMANDS:
        command.register(commands)
    parser.set_defaults(parser=parser)
    options, rest = parser.parse_known_args(arguments)
    if rest and (not hasattr(options, "overrides") or any(word.startswith("-") for word in rest)):
        hints = [hint for flags, hint in _HYDRAS_FLAGS.items() if {word.split("=")[0] for word in rest} & set(flags)]
        hint = f". {(hints or ['Settings have no dashes: write key=value, as in dataset=hasc'])[0]}"
        parser.error(f"unrecognized arguments: {' '.join(rest)}{hint * hasattr(options, 'overrides')}")
    if rest:  # overrides that stand after a flag
        options.overrides += rest
    if getattr(options, "config_name", None):  # it travels with the overrides, as it does in `harlab.run`
        options.overrides.insert(0, f"--config-name={options.config_name}")
    try:
        if arguments is None:  # the command itself, not a call from another program
            _set_up_process(options)
        return options.execute(options) or 0
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (HarlabError, OSError) as error:
        print(masked(f"harlab: {error}"), file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("harlab: interrupted. Finished runs are kept, and the same command goes on from there.", file=sys.stderr)
        return 130


def _set_up_process(options: argparse.Namespace) -> None:
    """Labels may be in any script, whatever the locale: a file or a pipe gets UTF-8, as every written file does."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding=sys.stdout.encoding if sys.stdout.isatty() else "utf-8", errors="replace")
    collect_rarely()
    scratch.remove_abandoned()
    if _needs_workers(options):
        start_fork_server()


def _needs_workers(options: argparse.Namespace) -> bool:
    """A guess, made before the config is read. A wrong one costs only time."""
    if options.execute not in (run.execute, score.execute, rerun.execute, reproduce.execute, compare.execute):
        return False
    return not getattr(options, "cfg", False) and not {"parallel.n_jobs=1", "parallel=dask"} & set(options.overrides)
