"""However a file is saved, the recording is the same."""

import gzip
import os
import zipfile
from datetime import datetime, timedelta

import numpy as np
import pytest
from helpers import spawned, track, write
from hypothesis import given
from hypothesis import strategies as st

import harlab
from harlab.errors import InputError

ACC = np.round(np.random.default_rng(0).normal([0.1, -0.2, 0.95], 0.1, (300, 3)), 4)
START = datetime(2024, 1, 31, 23, 59, 57)


def text(
    header="time,ax,ay,az,label", time=lambda i: f"{i / 50:.2f}", scale=1.0, labels=("sit", "walk"), order=(0, 1, 2)
):
    rows = [
        ",".join([*([time(i)] if time else []), *(f"{v * scale:.6f}" for v in ACC[i, list(order)]), labels[i >= 100]])
        for i in range(300)
    ]
    return "\n".join([header] * bool(header) + rows) + "\n"


def dated(pattern):
    return lambda i: (START + timedelta(seconds=i / 50)).strftime(pattern)


def read(content, name="walk1.csv", **options):
    return harlab.load_dataset("files", root=write(name, content), **options)


def assert_clean(dataset, labels=("sit", "walk")):
    (recording,) = dataset
    assert recording.rate_hz == 50
    np.testing.assert_allclose(recording.signals[recording.sensors[0]], ACC, atol=2e-4)
    assert recording.track() == track((0, 2, labels[0]), (2, 6, labels[1]))


