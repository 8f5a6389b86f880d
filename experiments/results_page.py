"""Write docs/results.md from what `harlab reproduce` and `harlab compare` left in an output folder."""

import json
import os
import platform
import re
import shutil
import sys
from pathlib import Path

from harlab.runner.config.fingerprints import versions

SHOWN = {
    "baselines": ("scores", "ranks"),
    "switching": ("switching",),
    "response_time": ("claims", "questions", "mounting", "detector"),
    "kinematic": ("claims", "questions", "table5", "heading"),
    "ameva": ("claims", "questions", "searches", "barometer", "unknown"),
    "combined_activity": ("claims", "questions", "events", "table2", "jumps"),
    "labeling": ("claims", "questions", "summary", "forgetting"),
}
INTRO = """# Results

`make results` writes this page, from `harlab reproduce` and two runs of `harlab compare`. All other
tables, as CSV, Markdown and LaTeX, are then in `results/reports/`. [Metrics and protocols](evaluation.md) defines
the figures, and [Methods](methods.md#what-shaped-the-defaults) says which data shaped each method's defaults.
[How a verdict is reached](evaluation.md#verdicts) explains the tables of claims.

Measured on {hardware}, with {libraries}. DSADS was a copy with segments 1–30 of 60, and HASC its public sample.
"""


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return f"{os.cpu_count()} cores of {named[1] if named else platform.machine()}"


def write_page(reports: Path, docs: Path) -> None:
    parts = [INTRO.format(hardware=hardware(), libraries=", ".join(f"{name} {v}" for name, v in versions().items()))]
    for name, tables in SHOWN.items():
        section = json.loads((reports / name / "section.json").read_text("utf-8"))
        parts += [f"## {section['title']}\n", *(f"{line}\n" for line in dict.fromkeys(section["intro"]))]
        parts += [path.read_text("utf-8") for table in tables if (path := reports / name / f"{table}.md").exists()]
    shutil.copy(reports / "switching" / "switching.png", docs / "comparison.png")
    (docs / "results.md").write_text("\n".join(parts), "utf-8")


if __name__ == "__main__":
    write_page(Path(sys.argv[1], "reports"), Path("docs"))
