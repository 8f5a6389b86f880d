import gzip
import zipfile

import numpy as np
import pytest
from datasets.formats.test_file_forms import ACC, CLEAN, read, text
from helpers import cli, track, write

import harlab
from harlab.datasets.formats.archives import file_entry
from harlab.datasets.formats.text.table import TextOptions, read_table

LINES = CLEAN.splitlines(keepends=True)


def edited(changes):
    return "".join(changes.get(number, line) for number, line in enumerate(LINES, start=1))


def test_a_gap_splits_the_recording_and_later_times_stay_right():
    first, second = read("".join(LINES[:81] + LINES[151:]))
    assert (first.duration_s, second.offset_s, second.duration_s) == (1.6, 3, 3)
    assert (first.track(), second.track()) == (track((0, 1.6, "sit")), track((0, 3, "walk")))
    np.testing.assert_allclose(second.signals["body.acc"], ACC[150:], atol=1e-6)
    assert "1 gap of 1.4 s" in first.warnings[0]


@pytest.mark.parametrize(
    ("content", "warning", "rows"),
    [
        (edited({50: LINES[49] * 3}), "2 time stamps are repeated", 300),
        (edited({50: LINES[50], 51: LINES[49]}), "1 time stamps go backward", 300),
        (edited({50: "0.96,,0.1,0.9,sit\n", 60: "1.16,NaN,NaN,NaN,sit\n"}), "2 rows have missing cells", 300),
        (edited({50: "5000,0.1,0.1,0.9,sit\n"}), "1 stray time stamps", 300),
        (CLEAN[:-16], "last line is cut off", 299),
        (CLEAN[:-3], "last line is cut off", 299),
    ],
    ids=["repeated", "backward", "missing", "stray", "cut in a number", "cut in a label"],
)
def test_faults_are_mended_and_counted(content, warning, rows):
    (recording,) = read(content)
    assert [w for w in recording.warnings if warning in w]
    assert recording.signals.length == rows
    np.testing.assert_allclose(recording.signals["body.acc"][100:], ACC[100:rows], atol=1e-6)
    assert [interval.label for interval in recording.track()] == ["sit", "walk"]


def test_a_long_run_of_missing_cells_is_a_gap():
    assert len(read(edited({n: f"{(n - 2) / 50:.2f},,,,sit\n" for n in range(30, 70)}))) == 2


def test_a_clock_that_starts_again_is_not_interleaved():
    first, second = read(CLEAN + "".join(LINES[1:]))
    np.testing.assert_allclose(second.signals["body.acc"], ACC, atol=1e-6)
    assert "line 302" in first.warnings[0]


def rows_of(acc, header="time,ax (g),ay (g),az (g)"):
    return header + "\n" + "".join(f"{i / 50},{x},{y},{z}\n" for i, (x, y, z) in enumerate(acc))


def test_missing_gravity_and_clipping_are_warned_of():
    assert "no gravity" in read(rows_of(ACC - ACC.mean(axis=0)))[0].warnings[0]
    assert "clipping at 2.0 g" in read(rows_of(np.minimum(2 * ACC, 2)))[0].warnings[-1]
    assert not read(rows_of(ACC))[0].warnings


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (edited({77: "1.50,0.1,oops,0.9,sit\n"}), 'line 77: "oops" in column "ay" is not a number'),
        (edited({2: "0.00,0.1,oops,0.9,sit\n"}), 'line 2: "oops"'),
        (edited({77: "1.50,0.1,0.2,0.9,sit,3\n"}), "line 77: it has more than the 5 cells"),
        (edited({77: "1700000000,0.1,0.2,0.9,sit\n"}), "line 77: its time stamp is 53.9 years off"),
        (
            text("ax,ay,az,label", None),
            'line 1: no time column among "ax, ay, az, label". Name it with dataset.time_column',
        ),
        (text(time=str), "dataset.time_unit"),
        (text(scale=256), "dataset.acc_unit"),
        (rows_of(ACC - ACC.mean(axis=0), "time,ax,ay,az"), "dataset.acc_unit"),
        (text("time,a,b,c,label"), "dataset.columns"),
        (CLEAN.replace(".", ","), "decimal commas"),
        (text(time=lambda i: f"0{1 + 2 * (i > 99)}/02/2024 10:00:{i / 50:05.2f}"), "dataset.date_order"),
        ("", "empty"),
        (bytes(range(256)) * 20, "not a text file"),
        (gzip.compress(CLEAN.encode())[:-40], "cannot read it"),
    ],
    ids=lambda value: value[:25] if len(value) < 120 else "",
)
def test_bad_input_is_explained_with_status_2(content, message):
    done = cli("data", "inspect", write("walk1.csv", content))
    assert done.status == 2
    assert "walk1.csv" in done.err
    assert message in done.err


