# @package _global_
# The methods of experiment=gestures, each trained on the person whom it is tested on.
sweep:
  gestures:
    - dataset=dsads_gestures,actrectut_gesture
    - &methods method=gesture_net,gesture_spotting,gesture_forest,combined_svm,combined_dtw
    - protocol=personal
  simulated:  # people who shaped no default
    - dataset=sim_combined
    - dataset.seed=19
    - *methods
    - protocol=personal
