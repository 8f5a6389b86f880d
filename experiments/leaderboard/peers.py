"""Each peer's best augmentation and smoothing, from one menu, on four development data sets.

`python -m harlab.experiments.leaderboard.peers OUTPUT [PEER…]` prints them for the benchmark's methods.yaml.
"""

import sys

import pandas as pd

import harlab

SPLITS = (
    "dataset=hasc protocol.test_people=[101,103,105]",  # quick changes, and sensors that are worn in different ways
    "dataset=fallalld dataset.sensors=[acc,gyro] protocol.test_people=[2,5,8,11,14]",  # people who differ much
    "dataset=utd_mhad",  # short clips, few people and many classes
    "dataset=wisdm_watch protocol.test_people=[" + ",".join(map(str, range(1600, 1651, 3))) + "]",  # long steady trials
)
MENU = "augmentation=none,full smoothing=none,vote,hysteresis smoothing.steadiness=0.4,0.75,1.5 smoothing.drift=0,0.5"
# A network's training stops by itself. The others have a size to choose.
PEERS = {
    "random_forest": "method.shift_s=0.16 method.train_shift_s=0.64 method.window_s=0.64,1.28,2.56",
    "minirocket": "method.max_windows=4000,8000",
    "cnn": "",
    "tinyhar": "",
    "deep_conv_lstm": "",
}


def scores_of(peer: str, output: str) -> pd.DataFrame:
    """The live F1 of each choice on each data set, and their mean. The best comes first."""
    words = f"protocol=fixed method={peer} {PEERS[peer]} {MENU} output={output}"
    runs = pd.concat([harlab.run(f"{split} {words}") for split in SPLITS])
    keys = [word.partition("=")[0] for word in f"{PEERS[peer]} {MENU}".split()]
    choices = [" ".join(f"{key}={run[key]}" for key in keys if pd.notna(run[key])) for _, run in runs.iterrows()]
    scores = runs.assign(choice=choices).pivot_table("live_f1", "choice", "dataset")
    return scores.assign(mean=scores.mean(axis=1, skipna=False)).sort_values("mean", ascending=False)


if __name__ == "__main__":
    for name in sys.argv[2:] or PEERS:
        print(name, scores_of(name, sys.argv[1]).round(3).to_string(), sep="\n", flush=True)
