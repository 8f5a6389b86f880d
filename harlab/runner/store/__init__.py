"""From results to MLflow and back: a parent run per sweep, and a child run per config.

Only this package knows MLflow, and only the parent process of a sweep uses it.
"""

from harlab.runner.store.connection import StoreError
from harlab.runner.store.queries import Store
from harlab.runner.store.runs import Run

__all__ = ["Run", "Store", "StoreError"]
