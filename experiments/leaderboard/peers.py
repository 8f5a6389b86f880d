"""Each peer's best augmentation and smoothing, from one menu, on development data.

`python -m harlab.experiments.leaderboard.peers OUTPUT [PEER…]` prints them for the benchmark's methods.yaml.
"""

import sys
from typing import NamedTuple

import pandas as pd

import harlab


class Menu(NamedTuple):
    """What a peer may choose, where, and by which score."""

    splits: tuple[str, ...]
    steps: str
    metric: str


SPLITS = (
    "dataset=hasc protocol.test_people=[101,103,105]",  # quick changes, and sensors that are worn in different ways
    "dataset=fallalld dataset.sensors=[acc,gyro] protocol.test_people=[2,5,8,11,14]",  # people who differ much
    "dataset=utd_mhad",  # short clips, few people and many classes
    "dataset=wisdm_watch protocol.test_people=[" + ",".join(map(str, range(1600, 1651, 3))) + "]",  # long steady trials
)
STEPS = "augmentation=none,full smoothing=none,vote,hysteresis smoothing.steadiness=0.4,0.75,1.5 smoothing.drift=0,0.5"
ACTIVITIES = Menu(SPLITS, STEPS, "live_f1")
GESTURES = Menu(
    (
        "dataset=actrectut_gesture protocol.test_people=[subject2]",
        "dataset=dsads_gestures dataset.segments=30 protocol.test_people=[p2,p5,p8]",
        "dataset=fallalld dataset.device=wrist dataset.sensors=[acc] dataset.resample_hz=50 "
        "protocol.test_people=[S02,S05,S11,S14]",
    ),
    "augmentation=none,full method.in_a_row=2,4,6,8",
    "event_f1",
)
# A network's training stops by itself. The others have a size to choose.
PEERS = {
    "random_forest": (ACTIVITIES, "method.shift_s=0.16 method.train_shift_s=0.64 method.window_s=0.64,1.28,2.56"),
    "minirocket": (ACTIVITIES, "method.max_windows=4000,8000"),
    "cnn": (ACTIVITIES, ""),
    "tinyhar": (ACTIVITIES, ""),
    "deep_conv_lstm": (ACTIVITIES, ""),
    "gesture_forest": (GESTURES, "method.window_s=1.6,3.2 method.min_samples_leaf=2,20"),
}


def scores_of(peer: str, output: str) -> pd.DataFrame:
    """The score of each choice on each data set, and their mean. The best comes first."""
    menu, sizes = PEERS[peer]
    words = f"protocol=fixed method={peer} {sizes} {menu.steps} output={output}"
    runs = pd.concat([harlab.run(f"{split} {words}") for split in menu.splits])
    keys = [word.partition("=")[0] for word in f"{sizes} {menu.steps}".split()]
    choices = [" ".join(f"{key}={run[key]}" for key in keys if pd.notna(run[key])) for _, run in runs.iterrows()]
    scores = runs.assign(choice=choices).pivot_table(menu.metric, "choice", "dataset")
    return scores.assign(mean=scores.mean(axis=1, skipna=False)).sort_values("mean", ascending=False)


if __name__ == "__main__":
    for name in sys.argv[2:] or PEERS:
        print(name, scores_of(name, sys.argv[1]).round(3).to_string(), sep="\n", flush=True)
