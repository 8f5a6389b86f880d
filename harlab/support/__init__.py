"""Machinery that knows nothing of activities: compiling, memoising, checked parameters and safe writes."""
