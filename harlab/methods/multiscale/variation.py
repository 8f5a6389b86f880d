"""More training data from the same people: quicker and slower, and in another order."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import uniform_filter1d

from harlab.methods.base.splicing import shuffled
from harlab.recording import ACTIVITY, Interval, Recording, Signals
from harlab.support import memo

PACES = ((0.9, 0.85), (1.1, 1.15))  # speed, and the strength of the movement that goes with it
PIECES_S = (3.0, 10.0)


def _paced(recording: Recording, speed: float, strength: float) -> Recording:
    known = np.arange(recording.signals.length)
    places, arrays = np.arange(0, len(known), speed), {}
    for sensor, array in recording.signals.items():
        values = np.column_stack([np.interp(places, known, axis) for axis in array.T])
        if sensor.kind == "acc":
            gravity = uniform_filter1d(values, round(2 * recording.rate_hz), axis=0)
            values = gravity + strength * (values - gravity)
        arrays[sensor] = values * speed if sensor.kind == "gyro" else values
    track = tuple(Interval(start / speed, end / speed, label) for start, end, label in recording.track())
    return replace(recording, signals=Signals(arrays), tracks={ACTIVITY: track})


def variations(recording: Recording, seed: int) -> list[Recording]:
    """Shuffling keeps a model from learning the order and the durations of a study's script."""

    def make() -> list[Recording]:
        paced = [_paced(recording, *pace) for pace in PACES]
        mixed = len({interval.label for interval in recording.track()}) > 1
        return [shuffled(one, *PIECES_S, seed) for one in paced] if mixed else paced

    key = (variations, recording.signals.digest, recording.rate_hz, recording.track(), seed)
    return memo.shared(key, make, lambda made: sum(array.nbytes for one in made for array in one.signals.values()))
