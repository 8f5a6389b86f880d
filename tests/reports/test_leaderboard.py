import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, blank, cli, said, write

import harlab
from harlab.datasets.combine import combined
from harlab.datasets.public import catalogue
from harlab.evaluation.metrics.scores import score
from harlab.evaluation.metrics.tally import Outcome
from harlab.methods import Recogniser
from harlab.runner.config.compose import Composer
from harlab.runner.config.development_data import KEPT_FOR_CONFIRMATION, shaping_of
from harlab.runner.config.plan import plan
from harlab.runner.execution.forecast import Forecast

BOARD = ["compare", "experiment=leaderboard", "parallel.n_jobs=1"]


def table(name):
    return pd.read_csv(f"results/reports/leaderboard/{name}.csv")


@pytest.fixture
def two_sets():
    """Simulated people, written as HAPT's and as MotionSense's files."""
    people = harlab.load_dataset("sim_hasc", people=6, time_scale=0.35, rate_hz=50, vocabulary="common")[::2]
    codes, labels = {"walk": (1, "wlk"), "stairs_up": (2, "ups"), "stand": (5, "std")}, ""
    Path("data/hapt").mkdir(parents=True)
    for number, recording in enumerate(people, start=1):
        acc = recording.signals["waist.acc"]
        np.savetxt(f"data/hapt/acc_exp{number:02}_user{number:02}.txt", acc, "%.4f")
        for k, (start_s, end_s, label) in enumerate(i for i in recording.track() if i.label in codes):
            first, last = round(50 * start_s), round(50 * end_s)
            labels += f"{number} {number} {codes[label][0]} {first + 1} {last}\n"
            names = [f"{part}.{axis}" for part in ("userAcceleration", "gravity", "rotationRate") for axis in "xyz"]
            rows = pd.DataFrame(np.c_[-1.05 * acc[first:last], np.zeros((last - first, 6))], columns=names)
            write(f"data/motionsense/{codes[label][1]}_{k}/sub_{number}.csv", rows.to_csv())
    write("data/hapt/labels.txt", labels)


def test_the_record_has_every_method_and_none_was_shaped_by_the_four():
    shapings = [shaping_of(name) for name in Composer().options("method")]
    used = {name for shaping in shapings for name in shaping.data}
    assert used <= set(Composer().options("dataset")) and not used & set(KEPT_FOR_CONFIRMATION)


def test_it_lists_every_recogniser_and_every_real_data_set_with_two_people():
    composer = Composer()
    grid = composer.compose({"experiment": "leaderboard"}).config["sweep"]["defaults"]
    listed = {axis.key: set(axis.values) for axis in composer.axes(grid)}
    own = [name for name in composer.options("method") if "/" not in name]
    jobs = plan([f"method={','.join(own)}"]).jobs
    recognisers = {job.names["method"] for job in jobs if isinstance(job.method(), Recogniser)}
    assert listed["method"] == recognisers - {"raw_windows", "pretrained", "saved_model"}  # cnn, and two trained ones
    cards = {name: card for card in catalogue.downloads().values() for name in card.provides}
    assert listed["dataset"] == {name for name, card in cards.items() if card.people > 1}
    assert all(f"## `{name}`" in (ROOT / "docs/data-cards.md").read_text() for name in cards)


@pytest.mark.slow
def test_the_board_marks_each_cell_resumes_and_takes_ones_own_method(two_sets):
    done = cli(*BOARD, "method=response_time,kinematic")
    assert done.status == 0 and "not here: hasc" in done.err and re.search(r"about \d+ s left", done.err)
    assert "motionsense: 6 of 24 people, 30 of 360 trials" in done.out
    scores = table("scores").set_index(["data", "method"])
    assert set(scores.folds) == {5} and scores.role.xs("response_time", level=1).tolist() == [
        "development",
        "confirmation",
    ]
    assert scores["warm-up share"]["motionsense (real)", "response_time"] > 0.5
    assert table("overview").set_index("method")["columns marked †"].dropna().to_dict() == {"response_time": "hapt"}
    assert "gyroscope" in table("left_out").set_index(["data", "method"]).reason["hapt", "kinematic"]

    before = set(harlab.load_results().run_id)
    write("mine/method/quick.yaml", "defaults: [sliding_window, _self_]\nwindow_s: 0.6\nshift_s: 0.3\n")
    write("mine/shaped_by.yaml", "quick: {data: [motionsense]}\n")
    assert cli(*BOARD, "-cd", "mine", "method=response_time,kinematic,quick").status == 0
    runs = harlab.load_results()
    assert set(runs[~runs.run_id.isin(before)].method) == {"quick"}
    assert table("scores").query("method == 'quick'").role.tolist() == ["confirmation", "development"]
    assert table("ranks").method[0] == "quick" and (table("tests").a == "quick").sum() >= 4
    assert set(table("transfer")["shared activities"]) == {"stairs_up, stand, walk"}
    assert table("transfer")["tested on"].tolist() == ["motionsense (real)", "hapt (real)"]


