"""Plain scikit-learn estimators, which work without the rest of harlab."""

from harlab.learners.svm import LinearSVM

__all__ = ["LinearSVM"]
