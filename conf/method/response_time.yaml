# "harlab methods response_time" explains each key.
_target_: harlab.methods.response_time.ResponseTime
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
detector: filter_bank
filter_count: 12
filter_spacing_hz: 0.390625
bandwidth_hz: 1.5625
average_s: 2.56
threshold: 0.12

# detector=spectral_transition
coefficients: 12
cepstrum_window_s: 2.56
cepstrum_hop_s: 0.08
cepstrum_reach: 10
peak_ratio: 1.5
