# Weka's SMO with its defaults: linear, on inputs scaled to 0…1.
_target_: harlab.learners.LinearSVM
C: 1.0
max_rows: 10000
