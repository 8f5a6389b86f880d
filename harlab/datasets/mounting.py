"""Which way up a sensor was worn, judged by the direction of gravity while its wearer walked."""

import numpy as np

from harlab.recording import Array, Dataset, Recording, Sensor, common_sensors
from harlab.vocabulary import common_activity

ALIKE = 0.5  # the cosine of 60°


def worn_otherwise(dataset: Dataset) -> list[Recording]:
    """The recordings in which an accelerometer is upside down or on its side, beside most of the others."""
    odd: set[Recording] = set()
    for sensor in (sensor for sensor in common_sensors(dataset.recordings) if sensor.kind == "acc"):
        ups = {recording: up for recording in dataset if (up := _up(recording, sensor)) is not None}
        if ups:
            directions = np.array(list(ups.values()))
            alike = directions @ directions[:500].T > ALIKE
            usual = alike[:, alike.sum(axis=0).argmax()]
            odd |= {recording for recording, kept in zip(ups, usual, strict=True) if not kept and usual.mean() > 0.5}
    return [recording for recording in dataset if recording in odd]


def _up(recording: Recording, sensor: Sensor) -> Array | None:
    walks = (interval for interval in recording.track() if common_activity(interval.label) == "walk")
    rows = [recording.signals[sensor][round(a * recording.rate_hz) : round(b * recording.rate_hz)] for a, b, _ in walks]
    mean = np.concatenate(rows).mean(axis=0) if sum(map(len, rows)) else np.zeros(3)
    return mean / np.linalg.norm(mean) if np.linalg.norm(mean) > 0.5 else None
