"""The `harlab` command. Each subcommand is one module, which imports its libraries only when it runs.

A module's `register` adds its parser, and its `execute` takes the parsed options and gives the exit status.
"""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from harlab import __version__
from harlab.cli import cache, compare, data, label, notebook, predict, report, reproduce, run, train, ui
from harlab.errors import HarlabError, InputError
from harlab.runner.execution.startup import collect_rarely, start_fork_server

COMMANDS = (run, data, reproduce, compare, report, ui, train, predict, label, notebook, cache)


def main(arguments: Sequence[str] | None = None) -> int:
    """The exit status: 0 done, 1 a run failed, 2 bad input or usage."""
    parser = argparse.ArgumentParser("harlab", description="Reproducible experiments in activity recognition.")
    parser.add_argument("--version", action="version", version=f"harlab {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in COMMANDS:
        command.register(commands)
    options, rest = parser.parse_known_args(arguments)
    if rest and (not hasattr(options, "overrides") or any(word.startswith("-") for word in rest)):
        hint = ". Settings have no dashes: write key=value, as in dataset=hasc" * hasattr(options, "overrides")
        parser.error(f"unrecognized arguments: {' '.join(rest)}{hint}")
    if rest:  # overrides that stand after a flag
        options.overrides += rest
    try:
        if arguments is None:  # the command itself, not a call from another program
            _set_up_process(options)
        return options.execute(options) or 0
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (HarlabError, OSError) as error:
        print(f"harlab: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("harlab: interrupted. Finished runs are kept, and the same command goes on from there.", file=sys.stderr)
        return 130


def _set_up_process(options: argparse.Namespace) -> None:
    """Labels may be in any script, whatever the locale: a file or a pipe gets UTF-8, as every written file does."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding=sys.stdout.encoding if sys.stdout.isatty() else "utf-8", errors="replace")
    collect_rarely()
    if _needs_workers(options):
        start_fork_server()


def _needs_workers(options: argparse.Namespace) -> bool:
    """A guess, made before the config is read. A wrong one costs only time."""
    sweeps = options.execute in (run.execute, reproduce.execute, compare.execute) and not getattr(options, "cfg", False)
    return sweeps and not {"parallel.n_jobs=1", "parallel=dask"} & set(options.overrides)
