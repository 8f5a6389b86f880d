"""What the commands share: flags, and their ways of speaking."""

import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from harlab.errors import InputError, counted
from harlab.masking import masked

if TYPE_CHECKING:
    from harlab.results.filters import Found
    from harlab.runner.config.settings import Settings
    from harlab.runner.sweep import Observer


def add_command(commands: Any, name: str, summary: str, execute: Callable[[Namespace], int | None]) -> ArgumentParser:
    """A subcommand's parser. `execute` takes the parsed options, and may give an exit status."""
    parser = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
    parser.set_defaults(execute=execute)
    return parser


def add_overrides(parser: ArgumentParser, examples: str, metavar: str = "OVERRIDE") -> None:
    """Let a command take key=value words, and configs of one's own."""
    parser.add_argument("overrides", nargs="*", default=[], metavar=metavar, help=f"such as {examples}")
    add_config_dir(parser)
    parser.add_argument("--config-name", "-cn", metavar="NAME", help="a primary config in that folder, as in Hydra")


def add_config_dir(parser: ArgumentParser) -> None:
    parser.add_argument("--config-dir", "-cd", metavar="DIR", help="a folder with configs and Python files of your own")


def add_filters(parser: ArgumentParser) -> None:
    """Let a command choose among the stored runs."""
    add_overrides(parser, "method=multiscale dataset=hasc,hapt run_id=3f2a output=results", "FILTER")


def settings_of(options: Namespace) -> "Settings":
    """The settings, for a command that takes nothing else."""
    from harlab.runner.config.plan import settings_among

    settings, others = settings_among(options.overrides, options.config_dir)
    if others:
        raise InputError(f'"{others[0]}" does not apply here. This command takes output=… and tracking.….')
    return settings


def note_older(found: "Found") -> None:
    """Say how many runs were left out for a newer one of the same config."""
    if found.older:
        say(f'Left out: {counted(found.older, "older run")} of the same configs. "harlab runs --all" lists them.')


def say(message: str) -> None:
    """Print to standard error, which keeps standard output for results."""
    print(masked(message), file=sys.stderr)


def warn(message: str) -> None:
    """Print a warning to standard error."""
    say(f"warning: {message}")


@contextmanager
def watching(things: str = "runs") -> Iterator["Observer"]:
    """Progress and warnings on standard error. What methods print goes there too, also from workers."""
    from harlab.reports.console.progress import Watch
    from harlab.runner.sweep import Observer

    with _output_to_errors(), Watch(things) as watch:
        yield Observer(watch.warn, watch.progress, watch.remaining, say)


@contextmanager
def _output_to_errors() -> Iterator[None]:
    sys.stdout.flush()
    real, stream = os.dup(1), sys.stdout
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    try:
        yield
    finally:
        sys.stdout = stream
        os.dup2(real, 1)
        os.close(real)
