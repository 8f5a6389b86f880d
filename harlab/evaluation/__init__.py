"""Protocols, metrics and statistics: one evaluator for every method."""

from harlab.evaluation.statistics import mean_interval

__all__ = ["mean_interval"]
