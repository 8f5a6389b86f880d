_target_: harlab.evaluation.protocols.SubjectOut
folds: null  # a number groups the subjects; null leaves out one at a time
