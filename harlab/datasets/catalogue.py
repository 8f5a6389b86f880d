"""The public data sets: what they are, whom to credit, and where they are found."""

import os
from dataclasses import dataclass
from pathlib import Path

from harlab.errors import InputError, MissingData, suggest

_UCI = "https://archive.ics.uci.edu/static/public"


@dataclass(frozen=True)
class Download:
    folder: str
    provides: tuple[str, ...]  # the values of `dataset`
    sensors: str
    people: int
    size: str
    terms: str
    citation: str
    url: str
    sha256: str | None = None
    by_hand: bool = False  # `url` is a page, not a file


CATALOGUE = (
    Download(
        "hasc", ("hasc",), "waist: acc, 100 Hz", 7, "36 min", "not confirmed; see hub.hasc.jp",
        "Kawaguchi et al. 2011, doi:10.1145/1959826.1959853",
        "http://hasc.jp/hc2012/sampleData/SampleData20121101.zip",
    ),
    Download(
        "hapt", ("hapt",), "waist: acc, gyro, 50 Hz", 30, "6.2 h", "no commercial use",
        "Reyes-Ortiz et al., Neurocomputing 2015",
        f"{_UCI}/341/smartphone+based+recognition+of+human+activities+and+postural+transitions.zip",
        "4ac4ae064227c07045a99551876b54d204837e995e298b6488559e209b3deb09",
    ),
    Download(
        "dsads", ("dsads",), "torso, arms, legs: acc, gyro, mag, 25 Hz", 8, "12.7 h", "reported as CC BY 4.0",
        "Barshan and Altun, doi:10.24432/C5C59F",
        f"{_UCI}/256/daily+and+sports+activities.zip",
        "f42ad7744ecf14151c9fa3a86dfb5b24de9d7cb7ffe956ef5de242983459c77e",
    ),
    Download(
        "actrectut", ("actrectut_walk", "actrectut_gesture"), "4 (walk) or 3 (gesture) positions: acc, raw gyro, 32 Hz",
        2, "1.7 h", "GPL-3.0 repository", "Bulling, Blanke and Schiele 2014, doi:10.1145/2499621",
        "https://codeberg.org/andreas-bulling/ActRecTut", by_hand=True,
    ),
    Download(
        "utd-mhad", ("utd_mhad",), "wrist or thigh: acc, gyro, 50 Hz", 8, "861 actions", "no licence seen",
        "Chen, Jafari and Kehtarnavaz, ICIP 2015",
        "https://www.utdallas.edu/~kehtar/UTD-MAD/Inertial.zip",
        "1900de05775c04626dee30b34638b79dd739d481786f0a788f2fbb00663abea4",
    ),
    Download(
        "stairs-lift", ("stairs_lift",), "wrist: acc, pressure, 45 Hz", 1, "7 min", "CC BY-SA 4.0",
        "github.com/iiMox/project_work_stairs_lift_detection",
        "https://github.com/iiMox/project_work_stairs_lift_detection", by_hand=True,
    ),
    Download(
        "pamap2", ("pamap2",), "wrist, torso, ankle: acc, gyro, mag, 100 Hz", 9, "about 10 h", "see its UCI page",
        "Reiss and Stricker, ISWC 2012", f"{_UCI}/231/pamap2+physical+activity+monitoring.zip",
    ),
    Download(
        "mhealth", ("mhealth",), "torso: acc; wrist, ankle: acc, gyro, mag, 50 Hz", 10, "about 7 h", "see its UCI page",
        "Baños et al., IWAAL 2014", f"{_UCI}/319/mhealth+dataset.zip",
    ),
    Download(
        "opportunity", ("opportunity",), "torso, arms: acc, gyro, mag; feet: acc, 30 Hz", 4, "about 8 h", "cite it",
        "Roggen et al., INSS 2010; Chavarriaga et al., Pattern Recognition Letters 2013",
        f"{_UCI}/226/opportunity+activity+recognition.zip",
    ),
)  # fmt: skip
BY_NAME = {name: download for download in CATALOGUE for name in (download.folder, *download.provides)}


def data_folder() -> Path:
    return Path(os.environ.get("HARLAB_DATA") or "data").expanduser()


def download_of(name: str) -> Download:
    if name not in BY_NAME:
        raise InputError(f'There is no download called "{name}". {suggest(name, BY_NAME)}')
    return BY_NAME[name]


def find(name: str) -> Path | None:
    """`NAME/` or `NAME.zip` under $HARLAB_DATA, else under data/."""
    names = dict.fromkeys([name, BY_NAME[name].folder if name in BY_NAME else name])
    places = (
        folder / f"{n}{suffix}" for folder in (data_folder(), Path("data")) for n in names for suffix in ("", ".zip")
    )
    return next((path for path in places if path.is_file() or (path.is_dir() and any(path.iterdir()))), None)


def how_to_get(name: str) -> str:
    if name not in BY_NAME:
        return f"Put it in {data_folder() / name}"
    download = BY_NAME[name]
    if download.by_hand:
        return f"Download {download.url} as a zip, and save it as {data_folder() / download.folder}.zip"
    return f'Get it with "harlab data fetch {name}", or from {download.url}'


def locate(name: str, option: str = "root") -> Path:
    if path := find(name):
        return path
    raise MissingData(
        f"The data set {name} is not in {data_folder()}. {how_to_get(name)}. "
        f"If it is elsewhere, set HARLAB_DATA or dataset.{option}=…."
    )
