"""Protocols, metrics and statistics: one evaluator for every method."""
