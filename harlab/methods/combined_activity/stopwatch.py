"""How long each step of the method takes, as in the paper's Table 6."""

import time
from typing import Any

from harlab.methods.combined_activity.motion import MotionFeatures
from harlab.methods.combined_activity.parts import Part
from harlab.recording import Recording, Sensor
from harlab.signals.periodicity import constancy
from harlab.signals.windows import cut


def time_steps(features: MotionFeatures, position: str, part: Part, recording: Recording) -> dict[str, float]:
    """Milliseconds per step for one body part."""
    ends, values = features.of(recording)
    if not len(ends):
        return {}
    motion = features.motions(values)[position]
    samples = recording.signals.stack([Sensor(position, "acc")])
    jobs: dict[str, Any] = {
        "movement_detection": lambda: features.channels()(recording.signals),
        "constancy_decision": lambda: constancy(
            cut(samples, ends, features.length), features.first_peak, features.pooled
        ),
        "posture_svm": part.postures and (lambda: part.postures.predict(motion.posture_features)),
        "behaviour_svm": part.behaviours and (lambda: part.behaviours.predict(motion.behaviour_features)),
        "dtw": (templates := part.gestures) and (lambda: [templates.nearest(samples[:end][-512:]) for end in ends]),
    }
    spent = {}
    for name, job in jobs.items():
        if job:
            job()  # compiles, and warms the caches
            started = time.perf_counter()
            job()
            spent[f"step_{name}_ms"] = 1000 * (time.perf_counter() - started) / len(ends)
    spent["step_movement_detection_ms"] /= len(features.sensors)
    return spent
