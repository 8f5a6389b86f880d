"""A small seeded simulator, so that the default job and the tests need no data.

Its activities are sketches from everyday anatomy. None is tuned to match a paper's figure, and
scores on them say nothing about real recordings.
"""

from harlab.datasets.simulator.study import simulate

__all__ = ["simulate"]
