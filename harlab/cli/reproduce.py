"""harlab reproduce"""

from argparse import Namespace
from typing import Any

from harlab.cli.run import exit_status
from harlab.cli.shared import add_command, add_overrides, watching
from harlab.errors import InputError, suggest


def register(commands: Any) -> None:
    parser = add_command(commands, "reproduce", "replicate the papers' tables, and check their claims", execute)
    add_overrides(parser, "response_time dataset=hasc; with no paper, all five", metavar="PAPER|OVERRIDE")


def execute(options: Namespace) -> int:
    from harlab.reports.replication import PAPERS, reproduce

    overrides = [word for word in options.overrides if "=" in word]
    papers = [word for word in options.overrides if "=" not in word] or list(PAPERS)
    for paper in set(papers) - set(PAPERS):
        raise InputError(f'There is no paper called "{paper}". {suggest(paper, PAPERS)}')
    everything = []
    for paper in papers:
        with watching() as observer:
            section, runs, folder = reproduce(paper, overrides, options.config_dir, observer)
        print("\n".join(["", section.title, *section.intro, ""]))
        for row in section.tables[0].rows:
            interval = f" ({row['95 % from']} to {row['to']})" if str(row["to"]) else ""
            print(
                f"  {row['verdict']:<14} {row['claim']}\n{'':17}{row['data']}, {row['people']} people: "
                f"{row['mean']}{interval}; needs {row['test']}"
            )
        print(f"\n{len(section.tables)} tables and {len(section.pictures)} pictures are in {folder}.")
        everything += runs
    return exit_status(everything)
