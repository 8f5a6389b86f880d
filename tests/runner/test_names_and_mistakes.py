"""A study goes by its name, and a message names the mistake that was made."""

from pathlib import Path

import pytest
from helpers import as_csv, cli, write

import harlab
from harlab.runner.config.settings import Tracking
from harlab.runner.store import Store


def test_a_study_is_called_after_its_folder_or_its_name():
    for recording in harlab.load_dataset("sim_hasc", people=2, time_scale=0.3):
        as_csv(recording, f"pilot/{recording.subject}/a.csv")
        write(f"pilot/{recording.subject}/a.label", "".join(f"{a},{b},{name}\n" for a, b, name in recording.track()))
    command = ["run", "dataset=files", "dataset.root=pilot", "method=sliding_window", "parallel.n_jobs=1"]
    assert cli(*command).out.startswith("pilot, subject_out")
    (run,) = cli(*command, "dataset.name=Ward7", "--json").json
    assert (run["dataset"], run["dataset_name"]) == ("files", "Ward7")
    logged = Store(Path("results").resolve(), Tracking()).connection.client.get_run(run["run_id"])
    assert (logged.info.run_name.split()[0], logged.data.tags["harlab.dataset_name"]) == ("Ward7", "Ward7")
    cli("report")
    assert all(name in Path("results/reports/report.html").read_text() for name in ("pilot", "Ward7"))


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ("dataset=my/folder", "write dataset=files dataset.root=my/folder"),
        ("dataset=walk.csv", "write dataset=files dataset.root=walk.csv"),
        ("protocol=loso", "protocol=subject_out"),
        ("protocol=Leave-One-Subject-Out", "protocol=subject_out"),
        ("protocol=10fold", "protocol=window_kfold"),
        ("method=svm", "method.classifier=svm"),
        ("method=hapt", "write dataset=hapt"),
        ("method=sliding_window method.trees=5", "in method=sliding_window. It belongs to"),
        ("dataset.acc_sign=-1", "add dataset=files"),
        ("method=sliding_window method.windw_s=5", 'Did you mean "method.window_s"'),
        ("method=Random-Forest", "method=random_forest"),
    ],
)
def test_messages_name_the_mistake(overrides, message):
    done = cli("run", *overrides.split())
    assert (done.status, message in done.err) == (2, True), done.err
