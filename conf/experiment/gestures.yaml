# @package _global_
# harlab's two gesture methods beside a forest and the combined-activity paper's baselines, on unseen people.
sweep:
  gestures:
    - dataset=dsads_gestures,actrectut_gesture
    - &methods method=gesture_net,gesture_spotting,gesture_forest,combined_svm,combined_dtw
    - &folds protocol.max_folds=4
  falls:
    - dataset=weda_fall
    - dataset.falls=while_walking
    - *methods
    - *folds
  falls_at_one_rate:  # most falls were recorded at another rate than the other trials, which could give them away
    - dataset=weda_fall
    - dataset.falls=while_walking
    - dataset.resample_hz=20
    - method=gesture_net,gesture_forest,combined_svm
    - *folds
