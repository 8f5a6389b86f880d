"""A person is one person, and a visit is none."""

import unicodedata

import pytest
from datasets.made import ACC, SPIN, TIME, motion, plain, said, study, table
from helpers import cli


def people_of(paths, **options):
    dataset = study({path: plain(motion(seed=seed)) for seed, path in enumerate(paths)}, **options)
    assert len(dataset) == len(paths)
    return dataset


@pytest.mark.parametrize(
    "when",
    [
        ("visit1", "visit2"),
        ("Day 1", "DAY_2"),
        ("2024-03-01", "2024-03-08"),
        ("pre", "post"),
        ("ses-01", "ses-02"),
        ("trial_a", "trial_b"),
        ("s1", "s2"),
        ("T1", "T2"),
        ("run1", "run2"),
    ],
)
@pytest.mark.parametrize(
    "layout",
    [
        "{when}/{who}.csv",
        "{when}/{who}/rec.csv",
        "{who}/{when}/rec.csv",
        "{who}_{when}/rec.csv",
        "all/{when}_{who}.csv",
    ],
)
def test_occasions_are_never_people(when, layout):
    paths = [layout.format(who=who, when=one) for who in ("P01", "P02", "P03") for one in when]
    dataset = people_of(paths)
    assert (dataset.subjects, dataset.labels()) == (["P01", "P02", "P03"], [])


@pytest.mark.parametrize(
    "layout", ["{when}/{who}.csv", "{when}/{who}/rec.csv", "{who}_{when}/rec.csv", "{when}/{who}/walk/1.csv"]
)
def test_people_with_names(layout):
    paths = [layout.format(who=who, when=when) for who in ("north", "south") for when in ("visit1", "visit2")]
    assert people_of(paths).subjects == ["north", "south"]


def test_visits_alone_are_one_person():
    assert people_of(["visit1/rec.csv", "visit2/rec.csv", "session 3/walk.csv"]).subjects == ["study"]


def test_a_visit_in_only_some_paths():
    assert people_of(["north/a.csv", "south/a.csv", "followup/north/a.csv"]).subjects == ["north", "south"]


def test_names_that_could_be_visits_or_people_are_pointed_out():
    assert "dataset.layout" in said(people_of(["v1/rec.csv", "v2/rec.csv"]))


def test_an_activity_with_its_trials_number():
    dataset = people_of([f"{what}/sub_{who}.csv" for what in ("wlk_7", "wlk_15", "sit_5") for who in (1, 2)])
    assert (dataset.subjects, dataset.labels()) == (["sub_1", "sub_2"], ["sit", "wlk"])


def test_a_given_layout_takes_the_person_out_of_a_files_name():
    assert people_of(["a/U01_R01.csv", "a/U01_R02.csv", "a/U02_R01.csv"], layout="label/subject").subjects == [
        "U01",
        "U02",
    ]


def test_groups_that_number_their_people_alike_stay_apart():
    assert people_of(["control_p1/a.csv", "treated_p1/a.csv"]).subjects == ["control_p1", "treated_p1"]


@pytest.mark.parametrize("odd", ["SÜD", unicodedata.normalize("NFD", "Süd"), " süd "])
def test_a_name_that_one_row_spells_otherwise(odd):
    (recording,) = study({"all.csv": table("time,ax,ay,az,subject", TIME, ACC, ["Süd"] * 99 + [odd] + ["Süd"] * 200)})
    assert (recording.subject, recording.signals.length, recording.warnings) == ("Süd", 300, ())


def test_spellings_of_a_code_across_visits_are_one_person():
    dataset = people_of(["visit1/P01.csv", "visit2/p1.csv", "visit1/P02.csv"])
    assert dataset.subjects == ["P01", "P02"]
    assert '"p1" was taken to be the person "P01"' in said(dataset)


def test_a_slip_in_one_rows_name_costs_that_row_alone():
    dataset = study({"all.csv": table("time,ax,ay,az,subject", TIME, ACC, ["p1"] * 99 + ["pl"] + ["p1"] * 200)})
    assert dataset.subjects == ["p1"]
    assert "fewer than two whole samples of pl" in said(dataset)


def without_a_gyroscope_for_p3():
    for who in range(1, 5):
        acc, labels = motion(900, who) * ([[1]] * 450 + [[1.5]] * 450), ["sit"] * 450 + ["walk"] * 450
        columns = (acc, [*SPIN] * 3) if who != 3 else (acc,)
        header = "time,wrist_ax,wrist_ay,wrist_az" + ",wrist_gx,wrist_gy,wrist_gz" * (who != 3)
        study({f"p{who}/a.csv": table(f"{header},label", [i / 50 for i in range(900)], *columns, labels)})
    return ["run", "dataset=files", "dataset.root=study", "parallel.n_jobs=1", "--json"]


def test_a_sensor_that_the_method_can_do_without_costs_nobody():
    done = cli(*without_a_gyroscope_for_p3(), "method=random_forest", "method.trees=5")
    assert (done.json[0]["status"], done.json[0]["folds"]) == ("finished", 4)
    assert "only some recordings have wrist.gyro: not p3" in done.err


def test_whoever_lacks_a_needed_sensor_is_named():
    files = {f"p{who}/{at}.csv": plain(motion(seed=who)) for who in (1, 2, 3) for at in ("wrist", "ankle")}
    del files["p3/ankle.csv"]
    files |= {f"p{who}/labels.csv": "0,3,sit\n3,6,walk\n" for who in (1, 2, 3)}
    assert "leaves out 1 recording of p3" in said(study(files, positions=["ankle"]))
    (run,) = cli(
        "run",
        "dataset=files",
        "dataset.root=study",
        "method=sliding_window",
        "method.window_s=1",
        "method.positions=[ankle]",
        "--json",
    ).json
    assert (run["status"], run["folds"]) == ("finished", 2)
    assert any("ankle.acc is missing for p3" in warning for warning in run["warnings"])


@pytest.mark.parametrize(
    ("layout", "people"),
    [
        ("{n}months/{who}.csv", ["1001", "1002"]),
        ("M{n}/{who}.csv", ["north", "south"]),
        ("day{n}_{who}.csv", ["HC01", "PD01"]),
        ("group_{who:.1}/{who}/visit{n}.csv", ["C01", "C02", "PD01"]),
        ("{who}/A0{n}/rec.csv", ["north", "south"]),
    ],
)
def test_people_by_the_shape_of_the_tree(layout, people):
    assert people_of([layout.format(who=who, n=n) for who in people for n in (6, 12)]).subjects == people


@pytest.mark.parametrize("paths", [["north_visit1.csv", "south_visit1.csv"], ["train/north.csv", "test/south.csv"]])
def test_the_layout_that_a_doubt_suggests_works(paths):
    layout = said(people_of(paths)).partition("dataset.layout=")[2].split()[0]
    assert study({}, layout=layout).subjects == ["north", "south"]


def test_people_in_banners():
    files = {f"{name}.csv": f"Subject Code,{code}\n" + plain(motion(seed=code)) for name, code in (("a", 7), ("b", 8))}
    assert study(files).subjects == ["7", "8"]
