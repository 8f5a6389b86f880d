"""harlab cache"""

from argparse import Namespace
from typing import Any

from harlab.cli.shared import add_command, add_overrides, settings_of


def register(commands: Any) -> None:
    parser = add_command(commands, "cache", "show or clear the cache of parsed data; runs are never touched", execute)
    parser.add_argument("action", choices=("info", "clear"))
    add_overrides(parser, "output=results")


def execute(options: Namespace) -> None:
    from harlab.runner.execution import cache

    settings = settings_of(options)
    folder = settings.output / "cache"
    if options.action == "clear":
        print(f"Freed {cache.trim(folder, 0) / 2**20:,.1f} MB in {folder}.")
    else:
        sizes = [stat.st_size for _, stat in cache.entries(folder)]
        print(f"{folder}: {len(sizes)} entries, {sum(sizes) / 2**20:,.1f} MB of at most {settings.cache_max_gb:g} GB.")
