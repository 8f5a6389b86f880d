# "harlab methods combined_dtw" explains each key.
_target_: harlab.methods.combined_activity.CombinedDTW
window_s: 3.2
shift_s: 0.8
positions: null
parts: arm
in_a_row: 2
