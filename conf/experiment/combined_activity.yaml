# @package _global_
sweep:
  methods:  # Tables 5 and 6
    - dataset=dsads_gestures,sim_combined
    - method=combined_activity,combined_svm,combined_dtw,gesture_spotting
    - protocol=personal,subject_out
  real_gestures:
    - dataset=actrectut_gesture
    - method=combined_activity,combined_svm,combined_dtw,gesture_spotting
    - protocol=personal,subject_out
  plain:  # Table 2: behaviour without any gesture
    - dataset=dsads,sim_combined
    - method=combined_activity
    - protocol=personal
    - method.shift_s=0.16,0.8
  alpha:
    - dataset=dsads_gestures,sim_combined
    - method=combined_activity
    - protocol=personal
    - method.alpha=0.5,0.6,0.7,0.8,0.9,1.0
