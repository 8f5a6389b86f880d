"""A paper's replication or a comparison: tables and pictures, written to a folder of `reports/`."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from harlab.reports.console.tables import print_table
from harlab.reports.tables.table import Table
from harlab.results.settings import Bold, Cell
from harlab.support import disk, tables

INDEX = "section.json"


@dataclass(frozen=True)
class Picture:
    """A PNG, with the name of its file."""

    name: str
    title: str
    png: bytes


@dataclass
class Section:
    """One folder of `reports/`."""

    name: str
    title: str
    intro: list[str] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    metrics: dict[str, Any] = field(default_factory=dict)  # the headline figures, for DVC

    def markdown(self, level: int = 2) -> str:
        """`level` is that of its heading."""
        pictures = [f"![{picture.title}]({picture.name}.png)\n" for picture in self.pictures]
        text = [f"{line}\n" for line in (f"{'#' * level} {self.title}", *self.intro)]
        return "\n".join([*text, *(table.markdown(level + 1) for table in self.tables), *pictures])

    def write(self, reports: Path) -> Path:
        """Files of the last time that have no successor are removed. `harlab report` reads the index."""
        files: dict[str, str | bytes] = {f"{picture.name}.png": picture.png for picture in self.pictures}
        for table in self.tables:
            files |= {
                f"{table.name}.csv": table.csv(),
                f"{table.name}.md": table.markdown(),
                f"{table.name}.tex": table.latex(self.name),
            }
        files["README.md"] = self.markdown()
        files["trace.csv"] = tables.to_csv(pd.DataFrame([cell for table in self.tables for cell in table.trace()]))
        files["metrics.json"] = json.dumps(self.metrics, indent=2, ensure_ascii=False) + "\n"
        folder = reports / self.name
        if (folder / INDEX).exists():
            for stale in set(json.loads((folder / INDEX).read_text("utf-8")).get("files", ())) - {*files, INDEX}:
                (folder / Path(stale).name).unlink(missing_ok=True)
        files[INDEX] = json.dumps(self._index() | {"files": list(files)}, ensure_ascii=False)
        for name, content in files.items():
            disk.write(folder / name, content)
        return folder

    def _index(self) -> dict[str, Any]:
        def shown(table: Table) -> dict[str, Any]:
            runs = [
                [" ".join(c.run_ids) if isinstance(c := row.get(name), Cell) else "" for name in table.columns]
                for row in table.rows
            ]
            return {
                "name": table.name,
                "title": table.title,
                "note": table.note,
                "columns": table.columns,
                "rows": table.texts(),
                "runs": runs,
                "bold": [[isinstance(text, Bold) for text in row] for row in table.texts()],
            }

        pictures = [{"file": f"{picture.name}.png", "title": picture.title} for picture in self.pictures]
        return {
            "name": self.name,
            "title": self.title,
            "intro": self.intro,
            "tables": list(map(shown, self.tables)),
            "pictures": pictures,
        }

    def show(self, names: tuple[str, ...]) -> None:
        for line in ["", self.title, *self.intro]:
            print(line)
        for table in (table for table in self.tables if table.name in names):
            print()
            texts = sum(not any(isinstance(row.get(c), Cell) for row in table.rows) for c in table.columns[:3])
            print_table(table.columns, table.texts(), table.title, texts)
            print(table.note, end="\n" * bool(table.note))
