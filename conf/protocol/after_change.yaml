# Unseen subjects, scored on the one window that follows each true change.
_target_: harlab.evaluation.protocols.AfterChange
folds: null
max_folds: null  # or at most so many, if there are more people
excerpt_s: ${method.window_s}
