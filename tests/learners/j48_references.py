"""Seeded problems for C4.5. Run this file, with Weka installed, to record J48's answers to them."""

import json
from pathlib import Path

import numpy as np

ANSWERS = Path(__file__).with_name("j48_references.json")


def problem(name):
    """Training rows, their classes, and unseen rows. RandomState's stream is frozen across NumPy's versions."""
    random = np.random.RandomState(len(name))
    X = random.normal(size=(1500, 8))
    if name == "blobs":
        y = random.randint(0, 6, 1500)
        X += 1.2 * random.normal(size=(6, 8))[y]
    elif name == "noisy rings":
        y = np.where(
            random.rand(1500) < 0.15, random.randint(0, 3, 1500), np.digitize((X[:, :3] ** 2).sum(axis=1), [1.5, 3.5])
        )
    else:  # few distinct values, so many ties
        X = np.round(2 * X)
        y = (X[:, 0] + X[:, 1] * X[:, 2] + random.normal(size=1500) > 0).astype(int)
    return X[:1000], y[:1000], X[1000:]


if __name__ == "__main__":
    from harlab.experiments.benchmarks.weka import j48

    answers = {name: "".join(map(str, j48(*problem(name))[0])) for name in ("blobs", "noisy rings", "integers")}
    ANSWERS.write_text(json.dumps(answers, indent=1) + "\n")
