# Optimistic: a test window's neighbours are trained on.
_target_: harlab.evaluation.protocols.WindowKFold
folds: 10
block_s: null  # the time that is dealt as one piece; null is the method's window
