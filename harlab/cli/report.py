"""harlab report"""

from argparse import Namespace
from pathlib import Path
from typing import Any

from harlab.cli.shared import add_command, add_overrides, settings_of


def register(commands: Any) -> None:
    parser = add_command(commands, "report", "write one self-contained HTML page of all results", execute)
    add_overrides(parser, "output=results")
    parser.add_argument("--out", metavar="HTML", type=Path, help="by default reports/report.html in the output folder")


def execute(options: Namespace) -> None:
    from harlab.reports.html import report
    from harlab.runner.store import Store
    from harlab.support import disk

    settings = settings_of(options)
    path = options.out or settings.output / "reports" / "report.html"
    disk.write(path, report(Store(settings.output, settings.tracking, create=False)))
    print(f"Wrote {path}.")
