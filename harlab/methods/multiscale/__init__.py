"""A causal recogniser that is accurate, quick and steady at once."""

from harlab.methods.multiscale.method import Multiscale

__all__ = ["Multiscale"]