CLEAN = text()
FORMS = {
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": "".join(
        ",".join(f'"{c.replace(".", ",")}"' for c in line.split(",")) + "\n" for line in CLEAN.split()
    ),
    "title": "Study 7, day 2\n\n" + CLEAN,
    "comments": "# made by a logger\n" + CLEAN.replace("\n1.00,", "\n# pause, 1, 2\n1.00,"),
    "commented header": "# " + CLEAN,
    "unit row": text("time,ax,ay,az,label\nms,m/s2,m/s2,m/s2,", lambda i: str(20 * i), 9.80665),
    "blank rows": CLEAN.replace("\n", "\n\n").replace("\n3.00,", "\n,,,,\n3.00,"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "capitals and spaces": CLEAN.upper().replace(",", " , "),
    "repeated header": CLEAN.replace("\n3.00,", "\ntime,ax,ay,az,label\n3.00,"),
    "footer": CLEAN + "End of export\n",
    "typographic minus": CLEAN.replace("-", "−"),
    "full-width digits": CLEAN.replace("0", "０").encode("cp932"),
    "unit row of dashes": CLEAN.replace("label\n", "label\n,-,-,-,\n"),
    "no header": text(""),
    "other order": text("t,z_acc,y_acc,x_acc,activity", order=(2, 1, 0)),
    "long names": text("Time (s),Accelerometer X (g),Accelerometer Y (g),Accelerometer Z (g),Class"),
    "camel case": text("timeStamp,accX,accY,accZ,activityName"),
    "g-force": text("time,gFx,gFy,gFz,label"),
    "ticks of 10 kHz": text("SampleTimeFine,Acc_X,Acc_Y,Acc_Z,label", lambda i: str(200 * i)),
    "milli-g": text(scale=1000),
    "m/s2": text(scale=9.80665),
    "m/s2 in cp1252": text("time,acc x (m/s²),acc y (m/s²),acc z (m/s²),label", scale=9.80665).encode("cp1252"),
    "ms": text(time=lambda i: str(20 * i)),
    "grouped ms": text(time=lambda i: f'"{20 * i:,}"'),
    "us": text(time=lambda i: str(20_000 * i)),
    "ns since 1970": text(time=lambda i: str(1_700_000_000 * 10**9 + 20_000_000 * i)),
    "iso dates": text(time=dated("%Y-%m-%dT%H:%M:%S.%f+09:00")),
    "day first": text(time=dated("%d.%m.%Y %H:%M:%S.%f")),
    "month first": text(time=dated("%m/%d/%Y %I:%M:%S.%f %p")),
    "clock past midnight": text(time=dated("%H:%M:%S.%f")),
    "date and clock apart": text("date,time,ax,ay,az,label", dated("%Y/%m/%d,%H:%M:%S.%f")),
    "whole seconds": text(time=dated("%Y-%m-%d %H:%M:%S")),
    "stated rate": text("Sample rate: 50 Hz\nax,ay,az,label", None),
    "newest first": "\n".join([CLEAN.split()[0], *CLEAN.split()[:0:-1]]) + "\n",
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("quick_from", [0, 10**9], ids=["as a large file", "as a small file"])
def test_every_form_reads_as_the_clean_file(form, quick_from, monkeypatch):
    monkeypatch.setattr("harlab.datasets.formats.text.quick.FROM_BYTES", quick_from)
    monkeypatch.setattr("harlab.datasets.formats.text.quick.BLOCK_BYTES", 3000)
    assert_clean(read(FORMS[form]))


@pytest.mark.parametrize(
    ("labels", "encoding"), [(("座る", "歩く、速い"), "cp932"), (("assis", "marche légère"), "cp1252")]
)
def test_code_pages(labels, encoding):
    assert_clean(read(text(labels=labels).encode(encoding)), labels)


def test_gzip_and_zips_within_zips_under_japanese_paths():
    assert_clean(read(gzip.compress(CLEAN.encode()), "記録/歩く.csv.gz"))
    with zipfile.ZipFile("inner.zip", "w") as inner:
        inner.writestr("walk.csv", CLEAN)
    with zipfile.ZipFile("外.zip", "w") as outer:
        outer.write("inner.zip")
    assert_clean(harlab.load_dataset("files", root="外.zip"))


@given(
    st.sampled_from([",", ";", "\t", " "]),
    st.sampled_from(["\n", "\r\n"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp932"]),
    st.sampled_from([1, 1e3, 1e6, 1e9]),
    st.sampled_from([1, 9.80665, 1000]),
    st.sampled_from(["", "My recording\n", "# note\n\n"]),
    st.booleans(),
)
def test_forms_combine(delimiter, line_end, encoding, per_second, scale, title, commas):
    content = text(time=lambda i: f"{i * per_second / 50:.2f}", scale=scale).replace(",", delimiter)
    content = content.replace(".", ",") if commas and delimiter != "," else content
    assert_clean(read((title + content).replace("\n", line_end).encode(encoding)))


@given(
    st.lists(
        st.tuples(
            st.integers(0, len(CLEAN)),
            st.sampled_from([b"", b",", b"\n", b'"', b"x", b"\xff", b"\0", b"9999", b"-", b":"]),
        ),
        max_size=5,
    )
)
def test_damage_gives_a_recording_or_an_explanation(edits):
    data = bytearray(CLEAN.encode())
    for place, junk in edits:
        data[place : place + 2] = junk
    try:
        assert all(np.isfinite(r.signals[r.sensors[0]]).all() for r in read(bytes(data)))
    except InputError as error:
        assert "walk1.csv" in str(error)


def test_config_overrides_every_guess():
    content = text("n,p,q,r,what", str, scale=1000)
    assert_clean(
        read(
            content, columns={"acc": ["p", 3, "r"]}, time_column="none", rate_hz=50, label_column="what", acc_unit="mg"
        )
    )


def test_raw_counts():
    assert_clean(read(text(scale=2048), acc_unit=2048))


@pytest.mark.parametrize("time", ["2024-01-31 10:00:{:06.3f}", "{:.2f}"])
def test_tabs_between_cells_that_hold_spaces(time):
    rows = "".join(f"{time.format(i / 50)}\twalk 2\t0.1\t0\t1\n" for i in range(100))
    (recording,) = harlab.load_dataset("files", root=write("a.tsv", "time\tlabel\tax\tay\taz\n" + rows))
    assert recording.track() == ((0, 2, "walk 2"),)
    np.testing.assert_allclose(recording.signals["body.acc"], [[0.1, 0, 1]] * 100)


def test_labels_are_printed_under_any_locale():
    path = write("a.csv", text(labels=("座る", "歩く")))
    done = spawned("data", "inspect", path, encoding="utf-8", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert (done.status, "座る" in done.out) == (0, True)
