# @package _global_
sweep:
  methods:  # Tables 5 and 6
    - &data dataset=dsads_gestures,sim_combined,actrectut_gesture
    - method=printed/combined_activity,combined_activity,combined_svm,combined_dtw,gesture_spotting
    - protocol=personal,subject_out
    - protocol.max_folds=4
  open_values:  # the paper does not say when a gesture is output, nor whether the mean is removed
    - *data
    - method=printed/combined_activity
    - &personal protocol=personal
    - method.patience_s=0,0.64
    - method.remove_mean=true,false
  sparse:  # the paper's gestures were sporadic, so here they lie two windows apart
    - dataset=dsads_gestures
    - dataset.pause_s=6.4
    - method=printed/combined_activity,combined_svm,combined_dtw
    - *personal
  # Six settings for each method, of which each person gets the best for the other people.
  tuning/method: [*data, *personal, method=combined_activity, "method.alpha=0.5,0.6,0.7", "method.max_distance=0.7,0.9"]
  tuning/baselines: [*data, *personal, &baselines "method=combined_svm,combined_dtw", method.shift_s=0.8, "method.in_a_row=1,2,3"]
  tuning/quick_baselines: [*data, *personal, *baselines, method.shift_s=0.16, "method.in_a_row=6,8,10"]
  plain:  # Table 2: behaviour without any gesture
    - dataset=dsads,sim_combined
    - &both method=printed/combined_activity,combined_activity
    - *personal
  jumps:  # Section 4.1
    - dataset=dsads_jumps
    - dataset.inserted=jump,walk
    - dataset.length_s=1,2
    - *both
    - *personal
    - method.base_activity=walk
    - method.local_parts=[any_arm],[any_trunk],[any_leg]
  alpha:
    - dataset=dsads_gestures,sim_combined
    - method=combined_activity
    - *personal
    - method.alpha=0.5,0.6,0.7,0.8,0.9,1.0
