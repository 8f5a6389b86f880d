_target_: harlab.methods.response_time.ResponseTime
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
detector: filter_bank  # or spectral_transition
filter_count: 12
filter_spacing_hz: 0.390625
bandwidth_hz: 1.5625
average_s: 2.56
threshold: 0.12

# detector=spectral_transition
coefficients: 12       # the first so many cepstral coefficients, or a list of them
cepstrum_window_s: 2.56
cepstrum_hop_s: 0.08
cepstrum_reach: 10     # the paper's M
peak_ratio: 1.5        # a peak counts if it is this many times the recent mean