@pytest.mark.slow
def test_naming_only_ones_own_method_keeps_all_the_others(two_sets, monkeypatch):
    write("mine/method/quick.yaml", "defaults: [sliding_window, _self_]\n")
    seen = []

    def note_and_stop(sweep):
        seen.extend(sweep.jobs)
        raise KeyboardInterrupt

    monkeypatch.setattr("harlab.runner.sweep.Sweep.run", note_and_stop)
    cli(*BOARD, "-cd", "mine", "method=quick", "method.window_s=0.7", "dataset=hapt")
    methods = [job.names["method"] for job in seen]
    assert (methods.count("quick"), methods.count("multiscale"), methods.count("random_forest")) == (1, 1, 2)
    assert [job.names["method"] for job in seen if job.params.get("method.window_s") == 0.7] == ["quick"]
    assert "every method" in cli(*BOARD, "method.window_s=0.7").err

    seen.clear()
    monkeypatch.setitem(sys.modules, "aeon", None)
    assert "Left out: minirocket. MiniRocket needs aeon. Install the extra" in cli(*BOARD, "dataset=hapt").err
    assert {"minirocket", "tinyhar"} & {job.names["method"] for job in seen} == {"tinyhar"}
    assert cli(*BOARD, "dataset=hapt", "method=minirocket").status == 2


def test_without_real_data_it_says_how_to_get_some():
    done = cli(*BOARD)
    assert done.status == 2 and "harlab data fetch" in done.err


def test_the_warm_up_is_measured_and_counts_against_the_live_scores():
    outcome = Outcome(blank(10, (0, 10, "walk")), said((4, "walk"), (8, "walk"), window_s=4))
    metrics = score([outcome], ["activity"], 1).metrics
    assert (metrics["warm_up_share"], metrics["live_recall"], metrics["recall"]) == pytest.approx((0.4, 0.6, 1))


def test_transfer_pairs_the_same_part_of_the_body():
    one = harlab.load_dataset("sim_hasc", people=1, time_scale=0.2, sensors={"torso": ["acc"], "left_wrist": ["acc"]})
    other = harlab.load_dataset("sim_hasc", people=1, time_scale=0.2, seed=1)
    trained_on = combined(one, other)[-1]
    assert np.array_equal(trained_on.signals["waist.acc"], one[-1].signals["torso.acc"])


def test_the_forecast_follows_the_method_and_the_size_of_the_data():
    forecast = Forecast()
    jobs = [job for seed in (1, 2) for job in plan([f"seed={seed}", "method=majority,multiscale"]).jobs]
    small, large = (harlab.Dataset([blank(seconds)]) for seconds in (10, 100))
    for number, (job, data) in enumerate(zip(jobs, [small, small, large, large], strict=True)):
        forecast.expect(number, job, data)
    assert forecast.seconds() is None and forecast.in_telling_order([0, 2, 1, 3]) == [0, 1, 2, 3]
    forecast.done(0, {"run_s": 1})
    forecast.done(1, {"run_s": 50})
    assert forecast.seconds() == pytest.approx(510)
    forecast.part_done(3, parts=5, seconds=100)
    assert forecast.seconds() == pytest.approx(410)
    forecast.done(3, {"run_s": 500})
    assert forecast.seconds() == pytest.approx(10)
