# Chance for the detector: response_time with a clock in place of its filter bank.
_target_: harlab.methods.response_time.Clock
window_s: 2.56
shift_s: 1.28
short_window_s: 0.32  # the first answer after a change
onset_s: 2.56         # its classifier learns from the windows that start this soon after a change
classifier: svm
positions: null
hold_off_s: 1.28      # after a change, no other is detected for this long

# While the output is a static activity
tube_g: 0.2
tube_average_s: 1.0
static_labels: null   # null: the classes that stay inside the tube in training

# Otherwise
period_s: 1.9
