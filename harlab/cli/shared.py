"""What the commands share: flags, and their ways of speaking."""

import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from harlab.errors import InputError

if TYPE_CHECKING:
    from harlab.runner.config.settings import Settings
    from harlab.runner.sweep import Observer


def add_command(commands: Any, name: str, summary: str, execute: Callable[[Namespace], int | None]) -> ArgumentParser:
    """A subcommand's parser. `execute` takes the parsed options, and may give an exit status."""
    parser = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
    parser.set_defaults(execute=execute)
    return parser


def add_overrides(parser: ArgumentParser, examples: str, metavar: str = "OVERRIDE") -> None:
    """Let a command take key=value words and --config-dir."""
    parser.add_argument("overrides", nargs="*", metavar=metavar, help=f"such as {examples}")
    parser.add_argument("--config-dir", metavar="DIR", help="a folder with configs and Python files of your own")


def settings_of(options: Namespace) -> "Settings":
    """The settings, for a command that runs nothing."""
    from harlab.runner.config.plan import plan

    for override in options.overrides:
        if override.split("=")[0].split(".")[0] not in ("output", "tracking", "cache"):
            raise InputError(f'"{override}" does not apply here. This command takes output=… and tracking.….')
    return plan(options.overrides, options.config_dir).settings


def say(message: str) -> None:
    """Print to standard error, which keeps standard output for results."""
    print(message, file=sys.stderr)


def warn(message: str) -> None:
    """Print a warning to standard error."""
    say(f"warning: {message}")


@contextmanager
def watching() -> Iterator["Observer"]:
    """Progress and warnings on standard error. What methods print goes there too, also from workers."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn, TimeRemainingColumn

    from harlab.runner.sweep import Observer

    console, said, tenths = Console(stderr=True), set(), set()
    columns = ("runs", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), TimeRemainingColumn())
    with (
        _output_to_errors(),
        Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar,
    ):
        task = bar.add_task("", total=None)

        def once(message: str) -> None:
            if message not in said:
                said.add(message)
                warn(message)

        def progress(done: int, total: int) -> None:
            bar.update(task, completed=done, total=total)
            if not console.is_terminal and done and (10 * done // total, total) not in tenths:
                tenths.add((10 * done // total, total))
                say(f"{done}/{total} runs done")

        yield Observer(once, progress)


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
