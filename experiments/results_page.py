"""Write the manual's measured tables: the pages of docs/tables/, and the tables in docs/results.md and the README.

They come from the benchmark's scores, and from what `harlab reproduce` and `harlab compare` left in a folder. A page
whose runs the folder does not hold stays as it is, so one of them can be measured again by itself.
"""

import json
import os
import re
import shutil
import sys
from collections import defaultdict
from importlib.util import find_spec
from pathlib import Path

from harlab.experiments.leaderboard import pages, published
from harlab.experiments.marked_tables import with_tables

from harlab.reports.replication import PAPERS
from harlab.reports.tables.section import INDEX
from harlab.reports.tables.table import Table
from harlab.runner.config.code_fingerprint import machine, versions

# Each page's title, and the command that measures it.
MEASURED = {
    **{paper: ("", f"harlab reproduce {paper}") for paper in PAPERS},
    "baselines": ("Baselines, tuned and untuned", "harlab compare experiment=baselines --name baselines"),
    "pipeline": ("", "python -m harlab.experiments.pipeline results"),
    "switching": ("Latency against false switches", "harlab compare experiment=switching --name switching"),
    "gestures": ("Gestures of unseen people", "harlab compare experiment=gestures --name gestures"),
    "own_gestures": ("A wearer's own gestures", "harlab compare experiment=own_gestures --name own_gestures"),
    "forgetting": ("", "python -m harlab.experiments.forgetting results"),
}
# A page has all tables of its command, unless they are named here. A sweep's tests of every pair run to thousands.
CHOSEN_TABLES = {"switching": ["switching", "warnings"]}
EXTRAS = ("torch", "aeon")
AFTERWORDS = {
    "switching": """![Response time against false switches](../pictures/switching.png)

`multiscale`, `random_forest` and `sliding_window` may use short windows, and wait for evidence before they switch.
`response_time` and `clock` keep the paper's windows, and have no such wait. The command also writes
every setting's scores, ranks and tests.
""",
    "gestures": """`gesture_net` is trained on gestures that are laid over activities. `dsads_gestures` is made in that
way too, so that score proves little. `actrectut_gesture` is real throughout, but has two people. Of `weda_fall`, these
are the slips and trips in walking, without the 182 falls from sitting, which the leaderboard has too. Most were
recorded at another rate than the daily activities, which may give them away.
So the rows at 20 Hz are the more careful ones. The delay counts from the start of a gesture or a fall.
""",
    "own_gestures": """`gesture_net` is trained on blends like those of `dsads_gestures` and `sim_combined`, which
flatters it there.
""",
}


def page_of(folder: Path) -> str:
    """The tables of one folder of `reports/`."""
    about, (title, command) = json.loads((folder / INDEX).read_text("utf-8")), MEASURED[folder.name]
    libraries = ", ".join(f"{name} {version}" for name, version in versions(*filter(find_spec, EXTRAS)).items())
    parts = [f"# {title or about['title']}\n", *(f"{line}\n" for line in dict.fromkeys(about["intro"]))]
    parts += [f"`{command}` gives these tables. Measured on {os.cpu_count()} cores ({machine()}), with {libraries}.\n"]
    names = [table["name"] for table in about["tables"]]
    shown = [name for name in names if name in CHOSEN_TABLES.get(folder.name, names)]
    parts += [(folder / f"{name}.md").read_text("utf-8").removeprefix("#") for name in shown]
    return "\n".join([*parts, *filter(None, [AFTERWORDS.get(folder.name)])])


def verdicts(paper: str, page: str) -> Table:
    """From a paper's page: each claim's verdict on each data set that is not simulated."""
    claims = re.findall(r"(?m)^## What the authors claimed\n\n((?:\|.*\n)+)", page)[0]
    headings, _, *rows = ([cell.strip() for cell in line.split("|")] for line in claims.splitlines())
    found: dict[str, dict[str, str]] = defaultdict(dict)
    for row in (dict(zip(headings, row, strict=True)) for row in rows):
        if row["kind"] != "simulation":
            found[row["claim"]][row["data"].replace(" (real)", "")] = row["verdict"]
    return Table(paper, paper, [{"claim": claim, **by_data} for claim, by_data in found.items()])


def summary(docs: Path) -> str:
    """docs/results.md, with its tables made anew."""
    papers = [verdicts(paper, (docs / "tables" / f"{paper}.md").read_text("utf-8")) for paper in PAPERS]
    return with_tables((docs / "results.md").read_text("utf-8"), [*pages.for_results(), published.table(), *papers])


def write_page(reports: Path | None, docs: Path) -> None:
    """The pages of `docs`/tables, and then the summary of them."""
    for folder in [reports / name for name in MEASURED if (reports / name / INDEX).exists()] if reports else []:
        (docs / "tables" / f"{folder.name}.md").write_text(page_of(folder), "utf-8")
        if folder.name == "switching":
            shutil.copy(folder / "switching.png", docs / "pictures" / "switching.png")
    (docs / "tables" / "benchmark.md").write_text(pages.full_page(), "utf-8")
    (docs / "results.md").write_text(summary(docs), "utf-8")


if __name__ == "__main__":
    write_page(Path(sys.argv[1], "reports") if sys.argv[1:] else None, Path("docs"))
    readme = Path("README.md")
    readme.write_text(with_tables(readme.read_text("utf-8"), pages.for_readme()), "utf-8")
