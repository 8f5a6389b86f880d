"""Following an output folder that was moved or copied. MLflow stores absolute paths to artifacts."""

import sqlite3
from pathlib import Path


def point_artifacts_at(folder: Path, database: sqlite3.Connection) -> None:
    """So too for an experiment without runs that MLflow made itself, such as "Default"."""
    here = folder.as_uri()
    query = (
        "SELECT experiment_id, artifact_location FROM experiments "
        "WHERE artifact_location LIKE '%/artifacts' OR experiment_id NOT IN (SELECT experiment_id FROM runs)"
    )
    with database:
        for experiment, old in database.execute(query).fetchall():
            if old != here:
                database.execute(
                    "UPDATE experiments SET artifact_location = ? WHERE experiment_id = ?", (here, experiment)
                )
                database.execute(
                    "UPDATE runs SET artifact_uri = ? || substr(artifact_uri, ?) WHERE experiment_id = ?",
                    (here, len(old) + 1, experiment),
                )
