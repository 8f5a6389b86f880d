# Unseen subjects, with parameters chosen among the training subjects of each fold.
_target_: harlab.evaluation.tuning.Nested
folds: null
max_folds: null  # or at most so many, if there are more people
grid: {}  # such as {window_s: [1.28, 2.56]}
inner_folds: 3
metric: live_f1
