# "harlab methods sliding_window" explains each key.
_target_: harlab.methods.sliding_window.SlidingWindow
window_s: 2.56
shift_s: 1.28
classifier: svm
positions: null
train_shift_s: null
steadiness: 0.0
