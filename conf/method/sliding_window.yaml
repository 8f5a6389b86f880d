_target_: harlab.methods.sliding_window.SlidingWindow
window_s: 2.56
shift_s: 1.28    # null: the window's length
classifier: svm  # a name in classifier/, a class such as sklearn.svm.SVC, or a node with a _target_
positions: null  # null: every position that has the sensors
train_shift_s: null  # between training windows; null is shift_s
steadiness: 0.0      # above 0, the output waits for this much evidence before it switches
