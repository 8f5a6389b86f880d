# Yoshizawa, Takasaki and Ohmura (2013), with every value that the paper gives.
defaults:
  - /method/response_time@_here_
  - _self_

window_s: 2.56
shift_s: 1.28
short_window_s: 0.32
onset_s: 0.0  # its classifier learns from the one window just after each change
classifier: svm
tube_g: 0.2
detector: filter_bank
filter_count: 12
filter_spacing_hz: 0.390625
coefficients: 12
cepstrum_window_s: 2.56
cepstrum_reach: 10
