# Unseen subjects, scored on the one window that follows each true change.
_target_: harlab.evaluation.protocols.AfterChange
folds: null
excerpt_s: ${method.window_s}
