"""Write docs/results.md from what `harlab reproduce` and `harlab compare` left in an output folder."""

import json
import os
import shutil
import sys
from pathlib import Path

from harlab.runner.config.fingerprints import machine, versions

SHOWN = {
    "leaderboard": ("overview", "ranks", "tests", "events", "transfer", "scores", "timing_costs"),
    "baselines": ("scores", "ranks"),
    "switching": ("switching",),
    "response_time": ("claims", "questions", "mounting", "detector"),
    "kinematic": ("claims", "questions", "table5", "heading"),
    "ameva": ("claims", "questions", "searches", "barometer", "unknown"),
    "combined_activity": ("claims", "questions", "events", "table2", "jumps"),
    "labeling": ("claims", "questions", "summary", "forgetting"),
}
INTRO = """# Results

`make results` writes this page, from `harlab reproduce` and three runs of `harlab compare`. All other
tables, as CSV, Markdown and LaTeX, are then in `results/reports/`. [Metrics and protocols](evaluation.md) defines
the metrics, and says what [development and confirmation data](evaluation.md#development-and-confirmation-data) are.
[How a verdict is reached](evaluation.md#verdicts) explains the tables of claims.

Measured on {hardware}, with {libraries}. HASC is the 18 sequences of its public sample.
"""
SWITCHING = """![Response time against false switches](pictures/switching.png)

`multiscale`, `random_forest` and `sliding_window` may use short windows, and wait for evidence before they switch.
`response_time` and `clock` keep the paper's windows, and have no such wait.
"""


def _shown(path: Path) -> str:
    """Of the paired tests, those over all confirmation data. The single data sets' would fill pages."""
    lines = path.read_text("utf-8").splitlines(keepends=True)
    return "".join(line for line in lines if path.stem != "tests" or "(real) |" not in line)


def write_page(reports: Path, docs: Path) -> None:
    parts = [
        INTRO.format(
            hardware=f"{os.cpu_count()} cores ({machine()})",
            libraries=", ".join(f"{name} {v}" for name, v in versions().items()),
        )
    ]
    for name, tables in SHOWN.items():
        section = json.loads((reports / name / "section.json").read_text("utf-8"))
        parts += [f"## {section['title']}\n", *(f"{line}\n" for line in dict.fromkeys(section["intro"]))]
        parts += [_shown(path) for table in tables if (path := reports / name / f"{table}.md").exists()]
        if name == "switching":
            shutil.copy(reports / name / "switching.png", docs / "pictures" / "switching.png")
            parts += [SWITCHING]
    (docs / "results.md").write_text("\n".join(parts), "utf-8")


if __name__ == "__main__":
    write_page(Path(sys.argv[1], "reports"), Path("docs"))
