_target_: harlab.evaluation.protocols.Personal
train_share: 0.1  # the earliest share of each activity's time and each gesture's repetitions
min_train_s: 5.0  # but at least this much of an activity, up to half of it