def test_archives_that_expand_absurdly_or_point_outside_are_refused():
    with zipfile.ZipFile("bomb.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", b"0" * 2**27)
    with zipfile.ZipFile("escape.zip", "w") as archive:
        archive.writestr("../a.csv", CLEAN)
    write("bomb.csv.gz", gzip.compress(b"0" * 2**27))
    for name, message in (
        ("bomb.zip", "would expand"),
        ("bomb.csv.gz", "expands"),
        ("escape.zip", "outside the archive"),
    ):
        done = cli("data", "inspect", name)
        assert (done.status, message in done.err) == (2, True)


def test_a_file_past_the_size_limit_is_refused_unread():
    with write("huge.csv", "").open("wb") as file:
        file.truncate(5 * 2**30)
    assert "limit of 4 GB" in cli("data", "inspect", "huge.csv").err


@pytest.mark.parametrize("line", ["1.50,0.1,oops,0.9,sit\n", "1.50,0.1,0.2,0.9,sit,3\n"])
def test_a_fault_in_a_large_file_has_its_line_too(line, monkeypatch):
    monkeypatch.setattr("harlab.datasets.formats.text.quick.FROM_BYTES", 0)
    monkeypatch.setattr("harlab.datasets.formats.text.quick.BLOCK_BYTES", 500)
    assert "line 77" in cli("data", "inspect", write("walk1.csv", edited({77: line}))).err


@pytest.mark.parametrize(
    ("row", "between"),
    [
        ("{t},0.1,0,1,sit", "\r\n\r\n"),
        ('"{t}", "0.1", "0", "1", "sit"', "\n"),
        ("{t}  0.1  0 1 sit", "\n"),
        ("2024-01-31T10:00:{t:05.2f},0.1,0,1,sit", "\n"),
        ("2024-01-31T10:00:{t:05.2f}+09:00,0.1,0,1,sit", "\n"),
    ],
)
def test_large_files_of_the_usual_forms_take_the_quick_way_and_keep_their_lines(row, between, monkeypatch):
    monkeypatch.setattr("harlab.datasets.formats.text.quick.FROM_BYTES", 0)
    monkeypatch.setattr("harlab.datasets.formats.text.quick.BLOCK_BYTES", 500)
    monkeypatch.setattr("harlab.datasets.formats.text.table.fill", None)
    path = write("walk1.csv", "".join(row.format(t=i / 50) + between for i in range(200)))
    table = read_table(file_entry(path), TextOptions(), lambda layout: (range(4), [4]))
    assert table.lines.tolist() == [1 + i * between.count("\n") for i in range(200)]
    assert table.columns[0] - table.columns[0][0] == pytest.approx(np.arange(200) / 50, abs=1e-6)
    assert (set(table.columns[1]), set(table.columns[4])) == ({0.1}, {"sit"})


def test_a_row_that_is_commented_out_in_a_large_file_is_not_read(monkeypatch):
    monkeypatch.setattr("harlab.datasets.formats.text.quick.FROM_BYTES", 0)
    rows = "".join(f"{'#' * (i == 100)}sit,{i / 50},{i == 100:d},0,1\n" for i in range(200))
    (recording,) = harlab.load_dataset("files", root=write("walk1.csv", "label,t,ax,ay,az\n" + rows))
    assert not recording.signals["body.acc"][:, 0].any()


@pytest.mark.parametrize("labels", [("01", "2"), ("True", "False"), ("1.5", "2")])
def test_labels_that_look_like_numbers_in_a_large_file(labels, monkeypatch):
    monkeypatch.setattr("harlab.datasets.formats.text.quick.FROM_BYTES", 0)
    assert [interval.label for interval in read(text(labels=labels))[0].track()] == [label.lower() for label in labels]
