# Semi-synthetic: real UTD-MHAD gestures blended into the right arm of real DSADS activities.
_target_: harlab.datasets.public.dsads_gestures.read_dsads_gestures
dsads_root: null
utd_mhad_root: null
gestures: [swipe_left, swipe_right, throw, clockwise, counter_clockwise]
swing_kept: 0.5  # the share of the arm's own movement that goes on during a gesture
pause_s: 2.5     # the least time between two gestures
segments: null   # 30 reads the first half of each activity
seed: ${seed}
