"""A steady output from unsteady probabilities: it switches only once a rival has gathered enough evidence."""

import numpy as np

from harlab.recording import Array
from harlab.support.compiled import kernel

DOUBT = 0.02  # added to every probability, so that no single frame can settle a switch
EVIDENCE_S = 0.256  # what a switch needs at steadiness 1: a log ratio of probabilities, times seconds


@kernel()
def _switch(log_shares: Array, needed: float, evidence: Array, current: int) -> Array:
    """Page's cumulative sum: each rival collects what speaks for it against the output, and never falls below 0."""
    out = np.empty(len(log_shares), np.int64)
    for t, now in enumerate(log_shares):
        current = now.argmax() if current < 0 else current
        evidence[:] = np.maximum(evidence + now - now[current], 0)
        if evidence.max() > needed:
            current = int(evidence.argmax())
            evidence[:] = 0
        out[t] = current
    return out


class Switch:
    """Takes each class's probability per frame, for frames `step_s` apart, and gives the class that is output."""

    def __init__(self, classes: int, steadiness: float, step_s: float) -> None:
        self.needed, self.evidence, self.current = steadiness * EVIDENCE_S / step_s, np.zeros(classes), -1

    def __call__(self, shares: Array) -> Array:
        chosen = _switch(np.log(shares + DOUBT), self.needed, self.evidence, self.current)
        self.current = int(chosen[-1])
        return chosen
