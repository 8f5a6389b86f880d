"""Plain scikit-learn estimators, which work without the rest of harlab."""

from harlab.learners.ameva import AmevaClassifier, AmevaDiscretizer
from harlab.learners.c45 import C45Classifier
from harlab.learners.forest import Forest
from harlab.learners.neighbours import NearestNeighbours
from harlab.learners.svm import LinearSVM

__all__ = ["AmevaClassifier", "AmevaDiscretizer", "C45Classifier", "Forest", "LinearSVM", "NearestNeighbours"]
