"""harlab reproduce"""

from argparse import Namespace
from typing import Any

from harlab.cli.run import exit_status
from harlab.cli.shared import add_command, add_overrides, watching
from harlab.errors import InputError, counted, suggest


def register(commands: Any) -> None:
    parser = add_command(commands, "reproduce", "replicate the papers' tables, and check their claims", execute)
    add_overrides(parser, "response_time dataset=hasc; with no paper, all five", metavar="PAPER|OVERRIDE")


def execute(options: Namespace) -> int:
    from harlab.reports.replication import PAPERS, print_claims, reproduce

    overrides = [word for word in options.overrides if "=" in word]
    papers = [word for word in options.overrides if "=" not in word] or list(PAPERS)
    for paper in set(papers) - set(PAPERS):
        raise InputError(f'There is no paper called "{paper}". {suggest(paper, PAPERS)}')
    everything = []
    for paper in papers:
        with watching() as observer:
            section, runs, folder = reproduce(paper, overrides, options.config_dir, observer)
        print_claims(section)
        made = f"{counted(len(section.tables), 'table')} and {counted(len(section.pictures), 'picture')}"
        print(f"\n{made} are in {folder}.")
        everything += runs
    return exit_status(everything)
