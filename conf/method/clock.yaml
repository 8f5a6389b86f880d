# "harlab methods clock" explains each key.
_target_: harlab.methods.response_time.Clock
window_s: 2.56
shift_s: 1.28
short_window_s: 0.32
onset_s: 2.56
classifier: svm
positions: null
hold_off_s: 1.28

# While the output is a static activity
tube_g: 0.2
tube_average_s: 1.0
static_labels: null

# Otherwise
period_s: 1.9
