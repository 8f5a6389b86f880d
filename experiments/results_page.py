"""Write docs/results.md from the benchmark's scores, and from what `harlab reproduce` and `compare` left in a folder.

A section that the folder does not hold stays as it is, so one of them can be measured again by itself. The README's
table is written too.
"""

import json
import os
import re
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

from harlab.experiments.leaderboard import pages

from harlab.runner.config.code_fingerprint import machine, versions

SHOWN = {
    "baselines": ("scores", "ranks"),
    "pipeline": ("live_f1", "response_time_mean_ms", "false_switches_per_min"),
    "switching": ("switching",),
    "gestures": ("scores",),
    "own_gestures": ("scores",),
    "response_time": ("claims", "questions", "mounting", "detector"),
    "kinematic": ("claims", "questions", "table5", "heading"),
    "ameva": ("claims", "questions", "searches", "barometer", "unknown"),
    "combined_activity": ("claims", "questions", "events", "table2", "jumps"),
    "labeling": ("claims", "questions", "summary", "forgetting"),
    "forgetting": ("help",),
}
EXTRAS = ("torch", "aeon")
INTRO = """# Results

`make results` writes this page, from `harlab benchmark`, `harlab reproduce` and `harlab compare`. All other
tables, as CSV, Markdown and LaTeX, are then in `results/reports/`. [Metrics and protocols](evaluation.md) defines
the metrics, and says what [development and confirmation data](evaluation.md#development-and-confirmation-data) are.
[How a verdict is reached](evaluation.md#verdicts) explains the tables of claims.
HASC is the 18 sequences of its public sample.
"""
AFTERWORDS = {
    "switching": """![Response time against false switches](pictures/switching.png)

`multiscale`, `random_forest` and `sliding_window` may use short windows, and wait for evidence before they switch.
`response_time` and `clock` keep the paper's windows, and have no such wait.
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


def _section(folder: Path, docs: Path) -> str:
    about = json.loads((folder / "section.json").read_text("utf-8"))
    libraries = ", ".join(f"{name} {version}" for name, version in versions(*filter(find_spec, EXTRAS)).items())
    parts = [f"## {about['title']}\n", *(f"{line}\n" for line in dict.fromkeys(about["intro"]))]
    parts += [f"Measured on {os.cpu_count()} cores ({machine()}), with {libraries}.\n"]
    parts += [path.read_text("utf-8") for table in SHOWN[folder.name] if (path := folder / f"{table}.md").exists()]
    if folder.name == "switching":
        shutil.copy(folder / "switching.png", docs / "pictures" / "switching.png")
    return "\n".join([*parts, *filter(None, [AFTERWORDS.get(folder.name)])])


def write_page(reports: Path | None, docs: Path) -> None:
    page = docs / "results.md"
    _, *marked = re.split(r"(?m)\n^<!-- (\w+) -->\n", page.read_text("utf-8") if page.exists() else "")
    sections = dict(zip(marked[::2], marked[1::2], strict=True))
    measured = [reports / name for name in SHOWN if (reports / name / "section.json").exists()] if reports else []
    sections |= {folder.name: _section(folder, docs) for folder in measured}
    sections = pages.sections() | {name: sections[name] for name in SHOWN if name in sections}
    page.write_text(INTRO + "".join(f"\n<!-- {name} -->\n{text}" for name, text in sections.items()), "utf-8")


if __name__ == "__main__":
    write_page(Path(sys.argv[1], "reports") if sys.argv[1:] else None, Path("docs"))
    Path("README.md").write_text(pages.with_headline(Path("README.md").read_text("utf-8")), "utf-8")
