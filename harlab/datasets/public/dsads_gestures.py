"""Semi-synthetic: UTD-MHAD's wrist gestures, blended into the right arm of DSADS's activities.

Each DSADS person borrows the gestures of one UTD-MHAD person. In every activity the k-th repetition
of a gesture is that person's k-th take, so `personal` and `subject_out` never have one take on both sides.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.signal import resample_poly
from scipy.spatial.transform import Rotation

from harlab.datasets.public.card import Blend
from harlab.datasets.public.dsads import RATE_HZ, Segments, read_dsads
from harlab.datasets.public.utd_mhad import read_utd_mhad
from harlab.errors import InputError, suggest
from harlab.recording import ACTIVITY, GESTURE, Array, Dataset, Interval, Recording, Sensor, Signals
from harlab.support.parameters import Fraction, Seconds, Seed
from harlab.tracks import with_none

CARD = Blend(name="dsads_gestures", parts=("dsads", "utd_mhad"), sensors="torso, arms, legs: acc, 25 Hz", people=8)

BACKGROUNDS = {"stand": "stand", "sit": "sit", "walk": "walk", "run": "run", "cycle_upright": "cycle"}
ARM = Sensor("right_arm", "acc")
LEAD_S, FADE_S = 15.0, 0.4
HALF_TURN = np.array([-1, -1, 1])  # UTD-MHAD's x and y point the other way along and across the arm


def read_dsads_gestures(
    dsads_root: Path,
    utd_mhad_root: Path,
    gestures: list[str],
    swing_kept: Fraction = 0.5,
    seed: Seed = 0,
    pause_s: Seconds = 2.5,
    segments: Segments | None = None,
) -> Dataset:
    """Blend real gestures into real standing, sitting, walking, running and cycling.

    Args:
        dsads_root: The folder or zip of DSADS, which gives the activities.
        utd_mhad_root: The folder or zip of UTD-MHAD, which gives the gestures.
        gestures: UTD-MHAD's wrist actions to use.
        swing_kept: The share of the arm's own movement that goes on during a gesture.
        seed: Fixes the order and the times of the gestures.
        pause_s: The least time between two gestures. With longer pauses, fewer gestures fit.
        segments: Only the first so many of DSADS's 60 segments of each activity are read. None reads all.

    Returns:
        Recordings with an activity and a gesture track, marked as semi-synthetic.
    """
    backgrounds, clips = read_dsads(dsads_root, tuple(BACKGROUNDS), segments=segments), read_utd_mhad(utd_mhad_root)
    for name in set(gestures) - set(clips.labels()):
        raise InputError(f'dataset.gestures: UTD-MHAD has no "{name}". {suggest(name, clips.labels())}')
    recordings = []
    for number, (subject, lender) in enumerate(zip(backgrounds.subjects, clips.subjects, strict=False)):
        of_person = [r for r in backgrounds if r.subject == subject]
        hanging = np.median(
            np.concatenate([r.signals[ARM] for r in of_person if r.track()[0].label == "stand"]), axis=0
        )
        takes = {
            g: [_aligned(c, hanging) for c in clips if (c.subject, c.track()[0].label) == (lender, g)] for g in gestures
        }
        for index, recording in enumerate(of_person):
            recordings.append(
                _with_gestures(recording, takes, swing_kept, pause_s, np.random.default_rng([seed, number, index]))
            )
    return Dataset(recordings, origin="semi-synthetic")


def _aligned(clip: Recording, hanging: Array) -> Array:
    """The clip without its rest at both ends, at DSADS's rate, turned so that its hanging arm is the host's."""
    acc, gyro = (clip.signals[Sensor("right_wrist", kind)] * HALF_TURN for kind in ("acc", "gyro"))
    turned = Rotation.align_vectors(hanging, np.median(np.vstack([acc[:3], acc[-10:]]), axis=0))[0].apply(acc)
    active = np.flatnonzero(uniform_filter1d(np.linalg.norm(gyro, axis=1), 9) > 0.8)
    return resample_poly(turned, 1, 2, padtype="line")[max(0, active[0] // 2 - 3) : active[-1] // 2 + 4]


def blend(background: Array, gesture: Array, start: int, swing_kept: float) -> None:
    """Fade the gesture in and out, in place. Its gravity replaces the arm's, and part of the swing stays."""
    rows = slice(start, start + len(gesture))
    around = background[max(0, start - 25) : start + len(gesture) + 25].mean(axis=0)
    from_ends = np.minimum(np.arange(len(gesture)), np.arange(len(gesture))[::-1]) + 0.5
    weight = np.sin(np.pi / 2 * np.minimum(from_ends / (FADE_S * RATE_HZ), 1))[:, None] ** 2
    background[rows] += weight * (gesture + swing_kept * (background[rows] - around) - background[rows])


def _with_gestures(
    recording: Recording, takes: dict[str, list[Array]], swing_kept: float, pause_s: float, random: np.random.Generator
) -> Recording:
    """After a plain lead, the gestures come in rounds: in a seeded order, with seeded pauses."""
    rounds = min(map(len, takes.values()))
    order = [(str(name), takes[name][k]) for k in range(rounds) for name in random.permutation(list(takes))]

    def spare() -> float:
        return recording.signals.length - (LEAD_S + pause_s * len(order)) * RATE_HZ - sum(len(g) for _, g in order)

    while order and spare() < 0:
        order = order[: -len(takes)]
    pauses = random.dirichlet(np.full(len(order) + 1, 4.0)) * max(spare(), 0)
    arm, made, place = recording.signals[ARM].copy(), [], round(LEAD_S * RATE_HZ)
    for (name, gesture), pause in zip(order, pauses, strict=False):
        place += int(pause)
        blend(arm, gesture, place, swing_kept)
        made.append(Interval(place / RATE_HZ, (place + len(gesture)) / RATE_HZ, name))
        place += len(gesture) + int(pause_s * RATE_HZ)
    signals = Signals({s: arm if s == ARM else array for s, array in recording.signals.items() if s.kind == "acc"})
    activity = tuple(interval._replace(label=BACKGROUNDS[interval.label]) for interval in recording.track())
    return replace(
        recording, signals=signals, tracks={ACTIVITY: activity, GESTURE: with_none(made, recording.duration_s)}
    )
