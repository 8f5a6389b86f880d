# J48's defaults.
_target_: harlab.learners.C45Classifier
confidence: 0.25
min_samples_leaf: 2
